// The queries that IQAgent and WindowAgent answer, with the numbers that Python gives.
#pragma once

#include <cstdint>

#include "ogive/distribution.hpp"
#include "ogive/interval.hpp"

namespace ogive {

struct Bounds {
    double low, high;
};

/// Each query but `count` throws std::invalid_argument if there are no values, or for a p outside
/// [0, 1]. The first after a change costs a revision; the others take tens of nanoseconds.
template <class Agent>
class Queries {
public:
    /// The number of values, leaving out NaNs.
    std::uint64_t count() const { return self().intake().count; }

    /// Both are exact.
    double min() const { return self().distribution()->min(); }
    double max() const { return self().distribution()->max(); }

    /// Lies within `bounds(p)`, and never decreases in p. It estimates the sample quantile by the
    /// linear method, or by inverted_cdf once weights were given.
    double quantile(double p) const { return quantile(p, self().distribution()->default_method()); }
    double quantile(double p, QuantileMethod method) const {
        return self().distribution()->quantile(p, method);
    }

    /// Certain to hold the exact sample quantile, whatever the values and their order.
    Bounds bounds(double p) const { return bounds(p, self().distribution()->default_method()); }
    Bounds bounds(double p, QuantileMethod method) const {
        const auto all = self().distribution();
        return {all->bound(p, method, false), all->bound(p, method, true)};
    }

    /// The inverse of the inverted_cdf quantile: the estimated share of values at or below x.
    double cdf(double x) const { return self().distribution()->cdf(x); }

    /// Lies between the inverted_cdf quantile and the maximum: the mean of the top 1 - p.
    double expected_shortfall(double p) const {
        return Distribution::Shortfall(*self().distribution())(p);
    }

    /// Covers the population's inverted_cdf quantile at the level asked for, or has a `caveat`. By
    /// default it allows for serial dependence where the stream shows it. Needs 0 < p < 1, and
    /// values without weights.
    Estimate interval(double p, const IntervalOptions& options = {}) const {
        return self().intervals(options)(p);
    }

    /// Likewise for the population's P(X <= x), also where no value lies on one side of x.
    Estimate cdf_interval(double x, const IntervalOptions& options = {}) const {
        return self().intervals(options).cdf(x);
    }

    /// Likewise for its expected shortfall, which takes hundreds of values in the tail.
    Estimate shortfall_interval(double p, const IntervalOptions& options = {}) const {
        return self().intervals(options).shortfall(p);
    }

private:
    const Agent& self() const { return static_cast<const Agent&>(*this); }
};

}  // namespace ogive
