// A cdf given by its quantiles at fixed probabilities: ClassicIQAgent's summary.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace ogive {

enum class Interpolation : std::uint8_t { linear, logit };

/// The scale on which probabilities are interpolated, and its inverse.
inline double to_scale(double p, Interpolation how) {
    return how == Interpolation::linear ? p : std::log(p / (1 - p));
}
inline double from_scale(double y, Interpolation how) {
    return how == Interpolation::linear ? y : 1 / (1 + std::exp(-y));
}

/// The first and last quantiles are the minimum and maximum, and their probabilities close in on 0
/// and 1 as the count grows. Queries need a count above 0.
class GridCdf {
public:
    /// Whether there are one or more probabilities, increasing strictly within (0, 1).
    static bool is_grid(std::span<const double> inner_probabilities);

    /// Throws std::invalid_argument unless is_grid holds.
    GridCdf(std::span<const double> inner_probabilities, Interpolation interpolation);

    /// Takes in sorted finite values: the new quantile at p solves count * F(x) + #{values <= x} =
    /// (count + n) * p.
    void absorb(std::span<const double> values);

    /// The same for the sum of two cdfs. The grids may differ.
    void merge(const GridCdf& other);

    /// Sets the state, unchecked: finite quantiles in order, one for each probability.
    void restore(std::uint64_t count, std::vector<double> quantiles);

    /// Never decreasing in p. Throws std::invalid_argument unless 0 <= p <= 1.
    double quantile(double p) const;

    /// The greatest p whose quantile is at most x. NaN for NaN.
    double cdf(double x) const;

    std::uint64_t count() const { return count_; }
    double min() const { return quantiles_.front(); }
    double max() const { return quantiles_.back(); }
    Interpolation interpolation() const { return interpolation_; }
    std::span<const double> inner_probabilities() const {
        return std::span(probabilities_).subspan(1, probabilities_.size() - 2);
    }
    const std::vector<double>& quantiles() const { return quantiles_; }

private:
    void set_ends(std::uint64_t count);
    void solve_linear(std::span<const double> values, std::vector<double>& result) const;
    void solve_logit(std::span<const double> values, std::vector<double>& result) const;
    double quantile_in(std::size_t cell, double p) const;
    double cdf_in(std::size_t cell, double x) const;
    double cdf_below(double x) const;

    Interpolation interpolation_;
    std::uint64_t count_ = 0;
    std::vector<double> probabilities_;
    std::vector<double> scaled_;  // to_scale of each probability
    std::vector<double> quantiles_;
};

}  // namespace ogive
