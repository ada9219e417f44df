// Queries and merging. absorb.cpp and linear.cpp have the update from a batch.
#include "ogive/grid_cdf.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/interpolate.hpp"
#include "common/rank.hpp"
#include "common/search.hpp"

namespace ogive {

bool GridCdf::is_grid(std::span<const double> inner_probabilities) {
    double previous = 0;
    for (const double p : inner_probabilities) {
        if (!(previous < p && p < 1)) return false;
        previous = p;
    }
    return previous > 0;
}

GridCdf::GridCdf(std::span<const double> inner_probabilities, Interpolation interpolation)
    : interpolation_(interpolation), probabilities_{0} {
    probabilities_.insert(probabilities_.end(), inner_probabilities.begin(),
                          inner_probabilities.end());
    probabilities_.push_back(1);
    if (!is_grid(inner_probabilities)) {
        throw std::invalid_argument(
            "probabilities must be one or more increasing numbers strictly between 0 and 1");
    }
    for (const double p : probabilities_) scaled_.push_back(to_scale(p, interpolation));
    quantiles_.assign(probabilities_.size(), 0);
}

void GridCdf::set_ends(std::uint64_t count) {
    const double half = 0.5 / static_cast<double>(count);
    const std::size_t last = probabilities_.size() - 1;
    // The outer limits keep the logits finite.
    probabilities_[0] = std::max(std::min(half, probabilities_[1] / 2), 0x1p-1074);
    probabilities_[last] =
        std::min(std::max(1 - half, (1 + probabilities_[last - 1]) / 2), 1 - 0x1p-53);
    scaled_[0] = to_scale(probabilities_[0], interpolation_);
    scaled_[last] = to_scale(probabilities_[last], interpolation_);
}

void GridCdf::restore(std::uint64_t count, std::vector<double> quantiles) {
    count_ = count;
    quantiles_ = std::move(quantiles);
    if (count > 0) set_ends(count);
}

// Cell j lies between knots j - 1 and j.
double GridCdf::quantile_in(std::size_t cell, double p) const {
    if (p <= probabilities_[cell - 1]) return quantiles_[cell - 1];
    if (p >= probabilities_[cell] || scaled_[cell] <= scaled_[cell - 1]) return quantiles_[cell];
    const double way = share_of_way(scaled_[cell - 1], scaled_[cell], to_scale(p, interpolation_));
    return interpolate(quantiles_[cell - 1], quantiles_[cell], way);
}

double GridCdf::cdf_in(std::size_t cell, double x) const {
    const double way = share_of_way(quantiles_[cell - 1], quantiles_[cell], x);
    if (way == 0 || way == 1) return probabilities_[cell - (way == 0)];
    const double p = from_scale(interpolate(scaled_[cell - 1], scaled_[cell], way), interpolation_);
    return std::clamp(p, probabilities_[cell - 1], probabilities_[cell]);
}

double GridCdf::quantile(double p) const {
    check_probability(p);
    if (p == 1) return max();
    return quantile_in(1 + detail::count_below(inner_probabilities(), p), p);
}

double GridCdf::cdf(double x) const {
    if (std::isnan(x)) return x;
    if (x < min()) return 0;
    if (x >= max()) return 1;
    return cdf_in(detail::count_through(quantiles_, x), x);
}

// P(X < x).
double GridCdf::cdf_below(double x) const {
    if (x <= min()) return 0;
    if (x > max()) return 1;
    return cdf_in(detail::count_below(quantiles_, x), x);
}

void GridCdf::merge(const GridCdf& other) {
    if (other.count_ == 0) return;
    std::vector<double> points = other.quantiles_;
    if (count_ > 0) points.insert(points.end(), quantiles_.begin(), quantiles_.end());
    std::inplace_merge(points.begin(), points.begin() + std::ssize(other.quantiles_), points.end());

    const std::uint64_t total = count_ + other.count_;
    const double own_share = static_cast<double>(count_) / static_cast<double>(total);
    const auto mixed = [&](double (GridCdf::*read)(double) const, double x) {
        const double own = count_ > 0 ? (this->*read)(x) : 0;
        return own_share * own + (1 - own_share) * (other.*read)(x);
    };

    std::vector<double> result(quantiles_.size());
    result.front() = points.front();
    result.back() = points.back();
    std::size_t next = 0;
    double reached = 0;  // the mixed cdf at the point before `next`
    for (std::size_t m = 1; m + 1 < result.size(); ++m) {
        const double p = probabilities_[m];
        for (; next + 1 < points.size(); ++next) {
            const double at_next = mixed(&GridCdf::cdf, points[next]);
            if (at_next >= p) break;
            reached = at_next;
        }
        const double before_step = mixed(&GridCdf::cdf_below, points[next]);
        result[m] = points[next];
        if (before_step <= p) continue;
        const double low = to_scale(reached, interpolation_);
        const double high = to_scale(before_step, interpolation_);
        const double way = std::isfinite(high - low) && low < high
                               ? share_of_way(low, high, to_scale(p, interpolation_))
                               : share_of_way(reached, before_step, p);
        result[m] = interpolate(points[next - 1], points[next], way);
    }
    restore(total, std::move(result));
}

}  // namespace ogive
