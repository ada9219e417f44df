// The linear congruential generator, to reproduce old streams. Nothing else draws from it.
#pragma once

#include <cstdint>
#include <span>

namespace ogive {

/// The map x -> (a x + c) mod m, where an m of 0 stands for 2^64. No product overflows.
class AffineMap {
public:
    /// Throws std::invalid_argument unless a and c are below m.
    AffineMap(std::uint64_t a, std::uint64_t c, std::uint64_t m);

    /// For x below m.
    std::uint64_t operator()(std::uint64_t x) const;

    /// The map applied k times, by squaring. `k` is in bytes, the most significant first.
    AffineMap power(std::span<const std::uint8_t> k) const;

    /// Writes the states that follow x.
    void iterate(std::uint64_t x, std::span<std::uint64_t> states) const;

private:
    AffineMap after(const AffineMap& first) const;

    std::uint64_t a_, c_, m_;
};

}  // namespace ogive
