#include "rolling/ranking.hpp"

#include <bit>

#include "kernels/kernels.hpp"
#include "kernels/keys.hpp"
#include "rolling/loop.hpp"

namespace ogive::detail {
namespace {

/// Sorts positions by their values. A key holds 62 bits: some of the value's, and then its
/// position. It is dressed as a normal double, since those sort faster than 64-bit integers.
struct KeySort {
    std::span<const double> values;
    const Interrupt& interrupt;
    int position_width = static_cast<int>(std::bit_width(values.size()));
    std::uint64_t position_bits = (std::uint64_t{1} << position_width) - 1;

    static std::uint64_t bits(double key) { return std::bit_cast<std::uint64_t>(key); }
    std::size_t position(double key) const { return bits(key) & position_bits; }

    /// Leaves out the first `used` bits of the value.
    double key(std::size_t at, int used) const {
        const std::uint64_t leading = kernels::ordered_key(values[at]) << used >> 2;
        return std::bit_cast<double>(((leading & ~position_bits) | at) + (std::uint64_t{1} << 61));
    }

    /// Keys that agree in their values' bits are then sorted by the next bits.
    void sort(double* keys, std::size_t n, int used) const {
        kernels::order<double>().sort(keys, n, interrupt);
        used += 62 - position_width;
        if (used >= 64) return;
        const auto agree = [&](double a, double b) { return (bits(a) ^ bits(b)) <= position_bits; };
        std::size_t unchecked = 0;
        double* const last = keys + n;
        for (double* run = keys; (run = std::adjacent_find(run, last, agree)) != last;) {
            const double first = *run;
            const double* end = std::find_if(run, last, [&](double k) { return !agree(k, first); });
            const auto length = static_cast<std::size_t>(end - run);
            for_each_index(length, interrupt,
                           [&](std::size_t i) { run[i] = key(position(run[i]), used); });
            sort(run, length, used);
            run += length;
            if ((unchecked += length) >= kCheckPeriod) unchecked = 0, interrupt.check();
        }
    }
};

}  // namespace

void Ranking::assign(std::span<const double> values, Band band, const Interrupt& interrupt) {
    const std::size_t n = values.size();
    // In one word with the shared ranks above it, which is then never empty.
    const std::uint32_t ceiling = ceiling_ = static_cast<std::uint32_t>((n + kFloor) / 64 + 1) * 64;
    double* const keys = sorted_ = key_room_.reserve(n);
    std::uint32_t* const ranks = ranks_ = rank_room_.reserve(n);
    const KeySort sorter{values, interrupt};

    std::size_t kept = 0;
    for_each_index(n, interrupt, [&](std::size_t i) {
        ranks[kept] = static_cast<std::uint32_t>(i);
        kept += int{values[i] >= band.low} & int{values[i] <= band.high};
    });
    for_each_index(kept, interrupt, [&](std::size_t i) { keys[i] = sorter.key(ranks[i], 0); });
    sorter.sort(keys, kept, 0);

    if (kept < n) {
        const double above = ceiling + 1 - 0x1p31, missing = above + 1;  // offset, to fit an int32
        for_each_index(n, interrupt, [=](std::size_t i) {
            const double x = values[i], rank = x < band.low ? -0x1p31 : x == x ? above : missing;
            ranks[i] = static_cast<std::uint32_t>(static_cast<std::int32_t>(rank)) ^ (1u << 31);
        });
    }
    for_each_index(kept, interrupt, [&](std::size_t i) {
        const std::size_t at = sorter.position(keys[i]);
        ranks[at] = static_cast<std::uint32_t>(kFloor + 1 + i);
        keys[i] = values[at];
    });
}

}  // namespace ogive::detail
