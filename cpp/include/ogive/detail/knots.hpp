// Observed values with their ranks, stored by column so that loops over them vectorise.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace ogive::detail {

/// An observed value. Ranks are sums of weights, and whole numbers when no weights were given.
/// Always min_through <= through and below <= max_below.
struct Knot {
    double value;
    double below;        // estimate of #{x < value}
    double through;      // estimate of #{x <= value}
    double max_below;    // #{x < value} is certainly at most this
    double min_through;  // #{x <= value} is certainly at least this
};

/// Adds the ranks that one value has in two streams.
inline Knot operator+(const Knot& a, const Knot& b) {
    return {a.value, a.below + b.below, a.through + b.through, a.max_below + b.max_below,
            a.min_through + b.min_through};
}

/// The ranks of a value in a stream of which all is known.
inline Knot certain(double below, double through) { return {0, below, through, below, through}; }

/// The estimated weight strictly between two knots.
inline double mass_between(const Knot& low, const Knot& high) { return high.below - low.through; }

/// The most weight that can lie strictly between two knots.
inline double width_between(const Knot& low, const Knot& high) {
    return high.max_below - low.min_through;
}

inline double tie_at(const Knot& knot) { return knot.through - knot.below; }

/// A fixed number of knots. New ones hold nothing until they are set.
class Knots {
public:
    explicit Knots(std::size_t n = 0) : n_(n), data_(n > 0 ? new double[5 * n] : nullptr) {}
    Knots(const Knots& other) : Knots(other.n_) {
        std::copy_n(other.data_.get(), 5 * n_, data_.get());
    }
    Knots(Knots&& other) noexcept : n_(std::exchange(other.n_, 0)), data_(std::move(other.data_)) {}
    Knots& operator=(Knots other) noexcept {
        std::swap(n_, other.n_);
        std::swap(data_, other.data_);
        return *this;
    }

    std::size_t size() const { return n_; }
    bool empty() const { return n_ == 0; }

    Knot operator[](std::size_t j) const {
        return {data_[j], data_[n_ + j], data_[2 * n_ + j], data_[3 * n_ + j], data_[4 * n_ + j]};
    }
    Knot front() const { return (*this)[0]; }
    Knot back() const { return (*this)[n_ - 1]; }

    void set(std::size_t j, const Knot& knot) {
        data_[j] = knot.value;
        data_[n_ + j] = knot.below;
        data_[2 * n_ + j] = knot.through;
        data_[3 * n_ + j] = knot.max_below;
        data_[4 * n_ + j] = knot.min_through;
    }

    std::span<const double> values() const { return column(0); }
    std::span<const double> belows() const { return column(1); }
    std::span<const double> throughs() const { return column(2); }
    std::span<const double> max_belows() const { return column(3); }
    std::span<const double> min_throughs() const { return column(4); }

private:
    std::span<const double> column(std::size_t i) const { return {data_.get() + i * n_, n_}; }

    std::size_t n_;
    std::unique_ptr<double[]> data_;
};

/// Knots at these values, with ranks of 0.
Knots unranked(std::span<const double> values);

/// A knot that is to go into the cell below knot `cell`, or after the last.
struct Newcomer {
    std::size_t cell;
    Knot knot;
};

/// Both together. The newcomers must be in order.
Knots interleaved(Knots knots, std::span<const Newcomer> newcomers);

}  // namespace ogive::detail
