#include "streams/dependence/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <utility>

#include "common/special.hpp"
#include "ogive/detail/order.hpp"

namespace ogive::detail {
namespace {

/// Each cosine used is a degree of freedom. More would gain little, and fewer than the least would
/// make Student's multiple too wide.
constexpr std::size_t kMostCosines = 32;
constexpr std::size_t kLeastCosines = 6;

/// So many of the slowest cosines catch a trend, a step or one long swing.
constexpr std::size_t kSlowCosines = 2;

/// Neighbouring batches correlate if they do so by this many standard errors.
constexpr double kLingerSigmas = 2.8;

/// There is a cycle if, without the strongest of every so many cosines, less than this share of the
/// power is left.
constexpr std::size_t kCosinesPerPeak = 7;
constexpr double kLeftBesideCycle = 0.25;

/// The mean power of some projections, and their number. A cycle gives a few of them most of the
/// power, which would hide a drift, so those are then left out.
std::pair<double, double> background_of(std::span<const double> projections) {
    std::array<double, kMostCosines> storage;
    const auto powers = std::span(storage).first(projections.size());
    std::ranges::transform(projections, powers.begin(), [](double x) { return x * x; });
    const std::size_t few = powers.size() / kCosinesPerPeak;
    std::ranges::nth_element(powers, powers.begin() + static_cast<std::ptrdiff_t>(few),
                             std::greater());
    const double all = std::accumulate(powers.begin(), powers.end(), 0.0);
    const double rest =
        std::accumulate(powers.begin() + static_cast<std::ptrdiff_t>(few), powers.end(), 0.0);
    const bool cycle = rest < kLeftBesideCycle * all;
    const auto n = static_cast<double>(powers.size() - (cycle ? few : 0));
    return {(cycle ? rest : all) / n, n};
}

}  // namespace

Spectrum::Spectrum(std::span<const double> lengths) : n_batches_(lengths.size()) {
    total_ = std::accumulate(lengths.begin(), lengths.end(), 0.0);
    if (n_batches_ < 2) return;
    even_batches_ =
        total_ * total_ / std::inner_product(lengths.begin(), lengths.end(), lengths.begin(), 0.0);
    n_cosines_ = std::min(static_cast<std::size_t>(even_batches_ - 0.5), kMostCosines);
    cosines_.resize(n_batches_ * n_cosines_);
    std::array<double, kMostCosines> sums{}, squares{};
    double start = 0;
    for (std::size_t i = 0; i < n_batches_; start += lengths[i++]) {
        const double first = std::cos(std::numbers::pi * (start + lengths[i] / 2) / total_);
        double before = 1, cosine = first;
        for (std::size_t k = 0; k < n_cosines_; ++k) {
            cosines_[i * n_cosines_ + k] = cosine;
            sums[k] += lengths[i] * cosine;
            squares[k] += lengths[i] * cosine * cosine;
            before = std::exchange(cosine, 2 * first * cosine - before);
        }
    }
    for (std::size_t k = 0; k < n_cosines_; ++k) {
        const double variance = std::max(squares[k] - sums[k] * sums[k] / total_, 1e-9 * total_);
        const double scale = 1 / std::sqrt(variance);
        for (std::size_t i = 0; i < n_batches_; ++i) cosines_[i * n_cosines_ + k] *= scale;
    }
}

double Spectrum::chance_if_independent(std::span<const double> deviations, double events) const {
    if (!readable()) return 1;
    static_assert(kSlowCosines == 2);
    const bool has_slow = n_cosines_ > 2 * kSlowCosines;
    double squares = 0, slowest = 0, second = 0;
    for (std::size_t i = 0; i < n_batches_; ++i) {
        const double d = deviations[i];
        squares += d * d;
        if (!has_slow) continue;
        slowest += d * cosines_[i * n_cosines_];
        second += d * cosines_[i * n_cosines_ + 1];
    }
    const double chance =
        Dispersion::of_groups(squares * even_batches_ / total_, even_batches_, events).chance();
    if (!has_slow) return chance;
    const double power = slowest * slowest + second * second;
    return 2 * std::min(chance, Dispersion::of_groups(power, kSlowCosines + 1.0, events).chance());
}

Reading Spectrum::read(std::span<const double> deviations, double events) const {
    if (!readable()) return {};
    std::array<double, kMostCosines> projections{};
    double squares = 0, cubes = 0, products = 0;
    for (std::size_t i = 0; i < n_batches_; ++i) {
        const double d = deviations[i];
        for (std::size_t k = 0; k < n_cosines_; ++k)
            projections[k] += d * cosines_[i * n_cosines_ + k];
        squares += d * d;
        cubes += d * d * d;
        products += i > 0 ? d * deviations[i - 1] : 0;
    }
    const auto power = [&](std::size_t first, std::size_t last) {
        const auto part = std::span(projections).subspan(first, last - first);
        return std::inner_product(part.begin(), part.end(), part.begin(), 0.0) /
               static_cast<double>(part.size());
    };

    // The faster half is dropped while it has less power than the slower, by a standard error.
    std::size_t used = n_cosines_;
    while (used >= 2 * kLeastCosines) {
        const std::size_t half = used / 2;
        const double by_chance = std::sqrt(8 / static_cast<double>(used));
        if (!(power(0, half) > std::exp(by_chance) * power(half, used))) break;
        used = half;
    }

    Reading reading;
    reading.inflation = power(0, used);
    reading.freedom = static_cast<double>(used);
    reading.skewness = squares > 0 ? cubes / (squares * std::sqrt(squares)) : 0;
    reading.lingers = products * std::sqrt(even_batches_) > kLingerSigmas * squares;
    reading.chance_if_independent = chance_if_independent(deviations, events);
    if (n_cosines_ <= 2 * kSlowCosines) return reading;

    const auto slow = static_cast<double>(kSlowCosines);
    const double slow_power = power(0, kSlowCosines);
    const auto [background, freedom] =
        background_of(std::span(projections).first(n_cosines_).subspan(kSlowCosines));
    const double ratio = slow_power / std::max(background, 1.0);
    if (ratio > 2) reading.chance_if_steady = fisher_tail(slow, freedom, ratio);
    return reading;
}

}  // namespace ogive::detail
