// IQAgent's summary of a stream, and the steps that revise it. docs/design.md has the design.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "ogive/detail/knots.hpp"

namespace ogive::detail {

/// Knots in increasing order of value, and what their ranks are measured in. The least and greatest
/// values are knots, as are the least and greatest finite ones. A cell is the open interval between
/// two neighbours, and has the index of the upper one.
struct Summary {
    Knots knots{};
    std::uint64_t count = 0;
    bool whole = true;       // ranks are whole numbers, small enough that their sums are exact
    double threshold = 0;    // the cost that a knot must save to stay, as of the last prune
    double uncertainty = 0;  // of a rank, on average, as of the last merge

    double total() const { return knots.empty() ? 0 : knots.back().through; }
    double per_weight() const { return 1 / std::max(total(), 1e-300); }

    /// Whether every value seen is a knot, and every rank is certain.
    bool exact() const {
        for (std::size_t j = 0; j < knots.size(); ++j) {
            if (knots[j].max_below != (j == 0 ? 0 : knots[j - 1].min_through)) return false;
        }
        return true;
    }
};

/// Counts from here on are no longer kept as whole numbers.
inline constexpr std::uint64_t kMaxWhole = std::uint64_t{1} << 52;
inline constexpr std::int32_t kMaxRoom = INT32_MAX;

/// Adds counts by slot, or none if `counted` is empty. Their places within cells are unknown.
Summary with_counts(const Summary& summary, std::span<const std::int32_t> counted);

/// What has arrived since a summary was made.
struct Arrivals {
    std::span<const std::int32_t> counted;  // by slot; empty for none
    std::span<const double> values;         // those not counted, sorted
    std::span<const double> weights;        // of `values`; empty if all are 1
};

/// Adds the arrivals, making knots of the values that may be worth one. Old knots get exact counts.
/// The result may have more than `size` knots.
Summary absorb(const Summary& summary, const Arrivals& arrivals, std::size_t size);

/// The summary of two streams together. The result may have more than `size` knots.
Summary combine(Summary first, Summary second, std::size_t size);

/// Adds to each knot the ranks of its value in a summary, given the number of that one's knots
/// below it.
void add_ranks(Knots& to, const Summary& summary, std::span<const std::size_t> cells);

/// The mean over all the weight of its cell's width, with or without the cell's own mass.
double mean_width(const Summary& summary, bool with_mass);

/// If there are more than `size` knots, drops those missed least and, unless this is `final`, a few
/// more to leave headroom.
void prune(Summary& summary, std::size_t size, bool final = false);

/// Each knot and each cell is a slot in which values are counted. Cells 0 and knots.size() lie
/// outside the knots.
inline std::size_t knot_slot(std::size_t j) { return 2 * j; }
inline std::size_t cell_slot(std::size_t j) { return 2 * j + 1; }

/// The sum of two counts of one slot. Throws if either is impossible.
inline std::int32_t add_counts(std::int32_t a, std::int32_t b) {
    if (a < 0 || b < 0 || b > kMaxRoom - a) throw std::overflow_error("a slot's count overflows");
    return a + b;
}

/// How many values each slot may count unseen. `peer_weight` is the weight of other summaries that
/// this one will be merged with, whose standard errors are then the ones that matter.
std::vector<std::int32_t> grant_room(const Summary& summary, std::size_t size,
                                     double peer_weight = 0);

}  // namespace ogive::detail
