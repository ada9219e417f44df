// Intervals for a quantile, between two order statistics.
//
// For i.i.d. values the number below the quantile is binomial, and its tails give the two ranks.
// For dependent ones the batches give that number's variance, and with it an effective sample size
// (Korn and Graubard 1998), whose ranks are scaled up to the count (Woodruff 1952).
#pragma once

#include <memory>

#include "ogive/detail/forward.hpp"
#include "ogive/distribution.hpp"
#include "ogive/interval.hpp"

namespace ogive::detail {

/// Immutable. It reads the record once, for any number of probabilities.
class QuantileRanks {
public:
    /// Of `count` values. Without a record nothing is known of their order; a record must have no
    /// buffered values. `summary` is the one whose knots were its probes. Throws
    /// std::invalid_argument for bad options.
    QuantileRanks(std::uint64_t count, const ShareRecord* record, bool sorted,
                  const IntervalOptions& options, const Distribution* summary = nullptr);

    /// The ends are ranks, counted from 1, or infinite; the estimate is the rank n p. Throws
    /// std::invalid_argument unless 0 < p < 1.
    Estimate operator()(double p) const;

    /// The ranks of the i.i.d. interval.
    Estimate independent(double p) const;

    /// The normal quantile for each end.
    double multiple() const;

    const Readings& readings() const { return *state_; }

private:
    std::shared_ptr<const Readings> state_;
};

/// The same intervals, read off a summary.
class QuantileIntervals {
public:
    /// Throws std::invalid_argument for a distribution with weights.
    QuantileIntervals(std::shared_ptr<const Distribution> distribution, QuantileRanks ranks);

    /// Unless `widened`, the summary is taken to make no error of its own.
    Estimate operator()(double p, bool widened = true) const;

    /// For P(X <= x), and for the expected shortfall. tail_intervals.cpp has the methods.
    Estimate cdf(double x) const;
    Estimate shortfall(double p, bool widened = true) const;

    std::uint64_t count() const { return distribution_->count(); }

private:
    std::shared_ptr<const Distribution> distribution_;
    QuantileRanks ranks_;
};

}  // namespace ogive::detail
