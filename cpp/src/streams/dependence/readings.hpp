// What an agent's record of batches says at each probe, read once for any number of intervals.
#pragma once

#include <optional>
#include <vector>

#include "ogive/distribution.hpp"
#include "streams/dependence/policy.hpp"
#include "streams/dependence/share_record.hpp"

namespace ogive::detail {

/// With fewer effective values beyond a quantile, its interval covers less than about 92%.
inline constexpr double kEnoughInTail = 25;

/// A probe with values on both sides.
struct Probe {
    double logit;  // of the share of values at or below it
    Reading reading;
};

struct Readings {
    /// The arguments are those of QuantileRanks.
    Readings(std::uint64_t count, const ShareRecord* batches, bool sorted,
             const IntervalOptions& asked, const Distribution* summary);

    /// Between two probes a mix of their readings, and beyond them the nearest. Needs a probe.
    Reading at(double p) const;

    /// A few values cannot show that they cluster. This is the inflation at p or, if greater, that
    /// at the nearest probability with enough values beyond it.
    double judged_inflation(double p) const;

    double of_whole(double inflation) const {
        return whole_inflation(inflation, evidence, options.dependence);
    }

    /// For an interval about the tail beyond p, which covers from `least_count` values on.
    void add_caveat(Estimate& result, double p, const Reading& reading, double least_count) const;

    IntervalOptions options;
    double tail, multiple;
    Evidence evidence;
    std::vector<Probe> probes;
    Verdict verdict;
    std::optional<ShareRecord> record;  // only of a summary whose intervals allow for dependence
};

}  // namespace ogive::detail
