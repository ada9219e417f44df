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

/// A cell's share of the weight, with the lesser of the ties at its ends. On a grid of tied values
/// that makes the density independent of how many grid points the cell spans.
inline float spread_of(const Knots& k, std::size_t j, double per_weight) {
    const double tie = std::min(tie_at(k[j - 1]), tie_at(k[j]));
    return static_cast<float>((mass_between(k[j - 1], k[j]) + tie) * per_weight);
}

/// The bends that a cell's two neighbours ask for: each that of the curve through its knots and the
/// cell's. A tail like Cauchy's is such a curve exactly.
inline float bend_by_low(float low_spread, float spread, float low_odds) {
    const float odds = tamed(low_odds), beside = std::max(low_spread, 1e-24f);
    return std::min(std::max((beside + spread) * odds / (beside * (1 + odds)), 1 / kMaxBend),
                    kMaxBend);
}
inline float bend_by_high(float spread, float high_spread, float high_odds) {
    const float beside = std::max(high_spread, 1e-24f);
    return std::min(std::max(beside * (1 + tamed(high_odds)) / (beside + spread), 1 / kMaxBend),
                    kMaxBend);
}

/// None where they disagree, and otherwise a mean that is at most twice the milder (van Leer's
/// limiter).
inline float bend_between(float a, float b) {
    // Each bend's distance above 1 is a - 1, and below it 1 / a - 1, both over one denominator.
    const float u = std::abs(a - 1), v = std::abs(b - 1);
    const float sum = u * std::min(b, 1.0f) + v * std::min(a, 1.0f) + 1e-20f;
    const float more = 2 * std::max((a - 1) * (b - 1), 0.0f);
    const float signed_more = std::copysign(more, a - 1);
    return (sum + std::max(signed_more, 0.0f)) / (sum - std::min(signed_more, 0.0f));
}

/// The bend of cell j, for 0 < j < knots.size(). An outermost cell goes by its one neighbour.
inline double bend_of(const Summary& summary, std::size_t j) {
    const Knots& k = summary.knots;
    const auto spread = [&, per_weight = summary.per_weight()](std::size_t i) {
        return spread_of(k, i, per_weight);
    };
    const bool has_low = j > 1 && !std::isinf(k[j - 2].value);
    const bool has_high = j + 1 < k.size() && !std::isinf(k[j + 1].value);
    const float low =
        has_low ? bend_by_low(spread(j - 1), spread(j), length_odds(k[j - 2], k[j - 1], k[j])) : 1;
    const float high =
        has_high ? bend_by_high(spread(j), spread(j + 1), length_odds(k[j - 1], k[j], k[j + 1]))
                 : 1;
    return has_low && has_high ? bend_between(low, high) : low * high;
}

/// The same for every cell.
std::vector<float> bends_of(const Summary& summary);

inline double values_per_weight(const Summary& summary) {
    return static_cast<double>(summary.count) * summary.per_weight();
}

/// Whether cell j is empty, and `ratio` times as long as the values in a neighbour lie apart. An
/// estimate in such a gap would be far from every value, so its edges are kept as knots.
bool is_gap(const Summary& summary, std::size_t j, double ratio = kGapRatio);

/// The gaps, or if they are more than `most` those that stand out most.
std::vector<std::size_t> gaps_in(const Summary& summary, std::size_t most = SIZE_MAX);

}  // namespace ogive::detail
