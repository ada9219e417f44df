#include "ogive/detail/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>

namespace ogive::detail {
namespace {

constexpr int kMaxDecimals = 9;

}  // namespace

Lattice::Lattice(std::span<const double> knots) {
    // Far outliers can neither show a grid nor rule one out.
    for (std::size_t spare = knots.size() / 2; spare > 0; --spare) {
        if (knots.front() <= -kMaxIndex) knots = knots.subspan(1);
        else if (knots.back() >= kMaxIndex) knots = knots.first(knots.size() - 1);
        else break;
    }
    if (knots.size() < 2) return;

    const auto adopt = [&](double factor, double divisor, bool single) {
        stride_ = 1, factor_ = factor, divisor_ = divisor, single_ = single;
        if (!holds(knots)) return false;
        std::int64_t stride = 0;
        for (std::size_t j = 0; j < knots.size() && stride != 1; ++j) {
            stride = std::gcd(stride, static_cast<std::int64_t>(index_of(knots[j])));
        }
        stride_ = static_cast<double>(stride);
        if (holds(knots)) return true;
        stride_ = 1;
        return true;
    };
    double power = 1;
    for (int decimals = 0; decimals <= kMaxDecimals; ++decimals, power *= 10) {
        if (adopt(1, power, false) || adopt(1 / power, 1, false) || adopt(1, power, true)) return;
    }

    // Any other step must show itself as the least gap.
    const double gap = std::transform_reduce(
        knots.begin() + 1, knots.end(), knots.begin(), double{INFINITY},
        [](double a, double b) { return std::min(a, b); }, std::minus<>());
    if (gap < 1 && adopt(1, std::nearbyint(1 / gap), false)) return;
    const double far = std::max(-knots.front(), knots.back());
    const double step = far / std::nearbyint(far / gap);
    for (const double factor : {step, std::nextafter(step, 0), std::nextafter(step, INFINITY)}) {
        if (adopt(factor, 1, false)) return;
    }
    stride_ = 0;
}

double Lattice::index_of(double value) const {
    return std::nearbyint(value * divisor_ / (factor_ * stride_));
}

double Lattice::point(double index) const {
    const double value = index * stride_ * factor_ / divisor_ + 0.0;
    return single_ ? static_cast<double>(static_cast<float>(value)) : value;
}

bool Lattice::holds(std::span<const double> knots) const {
    for (const double knot : knots) {
        const double index = index_of(knot);
        if (!(std::abs(index) < kMaxIndex) || point(index) != knot) return false;
    }
    return true;
}

double Lattice::points_between(double low, double high) const {
    return index_of(high) - index_of(low) - 1;
}

double Lattice::point_after(double value, double steps) const {
    return point(index_of(value) + steps);
}

}  // namespace ogive::detail
