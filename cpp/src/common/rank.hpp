// The rank rule, and where each method's quantile lies in a sorted sample.
#pragma once

#include <cstdint>

#include "ogive/quantile_method.hpp"

namespace ogive {

/// How far rounding may have moved a product such as n * p: 25 * 0.28 exceeds 7 in floating point.
inline double rank_tolerance(double n) { return 4 * 0x1p-52 * n; }

/// The rank rule: a position within rank_tolerance(n) of an integer is that integer.
double snap_rank(double position, double n);

/// A quantile is interpolate(x[index], x[index + 1], share) in the sorted sample x, counted from 0.
/// The share is below 1, and is 0 at the last value.
struct QuantilePosition {
    std::uint64_t index;
    double share;
};

/// Needs n >= 1. Throws std::invalid_argument unless 0 <= p <= 1.
QuantilePosition quantile_position(std::uint64_t n, double p, QuantileMethod method);

/// The weighted quantile is the least value whose cumulative weight reaches this.
double weighted_target(double total_weight, double p);

/// Throws std::invalid_argument unless 0 <= p <= 1.
void check_probability(double p);

}  // namespace ogive
