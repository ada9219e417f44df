#include "streams/iq/slot_index.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "common/bucket_map.hpp"
#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "kernels/keys.hpp"

namespace ogive::detail {
namespace {

using kernels::BucketMap;

constexpr std::size_t kBucketsPerKnot = 10;  // at most; more would leave the first-level cache

// In steps of the quick search: what a value costs in a bucket that needs one more step, or
// several.
constexpr double kNearMissCost = 16;
constexpr double kMissCost = 60;

// The same with no search: for every value, and for one that is tied or in a crowded bucket.
constexpr double kCarryCost = -1;
constexpr double kCarryMissCost = 40;

/// The search that costs least, given each knot's place and a last one beyond them all.
int best_steps(const Summary& summary, std::span<const std::uint32_t> places, int shift) {
    const auto& knots = summary.knots;
    std::array<double, 18> weight_by_steps{};
    double tied = 0;
    for (std::size_t first = 0, j = 1; j <= knots.size(); ++j) {
        tied += tie_at(knots[j - 1]) - 1;
        const std::uint32_t gap = (places[j] >> shift) - (places[first] >> shift);
        if (gap == 0) continue;
        if (j - first > 1) {
            // Its knots and the cells between them, and its share of the next cell.
            const double beyond = j < knots.size() ? mass_between(knots[j - 1], knots[j]) : 0;
            weight_by_steps[std::bit_width(j - first)] +=
                knots[j - 1].through - knots[first].below + beyond / gap;
        }
        first = j;
    }

    int best = 0;
    double least = INFINITY;
    double far = 0;
    for (int steps = 16; steps >= 1; --steps) {
        const double near = weight_by_steps[steps + 1];
        const double cost = steps + (kNearMissCost * near + kMissCost * far) / summary.total();
        if (steps <= kernels::kMaxSearchSteps && cost < least) least = cost, best = steps;
        far += near;
    }
    return kCarryCost + kCarryMissCost * (far + tied) / summary.total() < least ? 0 : best;
}

}  // namespace

std::size_t find_slot(const Knots& knots, double value) {
    if (knots.empty() || value < knots.front().value) return cell_slot(0);
    if (value > knots.back().value) return cell_slot(knots.size());
    const std::size_t j = count_below(knots.values(), value);
    return value < knots[j].value ? cell_slot(j) : knot_slot(j);
}

SlotIndex::SlotIndex(const Summary& summary) : n_knots_(summary.knots.size()) {
    const auto& knots = summary.knots;
    const BucketMap map =
        fit_bucket_map(summary, std::max<std::size_t>(kBucketsPerKnot * n_knots_, 64));
    map_ = {map.center, map.scale, map.low, map.high, map.shift};
    const std::size_t buckets = bucket_count(map);

    std::vector<std::uint32_t> places(n_knots_ + 1,
                                      static_cast<std::uint32_t>(buckets << map.shift));
    const auto values = knots.values();
    kernels::elementwise(
        0, n_knots_, [&, map](std::size_t j) { places[j] = kernels::place_of(values[j], map); });
    steps_ = best_steps(summary, places, map.shift);

    // Runs are short, so each is written in whole chunks and its surplus overwritten by the next.
    constexpr std::size_t chunk = 16;
    const int knot_shift = steps_ == 0 ? kernels::kKnotShift : 0;
    buckets_.resize(buckets + 1 + chunk);
    for (std::size_t j = 0, filled = 0; j <= n_knots_; ++j) {
        const std::size_t bucket = places[j] >> map.shift;
        const bool first_in_bucket = filled <= bucket;
        do {
            std::fill_n(&buckets_[filled], chunk, static_cast<std::uint32_t>(j << knot_shift));
        } while ((filled += chunk) <= bucket);
        filled = bucket + 1;
        if (steps_ > 0) continue;
        const std::uint32_t rest = (1u << knot_shift) - kernels::fraction_of(places[j], map.shift);
        buckets_[bucket] = static_cast<std::uint32_t>(first_in_bucket ? j << knot_shift | rest
                                                                      : n_knots_ << knot_shift);
    }

    keys_.assign(n_knots_ + 3 + (std::size_t{1} << steps_), UINT64_MAX);
    kernels::elementwise(0, n_knots_,
                         [&](std::size_t j) { keys_[j] = kernels::ordered_key(values[j]); });
}

kernels::SlotTable SlotIndex::table() const {
    const BucketMap map{map_.center, map_.scale, map_.low, map_.high, map_.shift};
    return {map, buckets_.data(), keys_.data(), n_knots_, steps_};
}

std::size_t SlotIndex::memory() const {
    return buckets_.capacity() * sizeof(std::uint32_t) + keys_.capacity() * sizeof(std::uint64_t);
}

}  // namespace ogive::detail
