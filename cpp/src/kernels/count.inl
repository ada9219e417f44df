// Counting values against knots: a vector pass finds buckets, and a scalar pass slots.
//
// The second pass is scalar on purpose: gathers are slow on AMD, and on Intel with the Downfall
// microcode.

struct CountBlock {
    alignas(64) std::uint64_t keys[kCountBlock];
    alignas(64) std::uint32_t buckets[kCountBlock];
    const SlotTable* table;
    std::int32_t* room;
    double* spill;
    Uncounted uncounted;
};

/// The slot of a key that is not below knot j.
OGIVE_NOINLINE std::size_t search_on(const SlotTable& table, std::size_t j, std::uint64_t key) {
    const std::uint64_t* knots = table.keys;
    j += knots[j] < key;
    if (knots[j] < key) {
        for (std::size_t length = table.n_knots - j++; length > 1; length -= length / 2) {
            j += length / 2 * (knots[j + length / 2 - 1] < key);
        }
    }
    return 2 * j + (key < knots[j]);
}

/// NaN comes here too: its key lies beyond every knot, where there is never room.
OGIVE_NOINLINE void spill(CountBlock& block, std::size_t i, std::size_t slot) {
    block.room[slot] = 0;
    const double value = value_of_key(block.keys[i]);
    if (value != value) ++block.uncounted.nans;
    else block.spill[block.uncounted.spilled++] = value;
}

// Each comparison is written to compile to a conditional move or an add with carry. A group's
// searches advance together, so that their loads overlap.
template <int Steps, bool Tied, int Group>
OGIVE_INLINE void count_group(CountBlock& block, std::size_t i, const std::uint16_t* first_knot,
                              const std::uint64_t* knots, std::int32_t* room) {
    std::size_t at[Group];  // a knot, and then a slot
    unroll<Group>(
        [&](auto g) OGIVE_INLINE_LAMBDA { at[g.value] = first_knot[block.buckets[i + g.value]]; });
    unroll<(Steps - 1) * Group>([&](auto k) OGIVE_INLINE_LAMBDA {
        constexpr std::size_t stride = std::size_t{1} << (Steps - 1 - k.value / Group);
        std::size_t& j = at[k.value % Group];
        std::size_t further = j + stride;
        OGIVE_OPAQUE(further);
        j = knots[j + stride - 1] < block.keys[i + k.value % Group] ? further : j;
    });
    unroll<Group>([&](auto g) OGIVE_INLINE_LAMBDA {
        const std::uint64_t key = block.keys[i + g.value];
        const std::size_t j = at[g.value] + (knots[at[g.value]] < key);
        if (Tied ? key > knots[j] : key >= knots[j]) [[unlikely]] {
            at[g.value] = search_on(*block.table, j, key);
        } else {
            at[g.value] = 2 * j + (Tied ? key < knots[j] : 1);
        }
    });
    unroll<Group>([&](auto g) OGIVE_INLINE_LAMBDA {
        if (--room[at[g.value]] < 0) [[unlikely]] {
            spill(block, i + g.value, at[g.value]);
        }
    });
}

template <int Steps, bool Tied, class T>
void count_keys(CountBlock& block, std::size_t n, const T* ahead) {
    constexpr int group = 4;
    const std::uint16_t* first_knot = block.table->first_knot;
    const std::uint64_t* knots = block.table->keys;
    std::int32_t* room = block.room;
    std::size_t i = 0;
    for (; i + 8 <= n; i += 8) {
        OGIVE_PREFETCH(ahead + i);
        unroll<8 / group>([&](auto g) OGIVE_INLINE_LAMBDA {
            count_group<Steps, Tied, group>(block, i + g.value * group, first_knot, knots, room);
        });
    }
    for (; i < n; ++i) count_group<Steps, Tied, 1>(block, i, first_knot, knots, room);
}

template <class T>
Uncounted count(const SlotTable& table, const T* values, std::size_t n, const T* ahead,
                std::int32_t* room, double* spill) {
    CountBlock block;
    block.table = &table;
    block.room = room;
    block.spill = spill;
    block.uncounted = {0, 0};
    const BucketMap map = table.map;
    for (std::size_t i = 0; i < n; ++i) {
        const double value = values[i];
        block.keys[i] = ordered_key(value);
        block.buckets[i] = bucket_of(value, map);
    }
    unroll<kMaxSearchSteps>([&](auto i) {
        if (i.value + 1 != table.steps) return;
        if (i.value == 0 && !table.tied) count_keys<1, false>(block, n, ahead);
        else count_keys<i.value + 1, true>(block, n, ahead);
    });
    return block.uncounted;
}
