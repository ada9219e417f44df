#include "streams/iq/rounding.hpp"

#include "streams/iq/cell.hpp"

namespace ogive::detail {
namespace {

/// The significant bits in a cell's length, and in the distance from a rank to its limit.
constexpr int kLengthBits = 4, kLimitBits = 3;

/// A knot moves by at most this share of either of its cells.
constexpr double kMostMove = 0.125;

/// In standard errors: the most that a rank is rounded by, and the greatest tie that may move.
constexpr double kMostRankError = 0.06, kMostMovedTie = 0.05;

/// The nearest number with so few significant bits, or the next one up.
std::uint64_t shortened(std::uint64_t x, int bits, bool up = false) {
    const int dropped = static_cast<int>(std::bit_width(x)) - bits;
    if (dropped <= 0) return x;
    const std::uint64_t unit = std::uint64_t{1} << dropped;
    const std::uint64_t near = (x + (up ? unit - 1 : unit / 2)) >> dropped << dropped;
    return near > 0 ? near : x;  // unless that overflows
}

/// Steps along a scale, in multiples of a divisor.
struct Stepper {
    Scale scale;
    std::uint64_t divisor;
    int bits;

    /// A number from `least` to `most`, near `to`, that lies a step of few bits above `from`; or
    /// `to`.
    double step(double from, double to, double least, double most) const {
        const std::uint64_t start = scale.integer(from);
        const std::uint64_t length = (scale.integer(to) - start) / divisor;
        for (int kept = bits; kept < 64; kept += 3) {
            const double near = scale.value(start + shortened(length, kept) * divisor);
            if (least <= near && near <= most) return near;
        }
        return to;
    }

    /// A limit at least as far from its rank as it was.
    double loosened(double rank, double limit) const {
        const std::uint64_t from = scale.integer(rank), to = scale.integer(limit);
        const double far =
            scale.value(limit > rank ? from + shortened(to - from, kLimitBits, true)
                                     : from - shortened(from - to, kLimitBits, true));
        return (limit > rank ? far >= limit : far <= limit) ? far : limit;
    }
};

Stepper value_stepper(std::span<const double> values) {
    const Scale scale = Scale::of({values});
    std::vector<std::uint64_t> lengths;
    for (std::size_t j = 1; j < values.size(); ++j)
        lengths.push_back(scale.integer(values[j]) - scale.integer(values[j - 1]));
    return {scale, std::max<std::uint64_t>(common_divisor(lengths), 1), kLengthBits};
}

/// The knot at a value near its own, with the ranks that `fine` has there.
Knot moved(const Knot& knot, double value, const Distribution& fine) {
    double rank = fine.cdf(value) * fine.total_weight();
    if (fine.summary().whole) rank = round_whole(rank);
    const double shift =
        value > knot.value ? std::max(rank - knot.through, 0.0) : std::min(rank - knot.below, 0.0);
    const auto [least, most] = fine.rank_limits(value);
    return {value, knot.below + shift, knot.through + shift, most, least};
}

}  // namespace

Summary rounded(Summary coarse, const Distribution& fine) {
    const Knots old = coarse.knots;
    Knots& knots = coarse.knots;
    const std::size_t n = old.size();
    if (n < 4) return coarse;
    const double total = coarse.total(), count = static_cast<double>(coarse.count);

    // A cell in the middle has 2.6 / n of the weight, where a standard error is 0.5 / sqrt(count).
    const double finest = 2.6 / 0.5 * std::sqrt(count) / (kMostRankError * static_cast<double>(n));
    const Stepper ranks{coarse.whole ? rank_scale(old) : Scale::bits(), 1,
                        std::max(std::ilogb(finest) + 1, 3)};
    const Stepper values = value_stepper(old.values());
    const bool may_move = values.scale.is_decimal() || !fine.has_lattice();
    std::vector<bool> is_edge(n, false);
    for (const std::size_t j : gaps_in(coarse)) is_edge[j - 1] = is_edge[j] = true;

    const std::size_t first = std::isinf(old.front().value) ? 2 : 1;
    const std::size_t last = n - (std::isinf(old.back().value) ? 2 : 1);
    for (std::size_t j = first; j < last; ++j) {
        const Knot low = knots[j - 1], high = old[j + 1];
        Knot knot = old[j];
        const double p = (knot.below / total + knot.through / total) / 2;
        const double error = total * std::sqrt(p * (1 - p) / count);
        const bool is_light = tie_at(knot) <= std::max(1.5 * total / count, kMostMovedTie * error);
        if (may_move && is_light && !is_edge[j]) {
            const double reach =
                2 * kMostMove *
                std::min(knot.value / 2 - low.value / 2, high.value / 2 - knot.value / 2);
            const double value =
                values.step(low.value, knot.value, knot.value - reach, knot.value + reach);
            const Knot there = moved(knot, value, fine);
            const bool fits = low.value < value && value < high.value &&
                              low.through <= there.below && there.through <= high.below;
            if (value != knot.value && fits) knot = there;
        }

        // An empty cell stays empty, and no rank passes the next knot's.
        const double slack = mass_between(old[j], high) > 0 ? kMostRankError * error : 0;
        const double below =
            ranks.step(low.through, knot.below, std::max(knot.below - slack, low.through),
                       knot.below + std::min(slack, high.below - knot.through));
        double through = std::min(knot.through + (below - knot.below), high.below);
        if (!coarse.whole) {
            const double room = std::min(slack, tie_at(knot) / 8);
            through =
                ranks.step(below, through, through - room, std::min(through + room, high.below));
        }
        if (below <= through) knot.below = below, knot.through = through;
        knot.max_below = ranks.loosened(knot.below, std::max(knot.max_below, knot.below));
        knot.min_through = ranks.loosened(knot.through, std::min(knot.min_through, knot.through));
        knot.min_through = std::max(knot.min_through, low.min_through);
        knots.set(j, knot);
    }

    // A neighbour's limit holds too, and taking the tighter keeps them in order.
    for (std::size_t j = last; j-- > first;) {
        Knot knot = knots[j];
        knot.max_below = std::min(knot.max_below, knots[j + 1].max_below);
        knots.set(j, knot);
    }
    return coarse;
}

}  // namespace ogive::detail
