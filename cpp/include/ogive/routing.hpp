// Sending values to one of many summaries, by key.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ogive/interrupt.hpp"

namespace ogive {

/// Numbers `n` keys of `width` bytes each from 0, in order of first appearance, and writes each
/// one's number to `codes`. Returns the position of each first appearance.
std::vector<std::int64_t> number_keys(const void* keys, std::size_t n, std::size_t width,
                                      std::uint32_t* codes, const Interrupt& interrupt = {});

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
