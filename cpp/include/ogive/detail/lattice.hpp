// Recognising rounded data, such as counts or prices in cents.
#pragma once

#include <span>

namespace ogive::detail {

/// The evenly spaced grid on which all the knots lie, if there is one. Values between knots are
/// then taken to lie on it too, so that an estimate lands on a tied value rather than beside it.
class Lattice {
public:
    Lattice() = default;
    explicit Lattice(std::span<const double> knots);

    bool exists() const { return stride_ != 0; }

    /// Whether there is a grid between two knots' values. Far out, floating point is coarser than
    /// it.
    bool covers(double low, double high) const {
        return stride_ != 0 && -low < kMaxIndex && high < kMaxIndex;
    }

    /// The number of grid points strictly between two knots' values.
    double points_between(double low, double high) const;

    /// The grid point that comes `steps` after a knot's value.
    double point_after(double value, double steps) const;

private:
    static constexpr double kMaxIndex = 0x1p50;

    double index_of(double value) const;
    double point(double index) const;
    bool holds(std::span<const double> knots) const;

    // Point i is i * stride_ * factor_ / divisor_, rounded as the data were. An estimate that is
    // one bit off misses the tie, so each usual way of computing a grid is tried in turn.
    double stride_ = 0;
    double factor_ = 1;
    double divisor_ = 1;
    bool single_ = false;  // rounded to float32
};

}  // namespace ogive::detail
