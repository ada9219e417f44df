// The Kolmogorov-Smirnov distances without a sort (Gonzalez, Sahni and Franta 1977).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "resampling/random.hpp"

namespace ogive {

/// The distance of a sample's cdf from the uniform one, on each side. NaN if a value is.
struct Distances {
    double above, below;
};

/// Within one of n equal bins, i/n - u(i) is greatest at the last value and u(i) - (i - 1)/n at the
/// first. So a bin's count and extremes are all that matters. An object keeps its scratch memory.
class Kolmogorov {
public:
    Distances operator()(std::span<const double> u);

    /// Those of n uniform values, which every continuous distribution gives under the null.
    Distances of_uniform(RandomStream&& random, std::size_t n);

private:
    struct Bin {
        double least, most;  // in units of 1 / n
        std::int64_t count;
    };
    std::vector<Bin> bins_;
    std::vector<std::uint32_t> bits_;
    std::vector<double> uniform_;
};

}  // namespace ogive
