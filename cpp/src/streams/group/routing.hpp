// Sending values to one of many summaries, by key.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ogive {

/// Values gathered by code, in their own order within each: one pass of a counting sort.
class Routed {
public:
    /// Replaces what it holds, in the same memory. Throws std::invalid_argument unless there is a
    /// code below `n_codes` for each value.
    template <class T>
    void route(std::span<const T> values, std::span<const std::uint32_t> codes,
               std::size_t n_codes);

    std::span<const double> operator[](std::size_t code) const {
        return std::span(values_).subspan(starts_[code], starts_[code + 1] - starts_[code]);
    }

private:
    std::vector<double> values_;
    std::vector<std::size_t> starts_;
};

}  // namespace ogive
