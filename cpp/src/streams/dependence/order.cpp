#include "ogive/detail/order.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <tuple>

#include "common/bits.hpp"
#include "common/bytes.hpp"
#include "common/special.hpp"
#include "kernels/elementwise.hpp"
#include "kernels/prelude.hpp"

namespace ogive::detail {
namespace {

constexpr std::size_t kGroup = 8;
constexpr std::size_t kLeastGroups = 4;

/// Fewer events than this say nothing about their order.
constexpr double kLeastEvents = 3;

/// An excess of less than this share matters to no interval, however sure it is.
constexpr double kLeastExcess = 0.05;

bool is_tame(const Dispersion& d) {
    return std::ranges::all_of(std::array{d.statistic, d.mean, d.variance, d.third},
                               [](double field) { return field >= 0 && field < 1e15; });
}

/// The sum of the groups' counts, and that of their squares.
template <class Predicate>
std::pair<double, double> group_counts(std::span<const double> values, Predicate counts) {
    return kernels::widely([=] {
        std::array<std::uint8_t, Dispersion::kMostNeighbours> flags;
        for (std::size_t i = 0; i < values.size(); ++i) flags[i] = counts(values[i]);
        std::uint64_t sum = 0, squares = 0;
        for (std::size_t i = 0; i < values.size(); i += kGroup) {
            std::uint64_t word;
            std::copy_n(&flags[i], kGroup, reinterpret_cast<std::uint8_t*>(&word));
            const std::uint64_t count = word * 0x0101010101010101 >> 56;  // adds its bytes
            sum += count;
            squares += count * count;
        }
        return std::pair(static_cast<double>(sum), static_cast<double>(squares));
    });
}

/// The middle value is the median of a sample of this size, whose value i lies in this row of n.
constexpr std::size_t kSample = 15;
std::size_t sampled_row(std::size_t i, std::size_t n) { return (2 * i + 1) * n / (2 * kSample); }

/// How many of n values go into groups: none, if they are too few.
std::size_t grouped(std::size_t n) {
    return n < kLeastGroups * kGroup ? 0
                                     : std::min(n, Dispersion::kMostNeighbours) / kGroup * kGroup;
}

/// From the group_counts of n values above the middle, and a function for those below it.
template <class Below>
Dispersion of_counts(double n, std::pair<double, double> above, Below count_below) {
    auto [sum, squares] = above;
    if (sum < n / 8) {  // the middle is tied with the top
        const auto below = count_below();
        if (below.first > sum) std::tie(sum, squares) = below;
    }
    const double groups = n / kGroup, events = sum * (n - sum) / n;
    if (events == 0) return {};
    return Dispersion::of_groups((squares - sum * sum / groups) / kGroup / (events / (n - 1)),
                                 groups, events);
}

using Strip = std::array<double, Dispersion::kStrip>;

/// Without a branch: each pass of a bubble sort carries off the greatest value that is left.
Strip strip_middles(const double* rows, std::size_t n, std::size_t stride) {
    return kernels::widely([=] {
        Strip sample[kSample];
        for (std::size_t k = 0; k < kSample; ++k) {
            std::copy_n(rows + sampled_row(k, n) * stride, sample[k].size(), sample[k].begin());
        }
        for (std::size_t last = kSample - 1; last >= kSample / 2; --last) {
            for (std::size_t k = 0; k < last; ++k) {
                OGIVE_KEEP_LOOP
                for (std::size_t i = 0; i < Dispersion::kStrip; ++i) {
                    const double a = sample[k][i], b = sample[k + 1][i];
                    sample[k][i] = a < b ? a : b;
                    sample[k + 1][i] = b < a ? a : b;
                }
            }
        }
        return sample[kSample / 2];
    });
}

/// The group_counts of each column's values that compare so with its middle.
template <class Compare>
std::pair<Strip, Strip> strip_counts(const double* rows, std::size_t n, std::size_t stride,
                                     const Strip& middle, Compare compare) {
    return kernels::widely([=] {
        Strip sum{}, squares{};
        for (std::size_t first = 0; first < n; first += kGroup) {
            OGIVE_KEEP_LOOP
            for (std::size_t i = 0; i < sum.size(); ++i) {
                double count = 0;
                for (std::size_t k = 0; k < kGroup; ++k) {
                    count += compare(rows[(first + k) * stride + i], middle[i]) ? 1.0 : 0.0;
                }
                sum[i] += count;
                squares[i] += count * count;
            }
        }
        return std::pair(sum, squares);
    });
}

}  // namespace

Trend Trend::unknown() {
    Trend trend;
    trend.rising_ = trend.falling_ = false;
    return trend;
}

template <class T>
void Trend::add(std::span<const T> values) {
    constexpr std::size_t block = 256;
    for (; !values.empty() && possible(); values = values.subspan(std::min(block, values.size()))) {
        const auto part = values.first(std::min(block, values.size()));
        const auto in_order = [&](auto compare) {
            return kernels::widely([=] {
                std::size_t pairs = 1;
                for (std::size_t i = 1; i < part.size(); ++i)
                    pairs += compare(part[i - 1], part[i]);
                return pairs == part.size();
            });
        };
        const bool plain = part.size() > 8 && (rising_ ? in_order(std::less_equal<T>())
                                                       : in_order(std::greater_equal<T>()));
        const std::size_t stride = plain ? part.size() - 1 : 1;
        for (std::size_t i = 0; i < part.size() && possible(); i += stride) add(double{part[i]});
    }
}
template void Trend::add(std::span<const double>);
template void Trend::add(std::span<const float>);

void Trend::append(const Trend& later) {
    add(later.first_);
    add(later.last_);
    rising_ &= later.rising_;
    falling_ &= later.falling_;
}

void Trend::write(BitWriter& out) const {
    const bool started = possible() && !std::isnan(first_);
    out.bits(static_cast<std::uint64_t>(rising_ | falling_ << 1 | started << 2), 3);
    if (!started) return;
    out.real(first_);
    out.real(last_);
}

Trend Trend::read(BitReader& in) {
    const auto bits = static_cast<int>(in.bits(3));
    Trend trend = bits == 0 ? unknown() : Trend();
    if (bits > 4) {
        const double first = in.real(), last = in.real();
        ByteReader::require(!std::isnan(first) && !std::isnan(last), "the trend is impossible");
        trend.add(first);
        trend.add(last);
    }
    ByteReader::require(bits == (trend.rising_ | trend.falling_ << 1 | (bits > 4) << 2),
                        "the trend is impossible");
    return trend;
}

// The cumulants of Pearson's statistic for so many events among equal groups (Haldane 1937), but
// for the variance's factor 1 - 1 / events, which is left out to be safe.
Dispersion Dispersion::of_groups(double statistic, double groups, double events) {
    const double freedom = groups - 1;
    if (!(events >= kLeastEvents && freedom >= 1)) return {};
    return {statistic, freedom, 2 * freedom,
            freedom * (8 + 4 * std::max(groups - 8, 0.0) / events)};
}

Dispersion Dispersion::of_neighbours(std::span<const double> values) {
    values = values.first(grouped(values.size()));
    if (values.empty()) return {};
    std::array<double, kSample> sample;
    for (std::size_t i = 0; i < kSample; ++i) sample[i] = values[sampled_row(i, values.size())];
    std::ranges::nth_element(sample, sample.begin() + kSample / 2);
    const double middle = sample[kSample / 2];
    return of_counts(static_cast<double>(values.size()),
                     group_counts(values, [=](double x) { return x > middle; }),
                     [&] { return group_counts(values, [=](double x) { return x < middle; }); });
}

std::array<Dispersion, Dispersion::kStrip> Dispersion::of_neighbours(const double* rows,
                                                                     std::size_t n,
                                                                     std::size_t stride) {
    std::array<Dispersion, kStrip> result;
    if ((n = grouped(n)) == 0) return result;
    const Strip middle = strip_middles(rows, n, stride);
    const auto above = strip_counts(rows, n, stride, middle, std::greater());
    std::optional<std::pair<Strip, Strip>> below;
    for (std::size_t i = 0; i < kStrip; ++i) {
        result[i] = of_counts(static_cast<double>(n), {above.first[i], above.second[i]}, [&] {
            if (!below) below = strip_counts(rows, n, stride, middle, std::less());
            return std::pair(below->first[i], below->second[i]);
        });
    }
    return result;
}

Dispersion& Dispersion::operator+=(const Dispersion& other) {
    const Dispersion sum{statistic + other.statistic, mean + other.mean, variance + other.variance,
                         third + other.third};
    if (is_tame(sum)) *this = sum;
    return *this;
}

// By the shifted gamma distribution with the same three cumulants.
double Dispersion::chance() const {
    const double excess = statistic - mean;
    if (!(variance > 0 && excess > kLeastExcess * mean && excess * excess > variance)) return 1;
    const double scale = third / (2 * variance), shape = variance / (scale * scale);
    return gamma_tail(shape, shape + excess / scale);
}

void Dispersion::write(BitWriter& out) const {
    for (const double field : {statistic, mean, variance, third}) out.real(field);
}

Dispersion Dispersion::read(BitReader& in) {
    const Dispersion read{in.real(), in.real(), in.real(), in.real()};
    ByteReader::require(is_tame(read), "the neighbours' dispersion is impossible");
    return read;
}

}  // namespace ogive::detail
