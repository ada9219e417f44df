// Random numbers: one independent stream for each replicate.
#pragma once

#include <cstddef>
#include <cstdint>

namespace ogive {

/// Eight xoshiro256++ generators side by side (Blackman and Vigna 2021), seeded by SplitMix64 from
/// a key and the stream's number. A replicate therefore depends on nothing but those two: not on
/// the thread that makes it, on what was made before, or on the CPU level.
class RandomStream {
public:
    static constexpr std::size_t kLanes = 8;

    RandomStream(std::uint64_t key, std::uint64_t number);

    /// Exactly uniform on 0 to bound - 1.
    std::uint32_t below(std::uint32_t bound);

    /// The same n times, on the vector path. May write up to 2 * kLanes values more.
    void fill_below(std::uint32_t bound, std::uint32_t* out, std::size_t n);

    /// Fills kernels::kMostDraws of `out` likewise, and meanwhile adds the values at as many `rows`
    /// to the kernels::kSumChains `chains`, in turn.
    void fill_while_adding(std::uint32_t bound, std::uint32_t* out, const double* values,
                           const std::uint32_t* rows, double* chains);

    /// Strictly between 0 and 1.
    double uniform();

    /// For a shape of 1 or more.
    double gamma(double shape);

    std::size_t binomial(std::size_t trials, double p);

private:
    std::uint64_t next();
    double normal();
    void redraw_rejected(std::uint32_t bound, std::uint32_t* out, std::size_t n);

    alignas(64) std::uint64_t state_[4 * kLanes];
    std::size_t seeded_ = 0;  // lanes; most are seeded only when the vector path needs them
    std::uint64_t seed_;
    void seed_lanes(std::size_t lanes);
};

}  // namespace ogive
