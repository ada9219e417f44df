#include "common/special.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ogive::detail {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;

/// ln k! less Stirling's formula for it.
double stirling_error(double k) {
    if (k < 20) return std::log(std::tgamma(k + 1) / (std::pow(k, k) * std::sqrt(kTwoPi * k))) + k;
    const double r = 1 / (k * k);
    return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / k;
}

/// k ln(k / mean) - excess, where excess is k - mean.
double deviance(double k, double mean, double excess) {
    const bool near = std::abs(excess) < k / 2;
    return -k * (near ? std::log1p(-excess / k) : std::log(mean) - std::log(k)) - excess;
}

/// x^a y^b / B(a, b), in the saddle-point form (Loader 2000), which stays exact for huge a and b.
double beta_kernel(double a, double b, double x, double y) {
    const double n = a + b;
    const double excess = x < y ? a - n * x : n * y - b;
    return std::sqrt(a / n * b / kTwoPi) *
           std::exp(stirling_error(n) - stirling_error(a) - stirling_error(b) -
                    deviance(a, n * x, excess) - deviance(b, n * y, -excess));
}

/// 1 + d1 / (1 + d2 / (1 + ...)) of DLMF 8.17.22, by the forward recurrence of its convergents.
double beta_fraction(double a, double b, double x) {
    double above_before = 1, below_before = 0, value = 1;  // the last denominator is scaled to 1
    const auto step = [&](double d) {
        const double scale = 1 / (1 + d * below_before);
        const double next = (value + d * above_before) * scale;
        above_before = value * scale;
        below_before = scale;
        value = next;
    };
    for (double m = 0, last = 0; m < 1e7 && std::abs(value - last) > 1e-15 * value; ++m) {
        last = value;
        step(-(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)));
        step((m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)));
    }
    return value;
}

}  // namespace

double incomplete_beta(double a, double b, double x, double y) {
    if (x <= 0 || y <= 0) return x <= 0 ? 0 : 1;
    const double kernel = beta_kernel(a, b, x, y);
    const bool left_of_mean = x * (b + 1) < y * (a + 1);
    return left_of_mean ? kernel / (a * beta_fraction(a, b, x))
                        : 1 - kernel / (b * beta_fraction(b, a, y));
}

// Newton's method on the logit of x, from the normal approximation there. That density is
// log-concave, so the log of either tail is concave, and the steps cannot go astray.
double beta_quantile(double a, double b, double chance) {
    const bool low = chance < 0.5;
    const double aim = std::log(low ? chance : 1 - chance);
    double logit =
        std::log(a / b) - normal_multiple(chance) * std::sqrt(std::min(1 / a + 1 / b, 1.0));
    for (int round = 0; round < 100; ++round) {
        const double x = 1 / (1 + std::exp(-logit)), y = 1 / (1 + std::exp(logit));
        const double tail = low ? incomplete_beta(a, b, x, y) : incomplete_beta(b, a, y, x);
        const double step = (std::log(tail) - aim) * tail / beta_kernel(a, b, x, y);
        if (!std::isfinite(step)) break;
        logit += std::clamp(low ? -step : step, -20.0, 20.0);
        if (std::abs(step) < 1e-11) break;
    }
    return 1 / (1 + std::exp(-logit));
}

double gamma_tail(double shape, double x) {
    if (x > shape + 1 && x < 1e100) {
        // Legendre's fraction b0 + a1 / (b1 + a2 / ...), with the last denominator scaled to 1.
        double value = x + 1 - shape, above_before = 1, below_before = 0;
        for (double k = 1, last = 0; k < 1e6 && std::abs(value - last) > 1e-9 * value; ++k) {
            const double a = k * (shape - k), b = x + 2 * k + 1 - shape;
            const double scale = 1 / (b + a * below_before);
            last = value;
            value = (b * last + a * above_before) * scale;
            above_before = last * scale;
            below_before = scale;
        }
        return std::sqrt(shape / kTwoPi) / value *
               std::exp(-stirling_error(shape) - deviance(shape, x, shape - x));
    }
    // A gamma variate is the limit of a beta's, and this is near enough to it for a test.
    const double far = 1e6 * std::max(shape, 1.0);
    return x > 0 ? incomplete_beta(far, shape, far / (far + x), x / (far + x)) : 1;
}

double fisher_tail(double freedom_above, double freedom_below, double ratio) {
    const double odds = ratio * freedom_above / freedom_below;
    return incomplete_beta(freedom_below / 2, freedom_above / 2, 1 / (1 + odds),
                           1 / (1 + 1 / odds));
}

// Halley's method, from a start that is good to 0.003 (Abramowitz and Stegun 26.2.22).
double normal_multiple(double tail) {
    if (tail >= 0.5) return tail == 0.5 ? 0 : -normal_multiple(std::max(1 - tail, 0x1p-54));
    const double s = std::sqrt(-2 * std::log(tail));
    double z = s - (2.30753 + 0.27061 * s) / (1 + s * (0.99229 + 0.04481 * s));
    for (int round = 0; round < 3; ++round) {
        const double surplus = std::erfc(z / std::numbers::sqrt2) / 2 - tail;
        const double step = surplus * std::sqrt(kTwoPi) * std::exp(z * z / 2);
        z += step / (1 - z * step / 2);
    }
    return z;
}

// Newton's method on the logarithms of both the tail and t, where the curve is concave.
double student_multiple(double tail, double freedom) {
    if (tail >= 0.5)
        return tail == 0.5 ? 0 : -student_multiple(std::max(1 - tail, 0x1p-54), freedom);
    const double z = normal_multiple(tail), z2 = z * z;
    double t = z + z * ((z2 + 1) / 4 + (3 + z2 * (16 + 5 * z2)) / (96 * freedom)) / freedom;
    for (int round = 0; round < 100 && freedom < 1e5; ++round) {
        const double x = freedom / (freedom + t * t), y = t * t / (freedom + t * t);
        const double beyond = incomplete_beta(freedom / 2, 0.5, x, y) / 2;
        const double slope = beta_kernel(freedom / 2, 0.5, x, y) / beyond;
        const double step = std::clamp(std::log(beyond / tail) / slope, -1.0, 1.0);
        t *= std::exp(step);
        if (std::abs(step) < 1e-9) break;
    }
    return t;
}

}  // namespace ogive::detail
