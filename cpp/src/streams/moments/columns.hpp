// The means of a table's columns, at a cost in proportion to their number.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/interrupt.hpp"
#include "ogive/central_sums.hpp"
#include "ogive/detail/mean_record.hpp"
#include "ogive/interval.hpp"

namespace ogive::detail {

/// What Moments keeps of one or more columns.
struct Columns {
    CentralSums sums;
    MeanRecord record;

    /// Of no rows yet, and with no covariances.
    static Columns apart(std::size_t width);

    /// Adds a block of finite rows to columns made by `apart`.
    void add(std::span<const double> rows, bool ordered);
};

/// Strides count values, and may be negative.
struct Table {
    const double* values;
    std::ptrdiff_t rows, width, row_stride, column_stride;
};

/// Sums a few dozen columns at a time, as Moments would but for the covariances. Gives nothing if a
/// value is not finite. Unless `ordered`, the records stay empty, which saves time.
std::optional<std::vector<Columns>> by_column(const Table& table, bool ordered,
                                              const Interrupt& interrupt);

/// The intervals of Moments::intervals, for one or more parts that lie side by side.
std::vector<Estimate> mean_intervals(std::span<const Columns> parts,
                                     const IntervalOptions& options);

}  // namespace ogive::detail
