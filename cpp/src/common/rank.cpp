#include "common/rank.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "common/format.hpp"

namespace ogive {
namespace {

/// Rounds half to even.
double nearest(double position, double n) {
    return std::nearbyint(snap_rank(2 * position, 2 * n) / 2);
}

/// The position in the sorted sample, counted from 0. It may lie outside the sample.
double position_of(double n, double p, QuantileMethod method) {
    // Hyndman and Fan's continuous types put x(k) at p = (k - a) / (n + 1 - a - b).
    const auto continuous = [&](double a, double b) {
        return snap_rank((n + 1 - a - b) * p + (a - 1), n);
    };
    switch (method) {
        case QuantileMethod::inverted_cdf: return std::ceil(snap_rank(n * p, n)) - 1;
        case QuantileMethod::averaged_inverted_cdf: {
            const double rank = snap_rank(n * p, n);
            return rank == std::floor(rank) ? rank - 0.5 : std::floor(rank);
        }
        case QuantileMethod::closest_observation: return nearest(n * p, n) - 1;
        case QuantileMethod::interpolated_inverted_cdf: return continuous(0, 1);
        case QuantileMethod::hazen: return continuous(0.5, 0.5);
        case QuantileMethod::weibull: return continuous(0, 0);
        case QuantileMethod::linear: return continuous(1, 1);
        case QuantileMethod::median_unbiased: return continuous(1.0 / 3, 1.0 / 3);
        case QuantileMethod::normal_unbiased: return continuous(0.375, 0.375);
        case QuantileMethod::lower: return std::floor(continuous(1, 1));
        case QuantileMethod::higher: return std::ceil(continuous(1, 1));
        case QuantileMethod::midpoint: {
            const double position = continuous(1, 1);
            return (std::floor(position) + std::ceil(position)) / 2;
        }
        case QuantileMethod::nearest: return nearest((n - 1) * p, n);
    }
    throw std::invalid_argument("unknown quantile method");
}

}  // namespace

double snap_rank(double position, double n) {
    // Adding 2^52 rounds to an integer, without the library call that nearbyint may be.
    const double whole =
        position < 0x1p51 ? position + 0x1.8p52 - 0x1.8p52 : std::nearbyint(position);
    return std::abs(position - whole) <= rank_tolerance(n) ? whole : position;
}

QuantilePosition quantile_position(std::uint64_t n, double p, QuantileMethod method) {
    check_probability(p);
    const double position = position_of(static_cast<double>(n), p, method);
    if (position <= 0) return {0, 0};
    if (position >= static_cast<double>(n - 1)) return {n - 1, 0};
    const auto index = static_cast<std::int64_t>(position);
    return {static_cast<std::uint64_t>(index), position - static_cast<double>(index)};
}

double weighted_target(double total_weight, double p) {
    check_probability(p);
    return p == 1 ? total_weight : total_weight * p - rank_tolerance(total_weight);
}

void check_probability(double p) {
    if (!(p >= 0 && p <= 1)) {
        throw std::invalid_argument("p must be between 0 and 1, got " + detail::format(p));
    }
}

}  // namespace ogive
