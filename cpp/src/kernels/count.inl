// Counting values against knots: a vector pass finds buckets, and a scalar pass slots.
//
// The second pass is scalar on purpose. A gather gained nothing where it is fast, and is slow on
// AMD and on Intel with the Downfall microcode.

/// The slot of a key that is above the knots before j.
OGIVE_NOINLINE std::size_t search_on(const SlotTable& table, std::size_t j, std::uint64_t key) {
    const std::uint64_t* knots = table.keys;
    unroll<3>([&](auto) OGIVE_INLINE_LAMBDA { j += knots[j] < key; });
    if (knots[j] < key) {
        for (std::size_t length = table.n_knots - j++; length > 1; length -= length / 2) {
            j += length / 2 * (knots[j + length / 2 - 1] < key);
        }
    }
    return 2 * j + (key < knots[j]);
}

/// Where uncounted values go. NaN comes here too: it falls beyond every knot, where there is no
/// room.
struct Spill {
    double* values;
    Uncounted uncounted;

    OGIVE_INLINE void take(double value) {
        if (value == value) values[uncounted.spilled++] = value;
        else ++uncounted.nans;
    }
};

/// For a value whose bucket's entry did not settle its slot.
OGIVE_NOINLINE void count_slowly(const SlotTable& table, std::uint32_t bucket, double value,
                                 std::int32_t* room, Spill& spill) {
    const auto knots_below = [&](std::uint32_t b) { return (table.buckets[b] >> kKnotShift); };
    std::size_t j = knots_below(bucket);
    if (j == table.n_knots && bucket > 0) j = knots_below(bucket - 1);
    const std::uint64_t key = ordered_key(value);
    if (j > 0 && table.keys[j - 1] >= key) j = 0;
    std::int32_t& left = room[search_on(table, j, key)];
    if (left > 0) --left;
    else spill.take(value);
}

/// For few ties and a map that spreads the knots: adding a value's fraction to its bucket's entry
/// carries into the knot's number exactly if the value is above that knot. Calls
/// count_one(i, bucket, sum) for each value, where the low half of the sum is 0 for a likely tie.
template <class T, class CountOne>
OGIVE_INLINE void for_each_carry(const SlotTable& table, const T* values, std::size_t n,
                                 CountOne&& count_one) {
    alignas(64) std::uint32_t buckets[kCountBlock];
    alignas(64) std::uint32_t fractions[kCountBlock];
    const BucketMap map = table.map;
    for (std::size_t i = 0; i < n; ++i) {
        const std::uint32_t place = place_of(values[i], map);
        buckets[i] = place >> map.shift;
        fractions[i] = fraction_of(place, map.shift);
    }
    const std::uint32_t* entries = table.buckets;
    const auto visit = [&](std::size_t i) OGIVE_INLINE_LAMBDA {
        count_one(i, buckets[i], entries[buckets[i]] + fractions[i]);
    };
    std::size_t i = 0;
    for (; i + 8 <= n; i += 8) {
        prefetch_ahead(values + i);
        unroll<8>([&](auto j) OGIVE_INLINE_LAMBDA { visit(i + j.value); });
    }
    for (; i < n; ++i) visit(i);
}

/// Where nearly every value finds room.
template <class T>
Uncounted count_by_carry(const SlotTable& table, const T* values, std::size_t n, std::int32_t* room,
                         Spill spill) {
    const std::int32_t* last_cell = room + 2 * table.n_knots + 1;
    const auto count_one = [&](std::size_t i, std::uint32_t bucket,
                               std::uint32_t sum) OGIVE_INLINE_LAMBDA {
        if (static_cast<std::uint16_t>(sum) != 0) [[likely]] {
            std::int32_t* cell = room + 2 * std::size_t{sum >> kKnotShift} + 1;
            if (--*cell >= 0) [[likely]]
                return;
            *cell = 0;
            if (cell != last_cell) return spill.take(values[i] + 0.0);
        }
        count_slowly(table, bucket, values[i] + 0.0, room, spill);
    };
    for_each_carry(table, values, n, count_one);
    return spill.uncounted;
}

/// Where many find none: every value is written to the spill, which moves on only for those.
template <class T>
Uncounted count_crowded(const SlotTable& table, const T* values, std::size_t n, std::int32_t* room,
                        Spill spill) {
    const auto beyond = static_cast<std::uint32_t>(table.n_knots << kKnotShift);
    double* const first = spill.values;
    double* next = first;
    const auto count_one = [&](std::size_t i, std::uint32_t bucket,
                               std::uint32_t sum) OGIVE_INLINE_LAMBDA {
        if (static_cast<std::uint16_t>(sum) != 0 && sum < beyond) [[likely]] {
            std::int32_t& left = room[2 * std::size_t{sum >> kKnotShift} + 1];
            const bool full = left == 0;
            left += full - 1;
            *next = values[i] + 0.0;
            next += full;
        } else {
            spill.uncounted.spilled = static_cast<std::size_t>(next - first);
            count_slowly(table, bucket, values[i] + 0.0, room, spill);
            next = first + spill.uncounted.spilled;
        }
    };
    for_each_carry(table, values, n, count_one);
    // Another thread may have made a value NaN since its bucket was found.
    const auto written = static_cast<std::size_t>(next - first);
    const std::size_t spilled = drop_nan(first, written, first);
    return {spilled, spill.uncounted.nans + (written - spilled)};
}

struct KeyBlock {
    alignas(64) std::uint64_t keys[kCountBlock];
    alignas(64) std::uint32_t buckets[kCountBlock];
    const SlotTable* table;
    Spill spill;
};

// Each comparison is written to compile to a conditional move or an add with carry. A group's
// searches advance together, so that their loads overlap.
template <int Steps, int Group>
OGIVE_INLINE void count_group(KeyBlock& block, std::size_t i, const std::uint32_t* first_knots,
                              const std::uint64_t* knots, std::int32_t* room) {
    std::size_t at[Group];  // a knot, and then a slot
    unroll<Group>(
        [&](auto g) OGIVE_INLINE_LAMBDA { at[g.value] = first_knots[block.buckets[i + g.value]]; });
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
        if (key > knots[j]) [[unlikely]] {
            at[g.value] = search_on(*block.table, j, key);
        } else {
            at[g.value] = 2 * j + (key < knots[j]);
        }
    });
    unroll<Group>([&](auto g) OGIVE_INLINE_LAMBDA {
        if (--room[at[g.value]] >= 0) [[likely]]
            return;
        room[at[g.value]] = 0;
        block.spill.take(value_of_key(block.keys[i + g.value]));
    });
}

template <int Steps>
OGIVE_NOINLINE void count_keys(KeyBlock& block, std::size_t n, const char* source,
                               std::size_t value_size, std::int32_t* room) {
    const std::uint32_t* first_knots = block.table->buckets;
    const std::uint64_t* knots = block.table->keys;
    std::size_t i = 0;
    for (; i + 4 <= n; i += 4, source += 4 * value_size) {
        prefetch_ahead(source);
        count_group<Steps, 4>(block, i, first_knots, knots, room);
    }
    for (; i < n; ++i) count_group<Steps, 1>(block, i, first_knots, knots, room);
}

/// For any stream: a short binary search from the bucket's first knot.
template <class T>
Uncounted count_by_search(const SlotTable& table, const T* values, std::size_t n,
                          std::int32_t* room, Spill spill) {
    KeyBlock block;
    block.table = &table;
    block.spill = spill;
    const BucketMap map = table.map;
    for (std::size_t i = 0; i < n; ++i) {
        const double value = values[i];
        block.keys[i] = ordered_key(value);
        block.buckets[i] = place_of(value, map) >> map.shift;
    }
    unroll<kMaxSearchSteps>([&](auto i) {
        if (i.value + 1 != table.steps) return;
        count_keys<i.value + 1>(block, n, reinterpret_cast<const char*>(values), sizeof(T), room);
    });
    return block.spill.uncounted;
}

template <class T>
Uncounted count(const SlotTable& table, const T* values, std::size_t n, std::int32_t* room,
                double* spill, bool crowded) {
    if (table.steps > 0) return count_by_search(table, values, n, room, {spill, {}});
    return crowded ? count_crowded(table, values, n, room, {spill, {}})
                   : count_by_carry(table, values, n, room, {spill, {}});
}
