// The first four moments of a stream, and the covariances of a stream of rows, in one pass.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ogive/central_sums.hpp"
#include "ogive/detail/intake.hpp"
#include "ogive/detail/mean_record.hpp"
#include "ogive/interval.hpp"

namespace ogive {

/// Rows are taken in blocks of a fixed length, each summed about its own mean and then merged. That
/// is as accurate as two passes, and no bit depends on how the stream is cut. A row with a NaN
/// counts as one NaN, and an infinite value is an error. Errors and threads are as for IQAgent.
class Moments {
public:
    static constexpr std::size_t kMaxDim = 4096;

    /// A `dim` of 0 is for lone values, and is otherwise the same as 1.
    explicit Moments(std::size_t dim = 0, NanPolicy nan_policy = NanPolicy::raise);

    void add(double value) { add(std::span<const double>(&value, 1)); }

    /// Whole rows, one after another.
    void add(std::span<const double> values);
    void add(std::span<const float> values);

    void merge(const Moments& other) { take_in(other, false); }

    /// For rows that are independent of all others, whatever their order among themselves. They
    /// stay in one batch.
    void merge_as_batch(const Moments& other) { take_in(other, true); }

    /// Everything seen so far.
    CentralSums sums() const;

    /// Student's interval for the mean of each column, or of the first. Needs two rows.
    std::vector<Estimate> intervals(const IntervalOptions& options = {}) const;
    Estimate interval(const IntervalOptions& options = {}) const { return intervals(options)[0]; }

    std::size_t dim() const { return dim_; }
    std::size_t width() const { return sums_.width(); }
    const Intake& intake() const { return intake_; }

    std::string to_bytes() const;
    static Moments from_bytes(std::string_view bytes);

private:
    template <class T>
    void add_all(std::span<const T> values);
    template <class T>
    void add_finite(std::span<const T> values);
    void take_in(const Moments& other, bool as_batch);
    void add_block(std::span<const double> rows);
    std::span<const double> unrecorded() const { return std::span(pending_).subspan(recorded_); }
    detail::MeanRecord record() const;

    std::size_t dim_;
    Intake intake_;
    CentralSums sums_;
    std::vector<double> pending_;  // less than a block
    detail::MeanRecord record_;
    std::size_t recorded_ = 0;  // of the pending values: a merge puts them before the other's
};

}  // namespace ogive
