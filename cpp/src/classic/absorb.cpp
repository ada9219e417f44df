// GridCdf's update from a sorted batch.
#include <algorithm>

#include "../kernels/kernels.hpp"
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
    interpolation_ == Interpolation::linear ? solve_linear(values, result)
                                            : solve_logit(values, result);
    double least = min();
    const double most = max();
    for (std::size_t m = 1; m + 1 < result.size(); ++m) {
        result[m] = least = std::min(std::max(least, result[m]), most);
    }
    quantiles_ = std::move(result);
    count_ += values.size();
}

// Follows H(x) = count * F(x) + #{values <= x} as a path through the old knots and the values, a
// value first on a tie. A value is a ramp along the old cdf and then a step of 1. Two quirks are
// kept so that the numbers equal Numerical Recipes': a target that the path has already passed
// takes its present x, and a value whose ramp meets a target loses its step.
//
// `Extreme` is for ranges and slopes that overflow, and takes slower forms of the same arithmetic.
template <bool Extreme>
void GridCdf::trace_linear(std::span<const double> values, std::span<const double> slopes,
                           std::vector<double>& result) const {
    const auto old = static_cast<double>(count_);
    const auto total = static_cast<double>(count_ + values.size());
    const std::size_t last = quantiles_.size() - 1;
    std::vector<double> targets(last + 1, INFINITY);
    for (std::size_t m = 1; m < last; ++m) targets[m] = total * probabilities_[m];

    double x = min();
    double height = 0;
    const double* target = &targets[1];
    double* out = &result[1];
    const auto crossing = [&](double to_x, double to_height) {
        const double way = (*target - height) / (to_height - height);
        return Extreme ? interpolate(x, to_x, way) : x + (to_x - x) * way;
    };
    const auto meet = [&](double at, double to_x, double to_height) {
        for (*out++ = at; *++target <= to_height;) *out++ = to_x;
    };

    std::size_t i = 0;
    for (std::size_t j = 1; j <= last; ++j) {
        const double knot = quantiles_[j];
        const auto ramp = [&](double value) {
            if constexpr (!Extreme) return slopes[j] * (value - x);
            const double low = quantiles_[j - 1];
            if (count_ == 0 || low == knot) return 0.0;
            return old * (probabilities_[j] - probabilities_[j - 1]) *
                   (share_of_way(low, knot, value) - share_of_way(low, knot, x));
        };
        for (; i < values.size() && values[i] <= knot; ++i) {
            const double value = values[i];
            const double foot = height + ramp(value);
            double top = foot + 1;
            if (top >= *target) {
                const bool on_ramp = foot >= *target;
                top = foot + !on_ramp;
                meet(std::min(value, crossing(value, foot)), value, top);  // past it on the step
            }
            x = value;
            height = top;
        }
        const double top =
            static_cast<double>(static_cast<std::int64_t>(i)) + old * probabilities_[j];
        if (top >= *target) meet(crossing(knot, top), knot, top);
        x = knot;
        height = top;
    }
    std::fill(out, &result[last], max());
}

void GridCdf::solve_linear(std::span<const double> values, std::vector<double>& result) const {
    const auto old = static_cast<double>(count_);
    std::vector<double> slopes(quantiles_.size(), 0.0);
    for (std::size_t j = 1; j < slopes.size(); ++j) {
        const double length = quantiles_[j] - quantiles_[j - 1];
        const double slope = old * ((probabilities_[j] - probabilities_[j - 1]) / length);
        slopes[j] = length > 0 ? slope : 0;
    }
    const bool ordinary = std::isfinite(std::max(max(), 0.0) - std::min(min(), 0.0)) &&
                          kernels::stream<double>().all_finite(slopes.data(), slopes.size());
    ordinary ? trace_linear<false>(values, slopes, result)
             : trace_linear<true>(values, slopes, result);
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
