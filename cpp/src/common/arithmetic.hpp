// Exact sums and products, and the constant that spreads bits.
#pragma once

#include <cstdint>
#include <utility>

namespace ogive::detail {

/// 2^64 over the golden ratio. Its multiples lie as evenly as any can, and it is odd.
inline constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;

/// The rounded sum, and what rounding took from it (Knuth's two-sum).
inline std::pair<double, double> two_sum(double a, double b) {
    const double sum = a + b;
    const double from_b = sum - a;
    return {sum, (a - (sum - from_b)) + (b - from_b)};
}

#if defined(__SIZEOF_INT128__) && !defined(OGIVE_PORTABLE)
__extension__ using Wide = unsigned __int128;

/// The top 64 bits of a b.
inline std::uint64_t high_product(std::uint64_t a, std::uint64_t b) {
    return static_cast<std::uint64_t>(Wide{a} * b >> 64);
}

/// (a x + c) mod m, for operands below m.
inline std::uint64_t wide_multiply_add(std::uint64_t a, std::uint64_t x, std::uint64_t c,
                                       std::uint64_t m) {
    return static_cast<std::uint64_t>((Wide{a} * x + c) % m);
}
#else
inline std::uint64_t high_product(std::uint64_t a, std::uint64_t b) {
    constexpr std::uint64_t low = 0xffffffff;
    const std::uint64_t first = (a >> 32) * (b & low) + ((a & low) * (b & low) >> 32);
    const std::uint64_t second = (a & low) * (b >> 32) + (first & low);
    return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

inline std::uint64_t wide_multiply_add(std::uint64_t a, std::uint64_t x, std::uint64_t c,
                                       std::uint64_t m) {
    const auto add = [=](std::uint64_t u, std::uint64_t v) {
        return u >= m - v ? u - (m - v) : u + v;
    };
    for (; a > 0; a >>= 1, x = add(x, x)) c = a & 1 ? add(c, x) : c;
    return c;
}
#endif

}  // namespace ogive::detail
