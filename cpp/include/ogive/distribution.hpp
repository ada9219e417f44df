// The distribution that an IQAgent's knots describe. All its queries are answered here.
#pragma once

#include <vector>

#include "ogive/detail/lattice.hpp"
#include "ogive/detail/summary.hpp"
#include "ogive/quantile_method.hpp"

namespace ogive {

/// Immutable, and never empty. With weights, the only method allowed is inverted_cdf. Every call
/// throws std::invalid_argument for a probability outside [0, 1].
class Distribution {
public:
    Distribution(detail::Summary summary, bool weighted);

    std::uint64_t count() const { return summary_.count; }
    double total_weight() const { return summary_.total(); }
    bool weighted() const { return weighted_; }
    double min() const { return summary_.knots.front().value; }
    double max() const { return summary_.knots.back().value; }

    QuantileMethod default_method() const {
        return weighted_ ? QuantileMethod::inverted_cdf : QuantileMethod::linear;
    }

    /// Never decreasing in p.
    double quantile(double p, QuantileMethod method) const;

    /// A certain lower or upper limit on the quantile of all the values seen.
    double bound(double p, QuantileMethod method, bool upper) const;

    /// P(X <= x), whose generalised inverse is the inverted_cdf quantile. NaN for NaN.
    double cdf(double x) const;

    // The rest is the library's own, and may change.

    /// The mean of the inverted_cdf quantile over (p, 1), and the maximum at p = 1.
    class Shortfall {
    public:
        explicit Shortfall(const Distribution& distribution);
        double operator()(double p);

    private:
        double integral(std::size_t j, double rank) const;

        const Distribution& distribution_;
        std::vector<double> above_;  // the integral over all ranks past each knot
        std::size_t known_;          // the least knot for which that is known
    };

    /// The means of the first three powers of max(X - x, 0), in units of max() - x. Needs a finite
    /// x below a finite max().
    struct Excess {
        double mean, square, cube;
        double likely_error;  // of the mean, from the summary
    };
    Excess excess_over(double x) const;

    /// Certain limits on the weight at or below a value.
    std::pair<double, double> rank_limits(double x) const;

    /// The order statistic of a rank in 1..count, pushed away from rank `center` so that it also
    /// allows for z standard deviations of the summary's own error. Never beyond the certain bound.
    double interval_end(double rank, double center, double z, bool upper) const;

    /// The standard deviation of the summary's own error in a rank.
    double likely_error(double rank) const;

    bool has_lattice() const { return lattice_.exists(); }
    const detail::Summary& summary() const { return summary_; }
    std::size_t memory() const;

private:
    enum class Side { low, estimate, high };

    double quantile(double p, QuantileMethod method, Side side) const;
    double value_at(double rank, Side side) const;
    double estimate_at(double rank, std::size_t knot_reaching_it) const;
    std::size_t part_of(double rank) const;
    std::size_t knot_reaching(double rank) const;
    double steps_in(std::size_t cell) const;
    double value_in(std::size_t cell, double step) const;
    double mean_of(std::size_t cell, double from_rank) const;

    detail::Summary summary_;
    std::vector<std::uint32_t> guide_;  // for each equal part of the ranks, the knots before it
    std::vector<float> bends_;
    std::vector<float> line_errors_;
    detail::Lattice lattice_;
    double parts_per_weight_;
    bool weighted_;
};

}  // namespace ogive
