#include "variates/kolmogorov.hpp"

#include <algorithm>
#include <cmath>

namespace ogive {

Distances Kolmogorov::operator()(std::span<const double> u) {
    const auto n = static_cast<double>(u.size());
    // An empty bin keeps its far edges as extremes. Those never beat the values on either side, so
    // it needs no branch, which would be a coin toss.
    bins_.resize(u.size() + 1);
    double edge = 0;
    for (Bin& bin : bins_) {
        bin = {edge + 1, edge, 0};
        edge += 1;
    }
    bins_.back().least = n;
    for (const double value : u) {
        if (std::isnan(value)) return {NAN, NAN};
        const double x = std::min(std::max(value, 0.0), 1.0) * n;
        Bin& bin = bins_[static_cast<std::size_t>(static_cast<std::int64_t>(x))];
        bin = {std::min(bin.least, x), std::max(bin.most, x), bin.count + 1};
    }
    Distances most{0, 0};
    std::int64_t passed = 0;
    for (const Bin& bin : bins_) {
        most.below = std::max(most.below, bin.least - static_cast<double>(passed));
        passed += bin.count;
        most.above = std::max(most.above, static_cast<double>(passed) - bin.most);
    }
    return {most.above / n, most.below / n};
}

// A distance is at least 1 / (2 n), so 31 bits a value are ample.
Distances Kolmogorov::of_uniform(RandomStream&& random, std::size_t n) {
    bits_.resize(n + 2 * RandomStream::kLanes);
    uniform_.resize(n);
    random.fill_below(std::uint32_t{1} << 31, bits_.data(), n);
    for (std::size_t i = 0; i < n; ++i) {
        uniform_[i] = (static_cast<std::int32_t>(bits_[i]) + 0.5) * 0x1p-31;
    }
    return (*this)(uniform_);
}

}  // namespace ogive
