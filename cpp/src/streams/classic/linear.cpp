// GridCdf's update with linear interpolation, which gives Numerical Recipes' numbers.
//
// H(x) = count * F(x) + #{values <= x} is a path through the old knots and the values, a value
// first on a tie. A value is a ramp along the old cdf and then a step of 1. Each new quantile is
// where the path reaches a target. Two quirks are kept: a target that the path has already passed
// takes its present x, and a value whose ramp meets a target loses its step.
#include <algorithm>

#include "common/interpolate.hpp"
#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "ogive/grid_cdf.hpp"

namespace ogive {
namespace {

/// Once the count is this many batches, few quantiles move past a value of the next.
constexpr double kSettledBatches = 32;

class Path {
public:
    Path(std::span<const double> knots, std::span<const double> probabilities, double old,
         std::span<const double> values, std::span<double> result)
        : knots_(knots),
          probabilities_(probabilities),
          values_(values),
          result_(result),
          old_(old),
          last_(knots.size() - 1),
          targets_(last_ + 1, 0.0),
          slopes_(last_ + 1, 0.0) {
        const double total = old + static_cast<double>(values.size());
        kernels::elementwise(1, last_ + 1, [&, old, total](std::size_t j) {
            targets_[j] = total * probabilities[j];
            const double length = knots[j] - knots[j - 1];
            const double slope = old * ((probabilities[j] - probabilities[j - 1]) / length);
            slopes_[j] = length > 0 ? slope : 0;
        });
        targets_.back() = INFINITY;
        std::fill(&result[1], &result[last_], knots.back());
    }

    void solve() {
        const bool ordinary =
            std::isfinite(std::max(knots_.back(), 0.0) - std::min(knots_.front(), 0.0)) &&
            kernels::stream<double>().all_finite(slopes_.data(), slopes_.size());
        if (!ordinary) return trace<true>(1, last_, 0, 1);
        if (old_ < kSettledBatches * static_cast<double>(values_.size())) {
            return trace<false>(1, last_, 0, 1);
        }
        solve_beside_knots();
    }

private:
    /// The height of knot j, with i values at or below it.
    double height_at(std::size_t j, std::size_t i) const {
        return j == 0
                   ? 0
                   : static_cast<double>(static_cast<std::int64_t>(i)) + old_ * probabilities_[j];
    }

    /// Follows the path through cells `first` to `last`, from value i and target m on. `Extreme` is
    /// for ranges and slopes that overflow, and takes slower forms of the same arithmetic.
    template <bool Extreme>
    void trace(std::size_t first, std::size_t last, std::size_t i, std::size_t m) {
        double x = knots_[first - 1];
        double height = height_at(first - 1, i);
        const double* target = &targets_[m];
        double* out = &result_[m];
        const auto crossing = [&](double to_x, double to_height) {
            const double way = (*target - height) / (to_height - height);
            return Extreme ? interpolate(x, to_x, way) : x + (to_x - x) * way;
        };
        const auto meet = [&](double at, double to_x, double to_height) {
            for (*out++ = at; *++target <= to_height;) *out++ = to_x;
        };
        for (std::size_t j = first; j <= last; ++j) {
            const double knot = knots_[j];
            const auto ramp = [&](double value) {
                if constexpr (!Extreme) return slopes_[j] * (value - x);
                const double low = knots_[j - 1];
                if (old_ == 0 || low == knot) return 0.0;
                return old_ * (probabilities_[j] - probabilities_[j - 1]) *
                       (share_of_way(low, knot, value) - share_of_way(low, knot, x));
            };
            for (; i < values_.size() && values_[i] <= knot; ++i) {
                const double value = values_[i];
                const double foot = height + ramp(value);
                double top = foot + 1;
                if (top >= *target) {
                    const bool on_ramp = foot >= *target;
                    top = foot + !on_ramp;
                    // On the step, the crossing lies past the value.
                    meet(std::min(value, crossing(value, foot)), value, top);
                }
                x = value;
                height = top;
            }
            const double top = height_at(j, i);
            if (top >= *target) meet(crossing(knot, top), knot, top);
            x = knot;
            height = top;
        }
    }

    // Target m is nearly always met on one of the two segments that touch knot m, and those have a
    // closed form. The path starts afresh at each knot, so only a cell with a target of another
    // kind has to be traced.
    void solve_beside_knots() {
        auto passed = detail::count_through(values_, knots_);
        passed[0] = 0;
        // For each knot: the values through it, its height, the values on either side of it, and
        // whether its target is of another kind.
        std::vector<double> columns(5 * (last_ + 1));
        const auto column = [&](std::size_t i) { return &columns[i * (last_ + 1)]; };
        double *counts = column(0), *heights = column(1), *befores = column(2), *afters = column(3);
        double* strays = column(4);
        for (std::size_t j = 1; j <= last_; ++j) {
            counts[j] = static_cast<double>(static_cast<std::int64_t>(passed[j]));
            heights[j] = height_at(j, passed[j]);
            befores[j] = values_[passed[j] - (passed[j] > 0)];
            afters[j] = values_[passed[j] - (passed[j] == values_.size())];
        }
        kernels::elementwise(1, last_, [&](std::size_t m) {
            const double target = targets_[m], low = knots_[m - 1], knot = knots_[m];
            const double high = knots_[m + 1], before = befores[m], after = afters[m];
            const double low_height = heights[m - 1], height = heights[m];
            const double high_height = heights[m + 1];
            const double n_below = counts[m] - counts[m - 1], n_above = counts[m + 1] - counts[m];

            // If the cell below met the target before this one, that cost it a step or its segment.
            const double lost = targets_[m - 1] > low_height ? 1 : 0;
            const double top = low_height + slopes_[m] * (before - low) + (n_below - lost);
            const double foot = height + slopes_[m + 1] * (after - knot);
            const double left_x = n_below > 0 ? before : lost > 0 ? knot : low;
            const double left = n_below > 0 ? top : low_height;
            const double right_x = n_above > 0 ? after : high;
            const double right = n_above > 0 ? foot : high_height;

            const double from_x = target <= height ? left_x : knot;
            const double from = target <= height ? left : height;
            const double to_x = target <= height ? knot : right_x;
            const double to = target <= height ? height : right;
            const double x = from_x + (to_x - from_x) * ((target - from) / (to - from));
            result_[m] = x < to_x ? x : to_x;
            const double floor = from > low_height ? from : low_height;
            strays[m] = (target <= floor ? 1.0 : 0.0) + (target > to ? 1.0 : 0.0);
        });

        for (std::size_t m = 1, j = 0; m < last_; ++m) {
            if (strays[m] == 0 || targets_[m] <= heights[j]) continue;
            j = std::min(detail::count_below({heights, last_ + 1}, targets_[m]), last_);
            std::size_t first = m;
            while (targets_[first - 1] > heights[j - 1]) --first;
            trace<false>(j, j, passed[j - 1], first);
            if (j == last_) break;
        }
    }

    std::span<const double> knots_, probabilities_, values_;
    std::span<double> result_;
    double old_;
    std::size_t last_;
    std::vector<double> targets_, slopes_;
};

}  // namespace

void GridCdf::solve_linear(std::span<const double> values, std::vector<double>& result) const {
    Path(quantiles_, probabilities_, static_cast<double>(count_), values, result).solve();
}

}  // namespace ogive
