// The ranks of a block of values, of which only those in a band need to be told apart.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "common/interrupt.hpp"

namespace ogive::detail {

/// Calls body(i) for i from 0 to n - 1, with a look at the interrupt now and then.
template <class Body>
void for_each_index(std::size_t n, const Interrupt& interrupt, Body body) {
    constexpr std::size_t kCheckPeriod = 1 << 18;
    for (std::size_t start = 0; start < n; start += kCheckPeriod) {
        if (start > 0) interrupt.check();
        const std::size_t end = std::min(start + kCheckPeriod, n);
        for (std::size_t i = start; i < end; ++i) body(i);
    }
}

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
    const std::uint32_t* ranks() const { return ranks_.data(); }

    /// How many values were in the band, and the i-th smallest of them, whose rank is kFloor + 1 +
    /// i.
    std::size_t size() const { return size_; }
    const double* sorted() const { return keys_.data(); }

private:
    std::vector<double> keys_;
    std::vector<std::uint32_t> ranks_;
    std::size_t size_ = 0;
    std::uint32_t ceiling_ = 0;
};

}  // namespace ogive::detail
