// What weights may be, and how they are summed.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

#include "common/arithmetic.hpp"
#include "common/format.hpp"

namespace ogive {

inline constexpr double kMaxTotalWeight = 1e300;

inline void check_weight(double weight) {
    if (weight >= 0 && !std::isinf(weight)) return;
    throw std::invalid_argument("weights must be finite and not negative, got " +
                                detail::format(weight));
}

inline void check_total_weight(double total) {
    if (total <= kMaxTotalWeight) return;
    throw std::invalid_argument("weights must sum to at most 1e300: scale them down");
}

/// Replaces weights by their running sums. What each addition rounds away is kept, so
/// that equal weights such as 0.1 act as no weights do.
inline void cumulate_weights(std::span<double> weights) {
    double sum = 0, lost = 0, previous = 0;
    for (double& weight : weights) {
        const auto [next, rounded_away] = detail::two_sum(sum, weight);
        lost += rounded_away;
        sum = next;
        weight = previous = std::max(sum + lost, previous);  // NaN after an overflow
    }
}

}  // namespace ogive
