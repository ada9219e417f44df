// From decimal digits and an exponent to the nearest double, by one multiplication.
//
// The idea is Eisel and Lemire's (Lemire 2021): 64 bits of the power of ten nearly always decide
// the rounding. Where they do not, this says so and leaves the number to a slower way.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include "common/arithmetic.hpp"

namespace ogive::detail {

inline constexpr int kMostPowerOfTen = 131;

/// At least bits * 2^exponent, and at most slightly over one unit of `bits` more.
struct PowerOfTen {
    std::uint64_t bits;
    int exponent;
};

/// Multiplies or divides by ten over and over, in 160 bits that are always rounded down.
constexpr auto powers_of_ten() {
    std::array<PowerOfTen, 2 * kMostPowerOfTen + 1> powers{};
    for (const int step : {1, -1}) {
        std::array<std::uint64_t, 5> limbs{1u << 31};  // of 32 bits, the highest first
        int exponent = -63;
        const auto multiply = [&](std::uint64_t factor) {
            for (std::uint64_t i = 4, carry = 0; i < 5; --i) {
                limbs[i] = limbs[i] * factor + carry;
                carry = limbs[i] >> 32;
                if (i > 0) limbs[i] &= 0xffffffff;
            }
        };
        const auto divide = [&](std::uint64_t divisor) {
            std::uint64_t rest = 0;
            for (std::uint64_t& limb : limbs) {
                const std::uint64_t whole = (rest << 32) + limb;
                limb = whole / divisor;
                rest = whole % divisor;
            }
        };
        for (int n = 0; n <= kMostPowerOfTen; ++n) {
            powers[kMostPowerOfTen + step * n] = {limbs[0] << 32 | limbs[1], exponent};
            step > 0 ? multiply(10) : divide(10);
            for (; limbs[0] >> 32 != 0; ++exponent) divide(2);
            for (; limbs[0] >> 31 == 0; --exponent) multiply(2);
        }
    }
    return powers;
}

/// Sets `value` to digits * 10^power with a sign, and says whether that is certainly the nearest
/// double. The power must be within kMostPowerOfTen.
inline bool round_decimal(std::uint64_t digits, int power, bool negative, double& value) {
    static constexpr auto kPowers = powers_of_ten();
    const auto [bits, exponent] = kPowers[static_cast<std::size_t>(kMostPowerOfTen + power)];
    const int zeros = std::countl_zero(digits | 1);
    // The true product lies between `least` and 2 more. If both round alike, so does it.
    const auto least = static_cast<std::int64_t>(high_product(digits << zeros, bits) >> 1);
    const auto rounded = static_cast<double>(least);
    const auto scale = static_cast<std::uint64_t>(1023 + exponent + 65 - zeros);
    value = rounded * std::bit_cast<double>(scale << 52 | std::uint64_t{negative} << 63);
    return rounded == static_cast<double>(least + 2 * (digits != 0));
}

}  // namespace ogive::detail
