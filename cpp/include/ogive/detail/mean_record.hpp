// Moments' record of batches: the mean of each column over each consecutive part of the stream.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ogive/central_sums.hpp"
#include "ogive/detail/order.hpp"

namespace ogive::detail {

/// A mean is kept as half its distance from the column's first value, so that a large offset costs
/// it no digit and no finite input overflows.
class MeanRecord {
public:
    struct Column {
        double origin = 0;
        Trend trend;
        Dispersion neighbours;
    };

    explicit MeanRecord(std::size_t width) : width_(width) {}

    /// Takes whole rows of finite values. Their sums, if known, save a pass.
    void add(std::span<const double> rows, const CentralSums* sums = nullptr);

    void append(const MeanRecord& later);

    /// Makes one batch of them all.
    void collapse();

    /// The rows in all the batches.
    std::uint64_t count() const { return count_; }
    std::span<const std::uint64_t> lengths() const { return lengths_; }
    double half_offset(std::size_t batch, std::size_t i) const {
        return means_[batch * width_ + i];
    }

    /// Needs a row.
    const Column& column(std::size_t i) const { return columns_[i]; }

    void write(BitWriter& out) const;
    static MeanRecord read(BitReader& in, std::size_t width, std::uint64_t most_rows);

private:
    void watch_order(std::span<const double> rows);
    void join(std::size_t into, std::size_t from);
    void thin();

    std::size_t width_;
    std::uint64_t count_ = 0;
    std::vector<Column> columns_;  // empty before the first row
    std::vector<std::uint64_t> lengths_;
    std::vector<double> means_;  // by batch, then column
};

}  // namespace ogive::detail
