// Exact quantiles, order statistics and partitions of each row of an array.
//
// The input is only read, and may be written to meanwhile: the result is then arbitrary, but
// nothing worse happens. Results have the same bits for any number of workers and at any CPU level;
// to that end -0.0 counts as 0.0. Bad input throws std::invalid_argument.
#pragma once

#include <cstdint>
#include <span>

#include "common/rank.hpp"
#include "common/workers.hpp"
#include "exact/rows.hpp"
#include "ogive/nan_policy.hpp"

namespace ogive {

template <class T>
struct Exact {
    const Rows<T>& rows;
    NanPolicy nan_policy = NanPolicy::raise;
    Workers workers;

    /// The result for p[i] and a row goes to out[i * rows.count() + row].
    void quantiles(std::span<const double> p, QuantileMethod method, double* out) const;

    /// The same with no conversion, for a method that picks one of the values.
    void picked_quantiles(std::span<const double> p, QuantileMethod method, T* out) const;

    /// The k[i]-th smallest, from 0; negative from the top.
    void order_statistics(std::span<const std::int64_t> k, T* out) const;

    /// Writes each row with every k in its sorted place. NaNs go last; under NanPolicy::omit, k
    /// counts only the other values.
    void partition(std::span<const std::int64_t> k, T* out) const;
};

/// The inverted_cdf quantiles of rows with weights, laid out as above. It sorts a copy of each row.
/// Both arrays are contiguous, and `weights` has the length of a row or of all rows.
void weighted_quantiles(std::span<const double> values, std::size_t row_length,
                        std::span<const double> weights, std::span<const double> p,
                        NanPolicy nan_policy, const Workers& workers, double* out);

}  // namespace ogive
