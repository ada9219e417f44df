// Sorting up to 16 vectors in registers.
//
// The R vectors are read as columns: an element's low index bits name its register and the high
// bits its lane. Most comparisons are then between whole registers and need no shuffle. Batcher's
// odd-even network sorts each column, bitonic merges join the columns, and a transposition ends it.

template <class T>
constexpr std::size_t kNetworkSize = 16 * Vec<T>::lanes;

template <class T>
constexpr T kLargest = std::numeric_limits<T>::has_infinity ? std::numeric_limits<T>::infinity()
                                                            : std::numeric_limits<T>::max();

struct Comparators {
    int count = 0;
    int low[63] = {};
    int high[63] = {};
};

constexpr Comparators odd_even_network(int n) {
    Comparators network;
    for (int run = 1; run < n; run *= 2) {
        for (int gap = run; gap >= 1; gap /= 2) {
            for (int start = gap % run; start + gap < n; start += 2 * gap) {
                for (int i = start; i < start + gap && i + gap < n; ++i) {
                    if (i / (2 * run) != (i + gap) / (2 * run)) continue;
                    network.low[network.count] = i;
                    network.high[network.count++] = i + gap;
                }
            }
        }
    }
    return network;
}

template <class T, int R>
struct Network {
    using V = Vec<T>;
    using Reg = typename V::Reg;
    static constexpr int kLanes = V::lanes;
    static constexpr int kLaneBits = log2_of(kLanes);
    static constexpr int kRegBits = log2_of(R);
    static constexpr Comparators kColumn = odd_even_network(R);

    /// The lane bit of rank i. With few registers the order is rotated, so that the transposition
    /// still leaves every bit in its place.
    static constexpr int lane_bit(int i) {
        return 1 << (R < kLanes ? (i + kRegBits) % (kLaneBits > 0 ? kLaneBits : 1) : i);
    }
    static constexpr int lane_bits_through(int i) {
        return i < 0 ? 0 : lane_bit(i) | lane_bits_through(i - 1);
    }

    // The operands' order keeps both of two equal values, which matters for 0.0 and -0.0.
    static OGIVE_INLINE void order(Reg& a, Reg& b) {
        const Reg low = V::min(a, b);
        b = V::max(b, a);
        a = low;
    }

    template <int Stage>
    static OGIVE_INLINE void merge_columns(Reg* v) {
        constexpr int mirror = lane_bits_through(Stage);
        constexpr int upper = lane_bit(Stage);
        unroll<R / 2>([&](auto r) OGIVE_INLINE_LAMBDA {
            Reg low = v[r.value];
            Reg high = V::template swap<mirror>(v[R - 1 - r.value]);
            order(low, high);
            v[r.value] = V::template blend<upper>(low, high);
            v[R - 1 - r.value] = V::template swap<mirror>(V::template blend<upper>(high, low));
        });
        unroll<Stage * R>([&](auto i) OGIVE_INLINE_LAMBDA {
            constexpr int bit = lane_bit(Stage - 1 - i.value / R);
            Reg& reg = v[i.value % R];
            const Reg partner = V::template swap<bit>(reg);
            reg = V::template blend<bit>(V::min(reg, partner), V::max(reg, partner));
        });
        unroll<kRegBits * R>([&](auto i) OGIVE_INLINE_LAMBDA {
            constexpr int gap = R >> (1 + i.value / R);
            constexpr int r = i.value % R;
            if constexpr ((r & gap) == 0) order(v[r], v[r + gap]);
        });
    }

    static OGIVE_INLINE void transpose(Reg* v) {
        unroll<(kRegBits < kLaneBits ? kRegBits : kLaneBits) * R>([&](auto i) OGIVE_INLINE_LAMBDA {
            constexpr int bit = 1 << (i.value / R);
            constexpr int r = i.value % R;
            if constexpr ((r & bit) == 0) {
                const Reg first = V::template blend<bit>(v[r], V::template swap<bit>(v[r + bit]));
                v[r + bit] = V::template blend<bit>(V::template swap<bit>(v[r]), v[r + bit]);
                v[r] = first;
            }
        });
    }

    /// The place of a register in the sorted values.
    static constexpr int row_of(int r) {
        return R < kLanes ? r : r % kLanes * (R / kLanes) + r / kLanes;
    }

    /// Sorts n values, where n > R * lanes / 2 unless R is 2.
    static void sort(const T* from, std::size_t n, T* to, std::size_t room) {
        const auto rest = [n](int row)
                              OGIVE_INLINE_LAMBDA { return static_cast<int>(n) - row * kLanes; };
        Reg v[R];
        unroll<R>([&](auto r) OGIVE_INLINE_LAMBDA {
            if constexpr (R > 2 && r.value < R / 2) {
                v[r.value] = V::load(from + r.value * kLanes);
            } else {
                v[r.value] = V::load_first(from + r.value * kLanes, rest(r.value), kLargest<T>);
            }
        });
        unroll<kColumn.count>([&](auto i) OGIVE_INLINE_LAMBDA {
            order(v[kColumn.low[i.value]], v[kColumn.high[i.value]]);
        });
        if constexpr (kLanes > 1) {
            unroll<kLaneBits>([&](auto s) OGIVE_INLINE_LAMBDA { merge_columns<s.value>(v); });
            transpose(v);
        }
        if (room >= R * kLanes) {  // masked stores are slow on AMD
            return unroll<R>([&](auto r) OGIVE_INLINE_LAMBDA {
                V::store(to + row_of(r.value) * kLanes, v[r.value]);
            });
        }
        unroll<R>([&](auto r) OGIVE_INLINE_LAMBDA {
            constexpr int row = row_of(r.value);
            if constexpr (R > 2 && row < R / 2) {
                V::store(to + row * kLanes, v[r.value]);
            } else {
                V::store_first(to + row * kLanes, rest(row), v[r.value]);
            }
        });
    }
};

/// The two places are the same, or do not overlap. It may write `room` values, which is n or more.
template <class T>
void sort_small(const T* from, std::size_t n, T* to, std::size_t room) {
    constexpr std::size_t lanes = Vec<T>::lanes;
    if (n <= 2 * lanes) return Network<T, 2>::sort(from, n, to, room);
    if (n <= 4 * lanes) return Network<T, 4>::sort(from, n, to, room);
    if (n <= 8 * lanes) return Network<T, 8>::sort(from, n, to, room);
    Network<T, 16>::sort(from, n, to, room);
}
