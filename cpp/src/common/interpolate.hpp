// Linear interpolation that no finite input overflows.
#pragma once

#include <algorithm>
#include <cmath>

namespace ogive {

/// The point a share t in [0, 1] of the way from a to b >= a. Exact at both ends, never decreasing
/// in t. An infinite end takes every inner point; between -inf and +inf the nearer end does.
inline double interpolate(double a, double b, double t) {
    if (t <= 0 || a == b) return a;
    if (t >= 1) return b;
    const double width = b - a;
    if (std::isfinite(width)) return std::min(a + t * width, b);
    if (std::isinf(a) && std::isinf(b)) return t <= 0.5 ? a : b;
    if (std::isinf(a)) return a;
    if (std::isinf(b)) return b;
    return std::min(2 * (a / 2 + t * (b / 2 - a / 2)), b);
}

/// The share of the way from a to b at which x lies, for finite a <= x <= b with a < b.
inline double share_of_way(double a, double b, double x) {
    const double width = b - a;
    return std::isinf(width) ? (x / 2 - a / 2) / (b / 2 - a / 2) : (x - a) / width;
}

}  // namespace ogive
