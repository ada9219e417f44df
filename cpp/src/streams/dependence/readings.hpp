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

/// The rarer side of a probe, which holds `events` of n values.
struct Tail {
    double n, events;

    double share() const { return events / n; }
    double variance() const { return share() * (1 - share()); }
    double effective_events() const { return n * variance() / (1 - 3 * variance()); }

    /// Turns each batch's count into what a Spectrum reads.
    void standardise(std::span<double> counts, std::span<const double> lengths) const {
        const double rare = share(), scale = std::sqrt((n - 1) / (n * variance()));
        for (std::size_t i = 0; i < counts.size(); ++i)
            counts[i] = (counts[i] - lengths[i] * rare) * scale;
    }
};

/// One test of independence from those at the probes, by Bonferroni's rule.
class ProbeTests {
public:
    void add(double chance, const Tail& tail) {
        least_ = std::min(least_, chance);
        tests_ += tail.events >= 3;
    }
    double chance(const Dispersion& neighbours) const {
        return either_chance(least_ * std::max(tests_, 1.0), neighbours);
    }

private:
    double least_ = 1, tests_ = 0;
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
