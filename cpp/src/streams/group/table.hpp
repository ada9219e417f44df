// Answering one query for each of a group's keys.
#pragma once

#include <optional>
#include <unordered_map>

#include "streams/dependence/short_run.hpp"
#include "streams/group/members.hpp"

namespace ogive::detail {

/// Writes rows of a table, whose columns the caller owns. A key without values gets NaN.
class Tabulator {
public:
    struct Columns {
        std::int64_t* count;
        double *min, *max;
        double* quantiles;    // by key, then p
        Estimate* intervals;  // likewise, or null. With weights both ends are infinite
    };

    /// Without a method each agent has its default.
    Tabulator(std::span<const double> p, std::optional<QuantileMethod> method,
              const IntervalOptions& options, Columns columns)
        : p_(p), method_(method), options_(options), out_(columns) {}

    void write(std::size_t row, const Members& members, const Member& member);
    void write(std::size_t row, const IQAgent& agent);

private:
    void plan(std::size_t n);

    std::span<const double> p_;
    std::optional<QuantileMethod> method_;
    IntervalOptions options_;
    Columns out_;

    // For a key whose values are all at hand, and as many as the last such key's.
    std::vector<double> scratch_;
    std::vector<std::size_t> indices_, ranks_;
    std::vector<double> shares_;

    std::unordered_map<std::size_t, ShortRun> short_runs_;  // by their counts
};

}  // namespace ogive::detail
