// The intervals of an agent that has had few values, without making that agent.
//
// A short run keeps the i.i.d. ranks, and its order can only add a caveat. The ranks, the batches
// and their cosines depend on nothing but the count, so they are worked out once for many runs.
#pragma once

#include <span>
#include <vector>

#include "ogive/interval.hpp"
#include "streams/dependence/spectrum.hpp"

namespace ogive::detail {

class ShortRun {
public:
    /// Whether `IQAgent::intervals` is the same for n values, which the agent holds exactly.
    static bool applies(std::size_t n, Dependence dependence);

    ShortRun(std::size_t n, std::span<const double> p, const IntervalOptions& options);

    /// Writes an interval for each p, given the n values as they came and sorted.
    void write(std::span<const double> values, std::span<const double> sorted, Estimate* out) const;

private:
    Caveat caveat_of(std::span<const double> values, std::span<const double> sorted) const;

    Dependence dependence_;
    std::vector<Estimate> ranks_;
    std::vector<double> lengths_;        // of the batches
    std::vector<std::uint8_t> batches_;  // for each value
    Spectrum spectrum_;
};

}  // namespace ogive::detail
