#include "ogive/central_sums.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <tuple>

#include "common/arithmetic.hpp"
#include "common/bytes.hpp"
#include "kernels/kernels.hpp"

namespace ogive {
namespace {

constexpr int kLeastExponent = -1100;  // of a column of zeros, so that it yields to any other
constexpr int kMostExponent = 1024;

/// Whether n values need no scaling. Those whose sums overflow to NaN do.
bool is_ordinary(const kernels::PowerSums& sums, double n) {
    const double mean_square = sums.center * sums.center + sums.s2 / n;
    return mean_square > 0x1p-200 && mean_square < 0x1p200;
}

double scaled(double x, int exponent) { return exponent == 0 ? x : std::ldexp(x, exponent); }

}  // namespace

CentralSums::CentralSums(std::size_t width)
    : columns_(width), products_(width * (width - 1) / 2, 0.0) {}

CentralSums::CentralSums(std::size_t width, std::span<const double> rows) : CentralSums(width) {
    const auto& kernel = kernels::active();
    const std::size_t length = rows.size() / width;
    const auto n = static_cast<double>(count_ = length);
    std::vector<double> scratch;  // the columns, one after another
    std::vector<double> offsets;  // of each mean from the centre of its deviations
    const auto gather = [&](std::size_t i, int exponent) {
        scratch.resize(rows.size());
        double* column = &scratch[i * length];
        for (std::size_t k = 0; k < length; ++k) column[k] = rows[k * width + i];
        for (std::size_t k = 0; k < length && exponent != 0; ++k) {
            column[k] = std::ldexp(column[k], -exponent);
        }
        return column;
    };
    for (std::size_t i = 0; i < width; ++i) {
        Column& column = columns_[i];
        auto sums = kernel.power_sums(width == 1 ? rows.data() : gather(i, 0), length);
        if (!is_ordinary(sums, n)) {
            double reach = 0;
            for (std::size_t k = 0; k < length; ++k) {
                reach = std::max(reach, std::abs(rows[k * width + i]));
            }
            column.exponent = reach > 0 ? std::ilogb(reach) : kLeastExponent;
            if (reach > 0) sums = kernel.power_sums(gather(i, column.exponent), length);
        }
        column.set(n, sums.center, sums.s1, sums.s2, sums.s3, sums.s4);
        if (width == 1) break;

        double* deviations = &scratch[i * length];
        for (std::size_t k = 0; k < length; ++k) deviations[k] -= sums.center;
        for (std::size_t j = 0; j < i; ++j) {
            products_[pair_of(i, j)] =
                kernel.dot(deviations, &scratch[j * length], length) - sums.s1 * offsets[j];
        }
        offsets.push_back(sums.s1 / n);
    }
}

CentralSums CentralSums::of_columns_apart(std::size_t width, std::span<const double> rows) {
    CentralSums result(1);
    result.columns_.resize(width);
    const std::size_t length = rows.size() / width;
    if (length == 0) return result;
    const auto n = static_cast<double>(result.count_ = length);
    std::vector<kernels::PowerSums> all(width);
    kernels::active().column_power_sums(rows.data(), length, width, all.data());
    for (std::size_t i = 0; i < width; ++i) {
        const kernels::PowerSums& sums = all[i];
        if (is_ordinary(sums, n)) {
            result.columns_[i].set(n, sums.center, sums.s1, sums.s2, sums.s3, sums.s4);
            continue;
        }
        std::vector<double> values(length);
        for (std::size_t k = 0; k < length; ++k) values[k] = rows[k * width + i];
        result.columns_[i] = CentralSums(1, values).columns_[0];
    }
    return result;
}

void CentralSums::Column::set(double n, double center, double s1, double s2, double s3, double s4) {
    const double d = s1 / n;
    std::tie(mean, residue) = detail::two_sum(center, d);
    m2 = std::max(s2 - d * s1, 0.0);
    m3 = s3 - d * (3 * s2 - 2 * d * s1);
    m4 = std::max(s4 - d * (4 * s3 - d * (6 * s2 - 3 * d * s1)), 0.0);
}

void CentralSums::rescale(std::size_t i, int exponent) {
    Column& column = columns_[i];
    const int by = column.exponent - exponent;
    if (by == 0) return;
    column = {exponent,
              std::ldexp(column.mean, by),
              std::ldexp(column.residue, by),
              std::ldexp(column.m2, 2 * by),
              std::ldexp(column.m3, 3 * by),
              std::ldexp(column.m4, 4 * by)};
    for (std::size_t j = 0; j < width() && !products_.empty(); ++j) {
        if (j != i) products_[pair_of(i, j)] = std::ldexp(products_[pair_of(i, j)], by);
    }
}

// With shares a and b of the n rows, and d the difference of the means, the deviations of the two
// parts move by -b d and a d. Expanding their powers gives each line.
void CentralSums::merge(CentralSums other) {
    if (other.count_ > count_) std::swap(*this, other);  // so that the mean moves least
    if (other.width() != width()) throw std::invalid_argument("other must have the same width");
    if (other.count_ == 0) return;
    for (std::size_t i = 0; i < width(); ++i) {
        const int exponent = std::max(columns_[i].exponent, other.columns_[i].exponent);
        rescale(i, exponent);
        other.rescale(i, exponent);
    }
    const auto n = static_cast<double>(count_ + other.count_);
    const double a = static_cast<double>(count_) / n;
    const double b = static_cast<double>(other.count_) / n;
    const auto gap = [&](std::size_t i) {
        const Column &x = columns_[i], &y = other.columns_[i];
        return (y.mean - x.mean) + (y.residue - x.residue);
    };
    for (std::size_t i = width(); i-- > 0;) {  // downward, so that gap(j) is still the old one
        const double d = gap(i);
        const double pull = n * a * b * d;
        for (std::size_t j = 0; j < i && !products_.empty(); ++j) {
            products_[pair_of(i, j)] += other.products_[pair_of(i, j)] + pull * gap(j);
        }
        Column& x = columns_[i];
        const Column& y = other.columns_[i];
        x.m4 += y.m4 + pull * d * d * d * (1 - 3 * a * b) +
                6 * d * d * (a * a * y.m2 + b * b * x.m2) + 4 * d * (a * y.m3 - b * x.m3);
        x.m4 = std::max(x.m4, 0.0);
        x.m3 += y.m3 + pull * d * d * (a - b) + 3 * d * (a * y.m2 - b * x.m2);
        x.m2 += y.m2 + pull * d;
        std::tie(x.mean, x.residue) = detail::two_sum(x.mean, x.residue + b * d);
    }
    count_ += other.count_;
}

double CentralSums::rows_at_least(std::uint64_t least) const {
    if (count_ >= least) return static_cast<double>(count_);
    throw std::invalid_argument(std::string(count_ == 0 ? "no data" : "too few values") +
                                ": this needs at least " + std::to_string(least) + ", got " +
                                std::to_string(count_));
}

const CentralSums::Column& CentralSums::column(std::size_t i) const {
    if (i < width()) return columns_[i];
    throw std::out_of_range("the column must be less than " + std::to_string(width()) + ", got " +
                            std::to_string(i));
}

double CentralSums::product(std::size_t i, std::size_t j) const {
    const Column& last = column(std::max(i, j));
    return i == j ? last.m2 : products_[pair_of(i, j)];
}

double CentralSums::mean(std::size_t i) const {
    rows_at_least(1);
    return scaled(column(i).mean, column(i).exponent) + 0.0;
}

double CentralSums::half_offset(std::size_t i, double origin) const {
    const Column& x = column(i);
    const auto half = [&](double v) {
        return x.exponent == 0 ? v / 2 : std::ldexp(v, x.exponent - 1);
    };
    return (half(x.mean) - origin / 2) + half(x.residue);
}

double CentralSums::standard_deviation(std::size_t i) const {
    return scaled(std::sqrt(column(i).m2 / (rows_at_least(2) - 1)), column(i).exponent);
}

double CentralSums::covariance(std::size_t i, std::size_t j) const {
    return std::ldexp(product(i, j) / (rows_at_least(2) - 1),
                      column(i).exponent + column(j).exponent);
}

double CentralSums::correlation(std::size_t i, std::size_t j) const {
    rows_at_least(2);
    const double spread = std::sqrt(column(i).m2 * column(j).m2);
    return spread > 0 ? std::clamp(product(i, j) / spread, -1.0, 1.0) : NAN;
}

double CentralSums::skewness(std::size_t i) const {
    const Column& x = column(i);
    const double n = rows_at_least(2);
    return x.m2 > 0 ? x.m3 / x.m2 * std::sqrt(n / x.m2) : NAN;
}

double CentralSums::kurtosis(std::size_t i) const {
    const Column& x = column(i);
    const double n = rows_at_least(2);
    return x.m2 > 0 ? x.m4 / x.m2 * (n / x.m2) - 3 : NAN;
}

void CentralSums::write(detail::ByteWriter& out) const {
    for (const Column& x : columns_) {
        out.u32(static_cast<std::uint32_t>(x.exponent));
        for (const double field : {x.mean, x.residue, x.m2, x.m3, x.m4}) out.f64(field);
    }
    out.f64_array(products_);
}

// The limits grow with the count, and with the power by more than a gap between two means can be.
// So sums that pass still do after any more rows, and can be saved and read again.
CentralSums CentralSums::read(detail::ByteReader& in, std::size_t width, std::uint64_t count) {
    const auto within = [=](double sum, double most_a_row) {
        return std::abs(sum) <= static_cast<double>(count) * most_a_row;
    };
    const auto is_tame = [=](double square) { return within(square, 0x1p230); };
    CentralSums sums(1);
    sums.count_ = count;
    sums.columns_.resize(width);
    for (Column& x : sums.columns_) {
        x = {static_cast<std::int32_t>(in.u32()), in.f64(), in.f64(), in.f64(), in.f64(), in.f64()};
        in.require(x.exponent >= kLeastExponent && x.exponent <= kMostExponent &&
                       std::abs(x.mean) < 0x1p110 && x.mean + x.residue == x.mean && x.m2 >= 0 &&
                       x.m4 >= 0 && is_tame(x.m2) && within(x.m3, 0x1p350) && within(x.m4, 0x1p470),
                   "a moment is impossible");
    }
    sums.products_ = in.f64_array();
    in.require(sums.products_.size() == width * (width - 1) / 2 &&
                   std::ranges::all_of(sums.products_, is_tame),
               "the covariances are impossible");
    return sums;
}

}  // namespace ogive
