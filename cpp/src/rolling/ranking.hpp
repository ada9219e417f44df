// The ranks of a block of values, of which only those in a band need to be told apart.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "common/interrupt.hpp"
#include "exact/scratch.hpp"

namespace ogive::detail {

/// The values from `low` to `high`, both included.
struct Band {
    double low = -std::numeric_limits<double>::infinity();
    double high = std::numeric_limits<double>::infinity();
};

/// The values in the band get distinct ranks between kFloor and ceiling(), which no value gets.
/// Those below it share 0, those above it ceiling() + 1, and NaNs nan().
class Ranking {
public:
    static constexpr std::uint32_t kFloor = 1;

    /// There may be up to 2^31 values.
    void assign(std::span<const double> values, Band band, const Interrupt& interrupt);

    std::uint32_t ceiling() const { return ceiling_; }
    std::uint32_t nan() const { return ceiling_ + 2; }
    const std::uint32_t* ranks() const { return ranks_; }

    /// The values in the band, of which the i-th has rank kFloor + 1 + i.
    const double* sorted() const { return sorted_; }

private:
    Scratch<double> key_room_;
    Scratch<std::uint32_t> rank_room_;
    double* sorted_ = nullptr;
    std::uint32_t* ranks_ = nullptr;
    std::uint32_t ceiling_ = 0;
};

}  // namespace ogive::detail
