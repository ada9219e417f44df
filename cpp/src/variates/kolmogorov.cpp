#include "ogive/kolmogorov.hpp"

#include <algorithm>
#include <cmath>

namespace ogive {

Distances Kolmogorov::operator()(std::span<const double> u) {
    const auto n = static_cast<double>(u.size());
    bins_.assign(u.size() + 1, {});
    for (const double value : u) {
        if (std::isnan(value)) return {NAN, NAN};
        const double p = std::min(std::max(value, 0.0), 1.0);
        Bin& bin = bins_[static_cast<std::size_t>(static_cast<std::int64_t>(p * n))];
        bin = {std::min(bin.least, p), std::max(bin.most, p), bin.count + 1};
    }
    // In units of 1 / n.
    Distances most{0, 0};
    std::int64_t passed = 0;
    for (const Bin& bin : bins_) {
        const auto filled = static_cast<double>(bin.count > 0);  // a branch would be a coin toss
        most.below = std::max(most.below, filled * (bin.least * n - static_cast<double>(passed)));
        passed += bin.count;
        most.above = std::max(most.above, filled * (static_cast<double>(passed) - bin.most * n));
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
