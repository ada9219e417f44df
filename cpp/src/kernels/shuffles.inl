// Lane patterns shared by the x86 levels, which shuffle every type as 32-bit words.

/// For each mask, the words in the order that puts the lanes of the mask first.
template <int Lanes, int WordsPerLane>
struct SplitOrders {
    alignas(16) std::uint8_t words[1 << Lanes][Lanes * WordsPerLane] = {};

    constexpr SplitOrders() {
        for (int mask = 0; mask < 1 << Lanes; ++mask) {
            int next = 0;
            for (int wanted = 1; wanted >= 0; --wanted) {
                for (int word = 0; word < Lanes * WordsPerLane; ++word) {
                    if ((mask >> (word / WordsPerLane) & 1) != wanted) continue;
                    words[mask][next++] = static_cast<std::uint8_t>(word);
                }
            }
        }
    }
};

template <int Lanes, int WordsPerLane>
constexpr SplitOrders<Lanes, WordsPerLane> kSplitOrders;

/// The mask of those among `count` positions whose index has `bit`.
constexpr int positions_with(int bit, int count) {
    int mask = 0;
    for (int i = 0; i < count; ++i) mask |= (i & bit ? 1 : 0) << i;
    return mask;
}

/// The immediate that moves position i of four to i ^ bits.
constexpr int swap_of_four(int bits) { return 0xE4 ^ (bits & 3) * 0x55; }
