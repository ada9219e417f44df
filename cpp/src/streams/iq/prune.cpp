// Choosing which knots to keep: drop the cheapest, over and over. A queue of buckets, eight to an
// octave of cost, makes that O(1) a knot. A cost is brought up to date only when its turn comes.
#include <array>
#include <bit>
#include <utility>

#include "kernels/elementwise.hpp"
#include "streams/iq/cell_stats.hpp"
#include "streams/iq/costs.hpp"

namespace ogive::detail {
namespace {

constexpr std::uint32_t kNone = 0;  // the first knot is never queued
constexpr int kBuckets = 320;

constexpr int kBucketShift = 20;  // leaves a float's exponent and three more bits
constexpr std::int32_t kFirstBucket = std::bit_cast<std::int32_t>(0x1p-8f) >> kBucketShift;

int bucket_of_cost(float cost) {
    const auto bits = std::bit_cast<std::int32_t>(cost) & INT32_MAX;  // NaN goes last
    return std::clamp((bits >> kBucketShift) - kFirstBucket, 0, kBuckets - 1);
}

float cost_of_bucket(int bucket) {
    return std::bit_cast<float>((bucket + kFirstBucket) << kBucketShift);
}

/// Node i is knot i and the cell below it, in the columns of CellStats and a few more.
class Pruner {
public:
    Pruner(Summary& summary, std::size_t size)
        : knots_(summary.knots),
          costs_(summary, size),
          cells_(summary),
          line_errors_(cells_.line_errors()),
          ways_(knots_.size()),
          links_(knots_.size()) {
        const auto n = static_cast<std::uint32_t>(knots_.size());
        const std::uint32_t first = std::isinf(knots_.front().value) ? 2 : 1;
        const std::uint32_t last = n - (std::isinf(knots_.back().value) ? 2 : 1);
        const std::unique_ptr<int[]> buckets(new int[n]);
        kernels::elementwise(first, last, [&](std::size_t i) {
            ways_[i] = 1 - 1 / (1 + cells_.odds[i]);
            buckets[i] = bucket_of(i, i + 1);
        });
        for (std::uint32_t i = 0; i < n; ++i) links_[i] = {i - 1, i + 1, kNone, false, false};
        for (const std::size_t j : gaps_in(summary, size / kKnotsPerGap))
            buckets[j - 1] = buckets[j] = kBuckets - 1;
        for (std::uint32_t i = first; i < last; ++i) enqueue(i, buckets[i]);
    }

    /// Returns the cost of the last knot dropped.
    float drop(std::size_t number) {
        int bucket = 0;
        while (number > 0) {
            const std::uint32_t i = heads_[bucket];
            if (i == kNone) {
                ++bucket;
                continue;
            }
            Link& link = links_[i];
            heads_[bucket] = link.behind_in_queue;
            if (std::exchange(link.stale, false)) {
                ways_[i] = static_cast<float>(share_of_way(
                    knots_[link.previous].value, knots_[link.next].value, knots_[i].value));
                if (const int now = bucket_of(i, link.next); now > bucket) {
                    enqueue(i, now);
                    continue;
                }
            }
            join(i, link.next);
            links_[link.next].previous = link.previous;
            links_[link.previous].next = link.next;
            links_[link.next].stale = links_[link.previous].stale = link.dropped = true;
            --number;
        }
        return cost_of_bucket(bucket);
    }

    /// The last knot is never dropped, so a dropped one is always overwritten.
    Knots survivors(std::size_t number) const {
        Knots kept(number);
        std::size_t next = 0;
        for (std::size_t i = 0; i < knots_.size(); ++i) {
            kept.set(next, knots_[i]);
            next += !links_[i].dropped;
        }
        return kept;
    }

private:
    struct Link {
        std::uint32_t previous, next, behind_in_queue;
        bool stale, dropped;
    };

    /// The cell that dropping a knot would leave.
    struct Joined {
        float mass, width, error, variance;
    };

    Joined joined(std::size_t i, std::size_t next) const {
        const float below = cells_.mass[i];
        const float through = below + cells_.tie[i];
        const float mass = through + cells_.mass[next];
        const float line = mass * ways_[i];
        return {
            mass, cells_.width[i] + cells_.width[next] - cells_.overlap[i],
            std::max(line - below, through - line) + std::max(line_errors_[i], line_errors_[next]),
            std::min(cells_.variance[i], cells_.variance[next])};
    }

    int bucket_of(std::size_t i, std::size_t next) const {
        const Joined cell = joined(i, next);
        return bucket_of_cost(costs_.of(costs_.at(cell.variance), cell.error, cell.mass,
                                        std::max(cells_.width[i], cells_.width[next]), cell.width));
    }

    void join(std::size_t i, std::size_t next) {
        const Joined cell = joined(i, next);
        cells_.mass[next] = cell.mass;
        cells_.width[next] = cell.width;
        cells_.variance[next] = (cells_.variance[i] + cells_.variance[next]) / 2;
        line_errors_[next] = cell.error;
    }

    void enqueue(std::uint32_t i, int bucket) {
        links_[i].behind_in_queue = std::exchange(heads_[bucket], i);
    }

    const Knots& knots_;
    CostModel costs_;
    CellStats cells_;
    std::vector<float> line_errors_;
    std::vector<float> ways_;  // the share of the way between its neighbours at which a knot lies
    std::vector<Link> links_;
    std::array<std::uint32_t, kBuckets> heads_{};
};

}  // namespace

void prune(Summary& summary, std::size_t size, bool final) {
    if (summary.knots.size() <= size) {
        summary.threshold *= kThresholdDecay;
        return;
    }
    const std::size_t kept = final ? size : size - size / kHeadroom;
    Pruner pruner(summary, size);
    summary.threshold = pruner.drop(summary.knots.size() - kept);
    summary.knots = pruner.survivors(kept);
}

}  // namespace ogive::detail
