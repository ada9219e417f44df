// GridCdf's update from a sorted batch.
#include <algorithm>

#include "ogive/grid_cdf.hpp"
#include "ogive/interpolate.hpp"
#include "ogive/rank.hpp"

namespace ogive {

void GridCdf::absorb(std::span<const double> values) {
    if (values.empty()) return;
    std::vector<double> result(quantiles_.size());
    result.front() = quantiles_.front() = count_ ? std::min(min(), values.front()) : values.front();
    result.back() = quantiles_.back() = count_ ? std::max(max(), values.back()) : values.back();
    set_ends(count_ + values.size());
    interpolation_ == Interpolation::linear ? trace_linear(values, result)
                                            : solve_logit(values, result);
    for (std::size_t m = 1; m + 1 < result.size(); ++m) {
        result[m] = std::clamp(result[m], result[m - 1], result.back());
    }
    quantiles_ = std::move(result);
    count_ += values.size();
}

// Follows H(x) = count * F(x) + #{values <= x} as a path through the old knots and the values, a
// value first on a tie. A value is a ramp along the old cdf and then a step of 1. Two quirks are
// kept so that the numbers equal Numerical Recipes': a target that the path has already passed
// takes its present x, and a value whose ramp meets a target loses its step.
void GridCdf::trace_linear(std::span<const double> values, std::vector<double>& result) const {
    const auto old = static_cast<double>(count_);
    const auto total = static_cast<double>(count_ + values.size());
    const std::size_t last = quantiles_.size() - 1;
    double x = min();
    double height = 0;
    std::size_t m = 1;
    double target = total * probabilities_[1];

    const auto move_to = [&](double to_x, double to_height) {
        const bool met = to_height >= target;
        if (met) {
            result[m] = interpolate(x, to_x, (target - height) / (to_height - height));
            while (++m < last && total * probabilities_[m] <= to_height) result[m] = to_x;
            target = m < last ? total * probabilities_[m] : INFINITY;
        }
        x = to_x;
        height = to_height;
        return met;
    };

    std::size_t i = 0;
    for (std::size_t j = 1; j <= last && m < last; ++j) {
        const double knot = quantiles_[j];
        if (i < values.size() && values[i] <= knot) {
            const double rise = probabilities_[j] - probabilities_[j - 1];
            const double length = knot - quantiles_[j - 1];
            const double slope = length > 0 ? old * (rise / length) : 0;
            const bool extreme =
                !std::isfinite(slope) || std::isinf(knot - x) || std::isinf(length);
            const auto ramp = [&](double value) {
                if (!extreme) [[likely]]
                    return slope * (value - x);
                if (count_ == 0) return 0.0;
                return old * rise *
                       (share_of_way(quantiles_[j - 1], knot, value) -
                        share_of_way(quantiles_[j - 1], knot, x));
            };
            do {
                const double value = values[i];
                if (!move_to(value, height + ramp(value))) move_to(value, height + 1);
            } while (++i < values.size() && values[i] <= knot);
        }
        move_to(knot, static_cast<double>(i) + old * probabilities_[j]);
    }
    for (; m < last; ++m) result[m] = max();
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
