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
#include "ogive/stored.hpp"

namespace ogive {

/// As accurate as two passes, and no bit depends on how the stream is cut: rows are taken in blocks
/// of a fixed length, each summed about its own mean and then merged. A row with a NaN counts as
/// one NaN, and an infinite value is an error. Files, errors and threads are as for IQAgent.
class Moments : public Stored<Moments> {
public:
    static constexpr std::size_t kMaxDim = 4096;

    /// A `dim` of 0 is for lone values, and is otherwise the same as 1.
    explicit Moments(std::size_t dim = 0, NanPolicy nan_policy = NanPolicy::raise);

    void add(double value) { add(std::span<const double>(&value, 1)); }

    /// Whole rows, one after another.
    void add(std::span<const double> values);
    void add(std::span<const float> values);

    void merge(const Moments& other) { take_in(other, false); }

    /// The number of rows, leaving out those with a NaN.
    std::uint64_t count() const { return intake_.count; }

    /// A snapshot of everything seen so far, with the higher moments and the covariances.
    CentralSums sums() const;

    /// A column that is not there throws std::out_of_range.
    double mean(std::size_t column = 0) const { return sums().mean(column); }
    double standard_deviation(std::size_t column = 0) const {
        return sums().standard_deviation(column);
    }

    /// Student's interval for the mean of each column, or of the first. By default it allows for
    /// serial dependence where the stream shows it, and has a `caveat` if it cannot. Needs two
    /// rows.
    std::vector<Estimate> intervals(const IntervalOptions& options = {}) const;
    Estimate interval(const IntervalOptions& options = {}) const { return intervals(options)[0]; }

    std::size_t dim() const { return dim_; }
    std::size_t width() const { return sums_.width(); }
    const Intake& intake() const { return intake_; }

    std::string to_bytes() const;
    static Moments from_bytes(std::string_view bytes);

    // The rest is the library's own, and may change.

    /// For rows that are independent of all others, whatever their order among themselves. They
    /// stay in one batch.
    void merge_as_batch(const Moments& other) { take_in(other, true); }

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
