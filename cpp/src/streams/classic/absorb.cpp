// GridCdf's update from a sorted buffer.
#include <algorithm>

#include "common/rank.hpp"
#include "ogive/grid_cdf.hpp"

namespace ogive {

void GridCdf::absorb(std::span<const double> values) {
    if (values.empty()) return;
    std::vector<double> result(quantiles_.size());
    result.front() = quantiles_.front() = count_ ? std::min(min(), values.front()) : values.front();
    result.back() = quantiles_.back() = count_ ? std::max(max(), values.back()) : values.back();
    set_ends(count_ + values.size());
    interpolation_ == Interpolation::linear ? solve_linear(values, result)
                                            : solve_logit(values, result);
    double least = min();
    const double most = max();
    for (std::size_t m = 1; m + 1 < result.size(); ++m) {
        result[m] = least = std::max(least, std::min(result[m], most));
    }
    quantiles_ = std::move(result);
    count_ += values.size();
}

// With i values at or below it, the solution is the old quantile at (target - i) / count. That
// falls as i rises, so the first i at which it lies below value i is found by galloping, then
// bisection.
void GridCdf::solve_logit(std::span<const double> values, std::vector<double>& result) const {
    const auto old = static_cast<double>(count_);
    const auto total = static_cast<double>(count_ + values.size());
    const std::size_t last = quantiles_.size() - 1;
    std::size_t low = 0;
    std::size_t cell = 1;
    for (std::size_t m = 1; m < last; ++m) {
        const double target = snap_rank(total * probabilities_[m], total);
        const auto solution = [&](std::size_t i) -> double {
            const double rest = target - static_cast<double>(i);
            if (rest <= 0) return -INFINITY;
            if (rest > old) return INFINITY;
            const double p = rest / old;
            while (cell < last && probabilities_[cell] < p) ++cell;
            while (cell > 1 && probabilities_[cell - 1] >= p) --cell;
            return quantile_in(cell, p);
        };
        double found = INFINITY;
        const auto enough = [&](std::size_t i) {
            const double x = solution(i);
            if (i < values.size() && x > values[i]) return false;
            found = x;
            return true;
        };
        std::size_t high = low;
        for (std::size_t stride = 1; !enough(high); stride *= 2) {
            low = high + 1;
            high = std::min(high + stride, values.size());
        }
        while (low < high) {
            const std::size_t middle = low + (high - low) / 2;
            if (enough(middle)) high = middle;
            else low = middle + 1;
        }
        result[m] = low > 0 ? std::max(found, values[low - 1]) : found;
    }
}

}  // namespace ogive
