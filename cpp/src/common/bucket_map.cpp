#include "common/bucket_map.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/keys.hpp"

namespace ogive::detail {

using kernels::BucketMap;

namespace {

/// Knots are ignored while less than this share of the weight lies beyond them.
constexpr double kNegligibleShare = 1.0 / 4096;

/// A map's crowding is judged from about this many places, which keeps fitting it cheap.
constexpr std::size_t kSamples = 24;

/// The map is linear over the knots within a third, or a sixteenth, of their number from its
/// centre.
constexpr std::size_t kFarReach = 3, kNearReach = 16;

/// Fits the buckets around the knots, with a spare one at each end.
BucketMap fit_map(std::span<const double> knots, double center, double reach, std::size_t buckets) {
    BucketMap map{center, std::clamp(1 / reach, 1e-300, 1e300), 0, 0, 0};
    constexpr std::int32_t limit = 0x30000000;  // well short of the levels of infinity and NaN
    const auto level = [&](double knot) {
        return std::clamp(kernels::level_of(knot, center, map.scale), -limit, limit);
    };
    const std::int32_t low = level(knots.front());
    const std::int32_t high = level(knots.back());
    map.shift = static_cast<int>(std::bit_width(static_cast<std::size_t>(high - low) / buckets));
    map.shift = std::max(map.shift, 1);
    map.low = low - (1 << map.shift);
    map.high = high + (1 << map.shift);
    return map;
}

/// Roughly the search steps that the map leaves, summed over a sample of cells by weight.
double crowding(std::span<const double> knots, std::span<const double> ranks,
                const BucketMap& map) {
    constexpr std::size_t span = 4;
    const auto level = [&](std::size_t j) {
        return std::int64_t{kernels::level_of(knots[j], map.center, map.scale)};
    };
    double sum = 0;
    for (std::size_t j = 0; j + span < knots.size(); j += knots.size() / kSamples + 1) {
        const auto gap = static_cast<std::uint64_t>(level(j + span) - level(j));
        // Knots lie fairly evenly, so two seldom share a bucket until buckets are nearly full. From
        // there the steps go as the log of the knots in a bucket.
        const double full = static_cast<double>(span << map.shift) / static_cast<double>(gap + 1);
        const double square = std::min(full * full, 1.0);
        const int steps = map.shift + 3 - static_cast<int>(std::bit_width(gap));
        sum += (ranks[j + span] - ranks[j]) * (2 * square * square + std::max(steps, 0));
    }
    return sum;
}

/// The knot around which the others lie closest.
std::size_t densest(std::span<const double> knots) {
    constexpr std::size_t span = 8;
    std::size_t best = 0;
    double least = INFINITY;
    for (std::size_t j = 0; j + span < knots.size(); j += span) {
        const double length = knots[j + span] - knots[j];
        if (length < least) least = length, best = j + span / 2;
    }
    return best;
}

}  // namespace

// Tries the map's centre at the middle, both ends and the mode, each with a near and a far reach.
BucketMap fit_bucket_map(const Summary& summary, std::size_t buckets) {
    const Knots& all = summary.knots;
    const double negligible = summary.total() * kNegligibleShare;
    std::size_t first = 0, top = all.size() - 1;
    while (first < top && (std::isinf(all[first].value) || all[first + 1].below < negligible)) {
        ++first;
    }
    while (first < top &&
           (std::isinf(all[top].value) || summary.total() - all[top - 1].through < negligible)) {
        --top;
    }
    const auto knots = all.values().subspan(first, top + 1 - first);
    const std::size_t last = knots.size() - 1;
    if (std::isinf(knots[0])) return fit_map(knots, 0, 1, buckets);

    BucketMap best{};
    double least = -1;
    for (const std::size_t center : {last / 2, std::size_t{0}, last, densest(knots)}) {
        for (const std::size_t reach : {last / kFarReach, last / kNearReach}) {
            const double value = knots[center];
            const double distance = std::max(knots[std::min(center + reach, last)] - value,
                                             value - knots[center - std::min(center, reach)]);
            const BucketMap map = fit_map(knots, value, distance, buckets);
            const double cost = crowding(knots, all.belows().subspan(first), map);
            if (least < 0 || cost < least) best = map, least = cost;
        }
    }
    return best;
}

}  // namespace ogive::detail
