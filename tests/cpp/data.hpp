// Test data that are the same on every platform.
#pragma once

#include <algorithm>
#include <vector>

#include "resampling/random.hpp"

inline constexpr int kPatterns = 7;

/// Uniform, heavy-tailed, sorted, reversed, constant, few-valued or organ-pipe values.
template <class T = double>
std::vector<T> values_of(int pattern, std::size_t n) {
    ogive::RandomStream random(n, static_cast<std::uint64_t>(pattern));
    std::vector<T> values(n);
    for (std::size_t i = 0; i < n; ++i) {
        const double u = random.uniform();
        const auto up = static_cast<double>(i), down = static_cast<double>(n - i);
        const double choices[kPatterns] = {2e6 * u - 1e6,         1e3 / (u + 1e-6),  up, down, 3,
                                           1.0 * random.below(4), std::min(up, down)};
        values[i] = static_cast<T>(choices[pattern]);
    }
    return values;
}

template <class T>
std::vector<T> sorted(std::vector<T> values) {
    std::ranges::sort(values);
    return values;
}
