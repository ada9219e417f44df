#include "ogive/distribution.hpp"

#include <numeric>
#include <stdexcept>

#include "common/rank.hpp"
#include "common/search.hpp"
#include "streams/iq/cell_stats.hpp"

namespace ogive {

using detail::count_below;
using detail::Knot;

namespace {

constexpr double kWeightedSteps = 0x1p40;
constexpr int kShortfallNodes = 16;

}  // namespace

Distribution::Distribution(detail::Summary summary, bool weighted)
    : summary_(std::move(summary)),
      lattice_(summary_.exact() ? detail::Lattice() : detail::Lattice(summary_.knots.values())),
      parts_per_weight_(static_cast<double>(summary_.knots.size()) * summary_.per_weight()),
      weighted_(weighted) {
    const detail::CellStats cells(summary_);
    bends_ = detail::bends_of(summary_);
    line_errors_ = cells.line_errors();
    guide_.assign(summary_.knots.size() + 2, 0);
    for (const double rank : summary_.knots.throughs()) ++guide_[part_of(rank) + 1];
    std::partial_sum(guide_.begin(), guide_.end(), guide_.begin());
}

std::size_t Distribution::memory() const {
    return sizeof *this + summary_.knots.size() * sizeof(Knot) +
           (bends_.capacity() + line_errors_.capacity() + guide_.capacity()) * sizeof(float);
}

std::size_t Distribution::part_of(double rank) const {
    return static_cast<std::size_t>(static_cast<std::int64_t>(rank * parts_per_weight_));
}

std::size_t Distribution::knot_reaching(double rank) const {
    if (rank >= total_weight()) return summary_.knots.size() - 1;
    const std::uint32_t* part = &guide_[part_of(std::max(0.0, rank))];
    const auto nearby = summary_.knots.throughs().subspan(part[0], part[1] - part[0]);
    return part[0] + count_below(nearby, rank);
}

// A cell stands for this many values of equal weight, numbered from 1. Quantiles and the cdf both
// read these, so that each is exactly the other's inverse.
double Distribution::steps_in(std::size_t cell) const {
    const double mass = mass_between(summary_.knots[cell - 1], summary_.knots[cell]);
    // Without weights too, ranks stop being whole at a count of kMaxWhole.
    return mass > 0 && (weighted_ || mass < 1) ? kWeightedSteps : std::min(mass, 0x1p52);
}

double Distribution::value_in(std::size_t cell, double step) const {
    const double low = summary_.knots[cell - 1].value;
    const double high = summary_.knots[cell].value;
    const double way = detail::way_share(step, steps_in(cell) + 1 - step, bends_[cell]);
    if (!lattice_.covers(low, high)) return interpolate(low, high, way);
    const double points = lattice_.points_between(low, high);
    if (points < 1) return way <= 0.5 ? low : high;  // weight from before these were knots
    const double point = lattice_.point_after(low, std::min(std::floor(way * points) + 1, points));
    return std::clamp(point, low, high);
}

double Distribution::value_at(double rank, Side side) const {
    const auto& knots = summary_.knots;
    if (rank <= 0) return min();
    if (rank >= total_weight()) return max();
    if (side == Side::low) return knots[count_below(knots.max_belows(), rank) - 1].value;
    if (side == Side::high) return knots[count_below(knots.min_throughs(), rank)].value;
    return estimate_at(rank, knot_reaching(rank));
}

double Distribution::estimate_at(double rank, std::size_t j) const {
    const auto& knots = summary_.knots;
    if (knots[j].below < rank) return knots[j].value;
    const double into = rank - knots[j - 1].through;
    const double mass = mass_between(knots[j - 1], knots[j]);
    const double steps = steps_in(j);
    return value_in(j, steps == mass ? into : std::ceil(into / mass * steps));
}

double Distribution::quantile(double p, QuantileMethod method, Side side) const {
    if (weighted_) {
        if (method != QuantileMethod::inverted_cdf) {
            throw std::invalid_argument("with weights the only method is inverted_cdf");
        }
        return value_at(weighted_target(total_weight(), p), side);
    }
    const auto [index, share] = quantile_position(count(), p, method);
    if (index + 1 == count()) return max();
    const auto rank = static_cast<double>(index + 1);
    if (side == Side::estimate && summary_.whole) {  // the usual case, with one search
        const std::size_t j = knot_reaching(rank);
        const double value = estimate_at(rank, j);
        if (share == 0) return value;
        return interpolate(value, estimate_at(rank + 1, j + (summary_.knots[j].through == rank)),
                           share);
    }
    const double value = value_at(rank, side);
    return share == 0 ? value : interpolate(value, value_at(rank + 1, side), share);
}

double Distribution::quantile(double p, QuantileMethod method) const {
    return quantile(p, method, Side::estimate);
}

double Distribution::bound(double p, QuantileMethod method, bool upper) const {
    return quantile(p, method, upper ? Side::high : Side::low);
}

double Distribution::cdf(double x) const {
    if (std::isnan(x)) return x;
    if (x < min()) return 0;
    if (x >= max()) return 1;
    const auto& knots = summary_.knots;
    const std::size_t j = detail::count_through(knots.values(), x);
    const Knot low = knots[j - 1];
    const double steps = steps_in(j);
    if (steps <= 0) return low.through / total_weight();

    // The last step at or below x: bracket it outward from the closed form's guess, then bisect.
    const double share = detail::weight_share(low.value, knots[j].value, x, bends_[j]);
    const double guess = std::floor(share * steps);
    double reached = guess;
    double beyond = guess + 1;
    for (double stride = 1; reached > 0 && value_in(j, reached) > x; stride *= 4) {
        beyond = reached;
        reached = std::max(reached - stride, 0.0);
    }
    for (double stride = 1; beyond <= steps && value_in(j, beyond) <= x; stride *= 4) {
        reached = beyond;
        beyond = std::min(beyond + stride, steps + 1);
    }
    while (beyond - reached > 1) {
        const double middle = reached + std::floor((beyond - reached) / 2);
        (value_in(j, middle) <= x ? reached : beyond) = middle;
    }
    const double mass = mass_between(low, knots[j]);
    const double rank = low.through + (steps == mass ? reached : reached / steps * mass);
    return std::min(rank, knots[j].below) / total_weight();
}

// The mean value of a cell's ranks above from_rank, by the midpoint rule.
double Distribution::mean_of(std::size_t cell, double from_rank) const {
    const Knot low = summary_.knots[cell - 1];
    const double steps = steps_in(cell);
    const double start =
        (from_rank - low.through) / mass_between(low, summary_.knots[cell]) * steps;
    double mean = 0;
    for (int node = 0; node < kShortfallNodes; ++node) {
        const double step = start + (steps - start) * (node + 0.5) / kShortfallNodes;
        mean += value_in(cell, std::clamp(std::ceil(step), 1.0, steps)) / kShortfallNodes;
    }
    return mean;
}

Distribution::Shortfall::Shortfall(const Distribution& distribution)
    : distribution_(distribution),
      above_(distribution.summary_.knots.size(), 0.0),
      known_(above_.size() - 1) {}

// Over the ranks from `rank` through knot j, taken as shares of the total so that nothing
// overflows.
double Distribution::Shortfall::integral(std::size_t j, double rank) const {
    const Knot knot = distribution_.summary_.knots[j];
    const double total = distribution_.total_weight();
    const double tied = knot.through - std::max(rank, knot.below);
    const double on_knot = tied > 0 ? tied / total * knot.value : 0;
    if (rank >= knot.below) return on_knot;
    return on_knot + (knot.below - rank) / total * distribution_.mean_of(j, rank);
}

double Distribution::Shortfall::operator()(double p) {
    const auto& knots = distribution_.summary_.knots;
    const double total = distribution_.total_weight();
    const double least = distribution_.quantile(p, QuantileMethod::inverted_cdf);
    const double rank = distribution_.weighted_ ? total * p : snap_rank(total * p, total);
    if (rank >= knots.back().below) return distribution_.max();
    const std::size_t j = distribution_.knot_reaching(rank);
    for (; known_ > j; --known_) {
        above_[known_ - 1] = above_[known_] + integral(known_, knots[known_ - 1].through);
    }
    const double mean = (above_[j] + integral(j, rank)) / ((total - rank) / total);
    return std::clamp(mean, least, distribution_.max());
}

Distribution::Excess Distribution::excess_over(double x) const {
    const auto& knots = summary_.knots;
    const double unit = max() / 2 - x / 2;
    Excess sums{};
    const auto add = [&](double value, double weight) {
        const double y = std::max(value / 2 - x / 2, 0.0) / unit, share = weight / total_weight();
        sums.mean += share * y, sums.square += share * y * y, sums.cube += share * y * y * y;
    };
    for (std::size_t j = detail::count_through(knots.values(), x); j < knots.size(); ++j) {
        const Knot low = knots[j - 1], high = knots[j];
        add(high.value, tie_at(high));
        const double mass = mass_between(low, high), steps = steps_in(j);
        if (!(mass > 0)) continue;
        const double nodes = std::min<double>(std::ceil(steps), kShortfallNodes);
        for (double node = 0; node < nodes; ++node) {
            add(value_in(j, std::ceil(steps * (node + 0.5) / nodes)), mass / nodes);
        }
        // Each value may lie anywhere in its cell.
        const double length = (high.value / 2 - std::max(low.value, x) / 2) / unit;
        sums.likely_error += mass * length * length / 12;
    }
    sums.likely_error = std::sqrt(sums.likely_error) / total_weight();
    return sums;
}

std::pair<double, double> Distribution::rank_limits(double x) const {
    const auto& knots = summary_.knots;
    const std::size_t j = detail::count_through(knots.values(), x);
    return {j > 0 ? knots[j - 1].min_through : 0,
            j < knots.size() ? knots[j].max_below : total_weight()};
}

// The standard deviation of the estimated rank: that of a Brownian bridge over the weight that was
// never seen in order, with the cell's line error and the ties that it may hide.
double Distribution::likely_error(double rank) const {
    const auto& knots = summary_.knots;
    if (knots.size() == 1) return 0;
    const std::size_t j = std::max<std::size_t>(knot_reaching(rank), 1);
    double bias = 0;
    for (std::size_t i = std::max<std::size_t>(j, 2) - 1; i <= j + 1 && i < knots.size(); ++i) {
        bias = std::max(bias, line_errors_[i] * total_weight());
    }
    const double width = width_between(knots[j - 1], knots[j]);
    bias += std::min({tie_at(knots[j - 1]), tie_at(knots[j]), width}) / 2;
    // Neighbours say little about a cell that is much of its own tail, as with very few knots.
    const double mass = mass_between(knots[j - 1], knots[j]);
    const double tail = std::min(knots[j].below, total_weight() - knots[j - 1].through);
    if (mass > 0) bias = std::max(bias, mass * (mass / tail) / 2);
    return std::sqrt(width / 4 + bias * bias);
}

double Distribution::interval_end(double rank, double center, double z, bool upper) const {
    const double error = z * std::max(likely_error(rank), likely_error(center));
    const double reach = std::abs(rank - center);
    const double push = std::ceil(std::sqrt(reach * reach + error * error) - reach);
    return upper ? std::min(value_at(rank + push, Side::estimate), value_at(rank, Side::high))
                 : std::max(value_at(rank - push, Side::estimate), value_at(rank, Side::low));
}

}  // namespace ogive
