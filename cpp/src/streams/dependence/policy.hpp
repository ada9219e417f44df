// When an interval allows for dependence, and when it warns. bench/coverage_study.py measures the
// effect of each constant.
#pragma once

#include <algorithm>

#include "ogive/detail/order.hpp"
#include "ogive/interval.hpp"
#include "streams/dependence/spectrum.hpp"

namespace ogive::detail {

/// A shorter stream keeps the i.i.d. interval unless dependence is assumed.
inline constexpr std::uint64_t kLeastToDetect = 1000;

/// The shares of the chance of a false alarm that the two tests of independence may use.
inline constexpr double kShareOfBatches = 0.8, kShareOfNeighbours = 0.2;

/// The chance with which each finite end may miss. Throws std::invalid_argument for bad options.
double tail_of(const IntervalOptions& options);

/// What a record says of a stream as a whole.
struct Evidence {
    std::uint64_t count = 0;
    std::uint64_t ordered = 0;  // of those values, the ones in batches
    bool readable = false;
    bool sorted = false;
    double chance_if_independent = 1;
    double chance_if_steady = 1;
};

struct Verdict {
    bool allow = false;  // for dependence
    bool shown = false;  // that there is some
    Caveat caveat = Caveat::none;
};

/// One test from that of the batches and that of neighbouring values, by Bonferroni's rule.
inline double either_chance(double of_batches, const Dispersion& neighbours) {
    return std::min(of_batches / kShareOfBatches, neighbours.chance() / kShareOfNeighbours);
}

Verdict judge(const Evidence& evidence, Dependence dependence);

/// The factor on the variance of the whole stream, given that on the part in batches. It is at
/// least 1. Unless dependence is assumed, values of unknown order are taken as i.i.d.
double whole_inflation(double inflation, const Evidence& evidence, Dependence dependence);

/// What may be wrong with an interval that allows for dependence.
struct Diagnostics {
    double chance_if_steady;
    double inflation;
    double least_count;  // at which the interval covers
    bool lingers;
};

/// Says if the stream drifts or is too short. One that has not shown dependence does neither.
void add_caveat(Estimate& result, const Verdict& verdict, double count, const Diagnostics& found);

}  // namespace ogive::detail
