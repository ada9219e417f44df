// Sums of powers and products of deviations from the mean, and how two sets of them add.
//
// The formulas are those of Chan, Golub and LeVeque (1979) and Pebay (2008).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ogive/detail/forward.hpp"

namespace ogive {
namespace detail {
struct Columns;
}

/// Immutable but for `merge`. Each column is measured in units of a power of 2, so that no finite
/// input overflows or underflows a fourth power. A query that the rows are too few for throws
/// std::invalid_argument, and one for a column that is not there std::out_of_range.
class CentralSums {
public:
    explicit CentralSums(std::size_t width);

    /// Of one or more rows of finite values, in two passes. A few hundred rows stay in cache.
    CentralSums(std::size_t width, std::span<const double> rows);

    void merge(CentralSums other);

    std::uint64_t count() const { return count_; }
    std::size_t width() const { return columns_.size(); }

    double mean(std::size_t i = 0) const;

    /// Half the mean less half of `origin`, with the digits that `mean` has no room for.
    double half_offset(std::size_t i, double origin) const;

    /// These two divide by count - 1.
    double standard_deviation(std::size_t i = 0) const;
    double covariance(std::size_t i, std::size_t j) const;

    /// These three are NaN for a constant column. The kurtosis of a normal distribution is 0.
    double correlation(std::size_t i, std::size_t j) const;
    double skewness(std::size_t i = 0) const;
    double kurtosis(std::size_t i = 0) const;

    void write(detail::ByteWriter& out) const;
    static CentralSums read(detail::ByteReader& in, std::size_t width, std::uint64_t count);

private:
    friend struct detail::Columns;

    /// Without the products, at a cost in proportion to the width. These merge only with their
    /// like, and give no covariance.
    static CentralSums of_columns_apart(std::size_t width, std::span<const double> rows);

    struct Column {
        int exponent = 0;
        double mean = 0;
        double residue = 0;  // what rounding took from the mean, which a large offset makes matter
        double m2 = 0, m3 = 0, m4 = 0;

        /// From the sums of the powers of n deviations from `center`.
        void set(double n, double center, double s1, double s2, double s3, double s4);
    };

    static std::size_t pair_of(std::size_t i, std::size_t j) {
        return i > j ? i * (i - 1) / 2 + j : pair_of(j, i);
    }
    const Column& column(std::size_t i) const;
    double product(std::size_t i, std::size_t j) const;
    double rows_at_least(std::uint64_t least) const;
    void rescale(std::size_t i, int exponent);

    std::uint64_t count_ = 0;
    std::vector<Column> columns_;
    std::vector<double> products_;  // by pair_of
};

}  // namespace ogive
