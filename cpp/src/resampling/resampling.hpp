// The bootstrap's loops. Every native statistic is a function of what one of them gives, and none
// but the first holds a resample in memory.
#pragma once

#include <cstdint>
#include <span>

#include "common/workers.hpp"
#include "resampling/design.hpp"

namespace ogive {

/// Replicates `first` to `first + count - 1` of a design. Each call writes one row of `out` for
/// each replicate, and throws std::invalid_argument for an argument that does not fit the design.
struct Resamples {
    const Design& design;
    std::uint64_t key;
    std::uint64_t first;
    std::size_t count;
    Workers workers;

    /// The rows drawn.
    void rows(std::int64_t* out) const;

    /// The sum of each column of a C-ordered matrix over the rows drawn.
    void sums(std::span<const double> matrix, double* out) const;

    /// For a plain design: the rows at increasing `ranks`, from 0, were the rows drawn sorted. The
    /// k-th least of n uniforms is a ratio of gamma variates, so this takes O(1) a rank.
    void ranked_rows(std::span<const std::int64_t> ranks, std::int64_t* out) const;

    /// Row i has the value levels[codes[i]], and the levels increase. For each of the increasing
    /// `ranks` it writes three numbers: the code there, and the count and sum of greater values.
    void tails(std::span<const std::int64_t> codes, std::span<const double> levels,
               std::span<const std::int64_t> ranks, double* out) const;

    /// The design's rows are clusters here, and the increasing values[i] lies in clusters[i]. Each
    /// replicate has its own row of `depths`: increasing ranks, from 0 and from the top. For each
    /// it writes the value there and, `with_sums`, the count and sum of greater values. It draws
    /// the clusters that `sums` of one column draws, which can thus give each replicate's length.
    void cluster_tails(std::span<const std::int64_t> clusters, std::span<const double> values,
                       std::span<const std::int64_t> depths, bool with_sums, double* out) const;

    /// codes[i] is twice the rank of row i's time among n_times, plus 1 if it is censored. For each
    /// of the decreasing `targets` it writes the first time at which the Kaplan-Meier survival is
    /// at most that, or n_times if there is none. Unless `clusters` is empty, the design's rows
    /// are clusters, and row i lies in clusters[i].
    void survival_times(std::span<const std::int64_t> codes, std::span<const std::int64_t> clusters,
                        std::size_t n_times, std::span<const double> targets,
                        std::int64_t* out) const;
};

}  // namespace ogive
