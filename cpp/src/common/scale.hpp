// Doubles as integers of the same order, with nothing lost.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <span>

#include "common/bits.hpp"

namespace ogive::detail {

/// Whole numbers and decimals become small integers, and any other doubles their bits. The integers
/// are in two's complement, so that differences of them wrap safely.
class Scale {
public:
    /// The coarsest that holds every value of these columns, none of which is NaN.
    static Scale of(std::initializer_list<std::span<const double>> columns);

    static Scale bits() { return Scale(0); }

    bool is_decimal() const { return code_ > 0; }

    /// For a value that is not on the scale, that of the nearest.
    std::uint64_t integer(double value) const {
        if (is_decimal()) return static_cast<std::uint64_t>(std::llrint(value * power_));
        const auto magnitude = std::bit_cast<std::uint64_t>(std::abs(value));
        return value < 0 ? 0 - magnitude : magnitude;
    }

    double value(std::uint64_t integer) const {
        const auto with_sign = static_cast<std::int64_t>(integer);
        if (!is_decimal()) {
            return with_sign < 0 ? -std::bit_cast<double>(0 - integer) + 0.0
                                 : std::bit_cast<double>(integer);
        }
        const auto whole = static_cast<double>(with_sign);
        return code_ % 2 == 1 ? whole / power_ : whole * (1 / power_);
    }

    void write(BitWriter& out) const { out.number(code_); }
    static Scale read(BitReader& in) { return Scale(in.number(kLastCode, "a scale is unknown")); }

private:
    // 0 is for bits. With d decimals, 2 d + 1 divides by 10^d, and 2 d + 2 multiplies by its
    // reciprocal.
    static constexpr std::uint64_t kLastCode = 20;

    explicit Scale(std::uint64_t code) : code_(code) {
        for (; code > 2; code -= 2) power_ *= 10;
    }

    std::uint64_t code_;
    double power_ = 1;
};

inline Scale Scale::of(std::initializer_list<std::span<const double>> columns) {
    const auto holds = [&](const Scale& scale) {
        for (const auto column : columns) {
            for (const double x : column) {
                if (!(std::abs(x) * scale.power_ < 0x1p62) || scale.value(scale.integer(x)) != x)
                    return false;
            }
        }
        return true;
    };
    for (std::uint64_t code = 1; code <= kLastCode; ++code) {
        if (holds(Scale(code))) return Scale(code);
    }
    return bits();
}

}  // namespace ogive::detail
