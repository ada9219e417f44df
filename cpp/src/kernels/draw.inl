// Uniform indices, two from each 64-bit word, by Lemire's (2019) multiply and reject.

/// Writes `rounds` times 2 * kRandomLanes indices. One that must be rejected is written as `bound`,
/// and the result says whether there was any.
bool draw_below(std::uint64_t* state, std::uint32_t bound, std::size_t rounds, std::uint32_t* out) {
    alignas(64) std::uint64_t local[4 * kRandomLanes];
    alignas(64) std::uint64_t words[kMostDrawRounds * kRandomLanes];
    alignas(64) std::uint32_t halves[2 * kMostDrawRounds * kRandomLanes];
    std::memcpy(local, state, sizeof local);
    for (std::size_t round = 0; round < rounds; ++round) {
        OGIVE_KEEP_LOOP
        for (std::size_t lane = 0; lane < kRandomLanes; ++lane) {
            words[round * kRandomLanes + lane] = xoshiro_next(local + lane);
        }
    }
    std::memcpy(state, local, sizeof local);

    const std::size_t n = 2 * kRandomLanes * rounds;
    std::memcpy(halves, words, n * sizeof(std::uint32_t));
    const std::uint32_t least_fair = (0 - bound) % bound;
    std::uint32_t least = UINT32_MAX;
    for (std::size_t i = 0; i < n; ++i) {
        out[i] = static_cast<std::uint32_t>(std::uint64_t{halves[i]} * bound >> 32);
        least = lesser(least, halves[i] * bound);
    }
    if (least >= least_fair) return false;
    for (std::size_t i = 0; i < n; ++i) out[i] = halves[i] * bound < least_fair ? bound : out[i];
    return true;
}
