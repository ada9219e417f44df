// How weight is taken to be spread inside a cell.
#pragma once

#include <algorithm>
#include <cmath>

#include "common/interpolate.hpp"
#include "ogive/detail/summary.hpp"
#include "streams/iq/tuning.hpp"

namespace ogive::detail {

/// A share t of the way through a cell has t / (t + bend * (1 - t)) of its weight below it. The
/// density then rises bend^2-fold across the cell. Unlike a cubic, this inverts in closed form, and
/// as written here both directions are monotone in floating point.
inline double weight_share(double low, double high, double value, double bend) {
    const bool huge = std::isinf(high - low);
    const double odds =
        huge ? (high / 2 - value / 2) / (value / 2 - low / 2) : (high - value) / (value - low);
    return 1 / (1 + bend * odds);
}
inline double way_share(double weight_below, double weight_above, double bend) {
    return 1 / (1 + weight_above / (weight_below * bend));
}

/// The nearest whole number to a rank below kMaxWhole.
inline double round_whole(double rank) { return rank + 0x1p52 - 0x1p52; }

inline float variance_at(double p) { return static_cast<float>(p * (1 - p)); }

/// The length of the cell below a knot over that of the cell above it.
inline float length_odds(const Knot& low, const Knot& knot, const Knot& high) {
    return static_cast<float>((knot.value / 2 - low.value / 2) / (high.value / 2 - knot.value / 2));
}

/// Keeps odds clear of overflow, and of the NaN that infinite knots give.
inline float tamed(float odds) { return std::min(1e12f, std::max(1e-12f, odds)); }

/// The density at each end of a cell, over its mean, comes from the parabola through its knots and
/// a neighbour's. Each end asks for a bend: this is the milder, and none where they disagree.
///
/// Each cell's weight is its "spread", which includes the lesser of the ties at its ends. On a grid
/// of tied values that makes the density independent of how many grid points the cell spans.
inline float bend_from(float low_spread, float spread, float high_spread, float low_odds,
                       float high_odds) {
    const float own = std::max(spread, 1e-24f);
    const float low = tamed(low_odds), high = tamed(high_odds);
    const float at_low = (own * low * low + low_spread) / (own * low * (1 + low));
    const float at_high = (own + high_spread * high * high) / (own * (1 + high));
    const float from_low = 1 / std::max(1 / kMaxBend, at_low);
    const float from_high = std::max(1 / kMaxBend, at_high);
    return std::max(std::min(from_low, from_high), std::min(std::max(from_low, from_high), 1.0f));
}

/// The bend of cell j, for 0 < j < knots.size().
inline double bend_of(const Summary& summary, std::size_t j) {
    if (j == 1 || j + 1 == summary.knots.size()) return 1;
    const Knots& k = summary.knots;
    const auto spread = [&, per_weight = summary.per_weight()](std::size_t i) {
        const double tie = std::min(tie_at(k[i - 1]), tie_at(k[i]));
        return static_cast<float>((mass_between(k[i - 1], k[i]) + tie) * per_weight);
    };
    return bend_from(spread(j - 1), spread(j), spread(j + 1), length_odds(k[j - 2], k[j - 1], k[j]),
                     length_odds(k[j - 1], k[j], k[j + 1]));
}

}  // namespace ogive::detail
