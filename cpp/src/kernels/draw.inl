// Uniform indices, two from each 64-bit word, by Lemire's (2019) multiply and reject.

/// A product whose low half is less than this must be rejected.
OGIVE_INLINE std::uint32_t least_fair_of(std::uint32_t bound) { return (0 - bound) % bound; }

/// Writes `rounds` times 2 * kRandomLanes indices. One that must be rejected is written as `bound`,
/// and the result says whether there was any.
bool draw_and_mark(std::uint64_t* state, std::uint32_t bound, std::size_t rounds,
                   std::uint32_t* out) {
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
    const std::uint32_t least_fair = least_fair_of(bound);
    std::uint32_t least = UINT32_MAX;
    for (std::size_t i = 0; i < n; ++i) {
        out[i] = static_cast<std::uint32_t>(std::uint64_t{halves[i]} * bound >> 32);
        least = lesser(least, halves[i] * bound);
    }
    if (least >= least_fair) return false;
    for (std::size_t i = 0; i < n; ++i) out[i] = halves[i] * bound < least_fair ? bound : out[i];
    return true;
}

#ifdef OGIVE_SSE2

#include "words.inl"

/// The same in one pass, with the generators in registers. It calls meanwhile() after each Steps
/// vectors of words; Steps must divide `rounds`.
template <int Steps, class Meanwhile>
OGIVE_INLINE bool draw_in_registers(std::uint64_t* state, std::uint32_t bound, std::size_t rounds,
                                    std::uint32_t* out, Meanwhile meanwhile) {
    constexpr std::size_t groups = kRandomLanes / Words::lanes;
    Words after[4][groups];
    Scaler scaler{bound, least_fair_of(bound)};
    for (std::size_t group = 0; group < groups; ++group) {
        const auto load = [&](std::size_t word) OGIVE_INLINE_LAMBDA {
            Words words;
            std::memcpy(&words.v, state + word * kRandomLanes + group * Words::lanes, sizeof words);
            return words;
        };
        Words a = load(0), b = load(1), c = load(2), d = load(3);
        std::uint32_t* to = out + 2 * group * Words::lanes;
        OGIVE_KEEP_LOOP
        for (std::size_t round = 0; round < rounds; round += Steps) {
            unroll<Steps>([&](auto step) OGIVE_INLINE_LAMBDA {
                scaler.indices(xoshiro_step(a, b, c, d),
                               to + (round + step.value) * 2 * kRandomLanes);
            });
            meanwhile();
        }
        after[0][group] = a, after[1][group] = b, after[2][group] = c, after[3][group] = d;
    }
    if (!scaler.fair()) return draw_and_mark(state, bound, rounds, out);
    std::memcpy(state, after, sizeof after);
    return false;
}

bool draw_below(std::uint64_t* state, std::uint32_t bound, std::size_t rounds, std::uint32_t* out) {
    const bool often_rejects = bound >> 21 != 0;
    if (often_rejects) return draw_and_mark(state, bound, rounds, out);
    return draw_in_registers<1>(state, bound, rounds, out, [] {});
}

/// Draws kMostDraws indices, and meanwhile adds the values at as many earlier `rows` to `chains`:
/// term i to chain i % kSumChains. The arithmetic of the one hides the cache misses of the other.
bool draw_while_adding(std::uint64_t* state, std::uint32_t bound, std::uint32_t* out,
                       const double* values, const std::uint32_t* rows, double* chains) {
    constexpr int pairs = kSumChains / 2, steps = pairs > Words::lanes ? pairs / Words::lanes : 1;
    __m128d sums[pairs];
    for (int i = 0; i < pairs; ++i) sums[i] = _mm_loadu_pd(chains + 2 * i);
    const bool marked =
        draw_in_registers<steps>(state, bound, kMostDrawRounds, out, [&]() OGIVE_INLINE_LAMBDA {
            unroll<steps * Words::lanes>([&](auto i) OGIVE_INLINE_LAMBDA {
                const __m128d pair = _mm_loadh_pd(_mm_load_sd(values + rows[0]), values + rows[1]);
                sums[i.value % pairs] = _mm_add_pd(sums[i.value % pairs], pair);
                rows += 2;
            });
        });
    for (int i = 0; i < pairs; ++i) _mm_storeu_pd(chains + 2 * i, sums[i]);
    return marked;
}

#else

constexpr auto draw_below = draw_and_mark;

bool draw_while_adding(std::uint64_t* state, std::uint32_t bound, std::uint32_t* out,
                       const double* values, const std::uint32_t* rows, double* chains) {
    double sums[kSumChains];
    std::memcpy(sums, chains, sizeof sums);
    for (std::size_t i = 0; i < kMostDraws; i += kSumChains) {
        for (std::size_t k = 0; k < kSumChains; ++k) sums[k] += values[rows[i + k]];
    }
    std::memcpy(chains, sums, sizeof sums);
    return draw_below(state, bound, kMostDrawRounds, out);
}

#endif
