// The small things that both records of batches keep about the order of a stream.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "ogive/detail/forward.hpp"

namespace ogive::detail {

/// A record joins neighbouring batches rather than keep more.
inline constexpr std::size_t kMostBatches = 60;

/// A new batch is about this many times shorter than the stream so far.
inline constexpr std::uint64_t kBatchesPerStream = 48;

/// Whether the values so far are sorted. NaNs are passed over.
class Trend {
public:
    /// Of values whose order is not known.
    static Trend unknown();

    void add(double value) {
        if (!possible() || std::isnan(value)) return;
        if (std::isnan(first_)) first_ = value + 0.0;
        rising_ &= !(value < last_);
        falling_ &= !(value > last_);
        last_ = value + 0.0;
    }
    template <class T>
    void add(std::span<const T> values);
    void append(const Trend& later);

    /// Whether they are sorted so far, or all equal.
    bool possible() const { return rising_ || falling_; }
    bool rising() const { return rising_; }
    bool sorted() const { return rising_ != falling_; }

    void write(BitWriter& out) const;
    static Trend read(BitReader& in);

private:
    double first_ = NAN, last_ = NAN;  // mean nothing once the values are not sorted
    bool rising_ = true, falling_ = true;
};

/// A chi-square statistic of how much groups of values differ, with its first three cumulants for
/// values in random order. Those of separate stretches of a stream add.
struct Dispersion {
    /// Only so many of a stream's first values go into `of_neighbours`.
    static constexpr std::size_t kMostNeighbours = 4096;

    double statistic = 0, mean = 0, variance = 0, third = 0;

    /// For groups of equal length. `events` is about how many values make up the variance.
    static Dispersion of_groups(double statistic, double groups, double events);

    /// Of the numbers of values above the median in groups of 8. This sees the short dependence
    /// that a few dozen long batches cannot tell from chance.
    static Dispersion of_neighbours(std::span<const double> values);

    /// The same for each of kStrip columns, in n rows that lie `stride` apart.
    static constexpr std::size_t kStrip = 8;
    static std::array<Dispersion, kStrip> of_neighbours(const double* rows, std::size_t n,
                                                        std::size_t stride);

    Dispersion& operator+=(const Dispersion& other);

    /// The chance of so large a statistic, or 1 where it is plainly ordinary.
    double chance() const;

    void write(BitWriter& out) const;
    static Dispersion read(BitReader& in);
};

}  // namespace ogive::detail
