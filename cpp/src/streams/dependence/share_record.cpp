#include "streams/dependence/share_record.hpp"

#include <algorithm>
#include <utility>

#include "common/bytes.hpp"
#include "common/interpolate.hpp"
#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "streams/dependence/thin.hpp"

namespace ogive::detail {
namespace {

constexpr std::size_t kProbes = ShareRecord::kProbes;
using Probes = ShareRecord::Probes;
using Bins = std::array<float, kProbes + 1>;

/// Ending a batch costs as much as counting a few hundred values.
constexpr std::uint64_t kLeastBatch = 1024;

/// Each move of a probe smooths the batches a little. So it stays while its odds are within this
/// factor of those of the best knot, and within one value of it.
constexpr double kOddsTolerance = 1.25;

/// Adds n values, given the number at or below each probe.
inline void add_counts(const std::array<std::uint64_t, kProbes>& through, std::uint64_t n,
                       Bins& bins) {
    const auto as_float = [](std::uint64_t count) {
        return static_cast<float>(static_cast<std::int64_t>(count));
    };
    bins[0] += as_float(through[0]);
    for (std::size_t j = 1; j < kProbes; ++j) bins[j] += as_float(through[j] - through[j - 1]);
    bins[kProbes] += as_float(n - through[kProbes - 1]);
}

void add_sorted_to_bins(std::span<const double> values, const Probes& probes, Bins& bins) {
    std::array<std::uint64_t, kProbes> through;
    for (std::size_t j = 0; j < kProbes; ++j) {
        through[j] = probes[j] < values.front()  ? 0
                     : probes[j] < values.back() ? count_through(values, probes[j])
                                                 : values.size();
    }
    add_counts(through, values.size(), bins);
}

/// The probes are tried in groups, each in one pass over the values.
constexpr std::size_t kGroup = 5, kGroups = kProbes / kGroup;
static_assert(kGroups * kGroup == kProbes);

template <class T>
inline void count_group(std::span<const T> values, const double* probes, std::uint64_t* through) {
    const double a = probes[0], b = probes[1], c = probes[2], d = probes[3], e = probes[4];
    std::uint64_t at_a = 0, at_b = 0, at_c = 0, at_d = 0, at_e = 0;
    for (const double x : values) {
        at_a += x <= a, at_b += x <= b, at_c += x <= c, at_d += x <= d, at_e += x <= e;
    }
    through[0] = at_a, through[1] = at_b, through[2] = at_c, through[3] = at_d, through[4] = at_e;
}

/// Adds values to their bins. Counting starts with the probes around the first value and goes
/// outward until none is left, so that the far probes, which few values reach, are seldom tried.
template <class T>
void add_to_bins(std::span<const T> values, const Probes& probes, Bins& bins) {
    constexpr std::size_t chunk = 256;
    kernels::widely([&] {
        std::array<std::uint64_t, kProbes> all{};
        for (std::size_t start = 0; start < values.size(); start += chunk) {
            const auto part = values.subspan(start, std::min(chunk, values.size() - start));
            std::array<std::uint64_t, kProbes> through{};
            std::size_t low = 0;
            for (std::size_t j = kGroup; j < kProbes; j += kGroup)
                low += kGroup * (probes[j] <= part[0]);
            std::size_t high = low;
            do {
                count_group(part, &probes[high], &through[high]);
            } while ((high += kGroup) < kProbes && through[high - 1] < part.size());
            while (low > 0 && through[low] > 0) {
                low -= kGroup;
                count_group(part, &probes[low], &through[low]);
            }
            for (std::size_t j = 0; j < kProbes; ++j) all[j] += j < high ? through[j] : part.size();
        }
        add_counts(all, values.size(), bins);
    });
}

/// Calls visit(start, length) for each batch of n values that are all at hand. Whole vectors are
/// quicker to count, so long batches are multiples of 8.
template <class Visit>
void for_each_batch(std::size_t n, Visit visit) {
    const std::size_t batches = std::min<std::size_t>(n, kBatchesPerStream);
    for (std::size_t i = 0, start = 0; i < batches; ++i) {
        std::size_t length = (n - start) / (batches - i);
        if (length >= 64 && i + 1 < batches) length -= length % 8;
        visit(start, length);
        start += length;
    }
}

/// The estimated weight at or below a value.
double rank_through(const Summary& summary, double value) {
    const Knots& knots = summary.knots;
    const std::size_t j = count_through(knots.values(), value);
    if (j == 0) return 0;
    const Knot low = knots[j - 1];
    if (j == knots.size() || low.value == value) return low.through;
    const double mass = mass_between(low, knots[j]);
    if (!(mass > 0)) return low.through;
    return low.through + mass * share_of_way(low.value, knots[j].value, value);
}

/// The knot for a probe that aims at p, and that has had this value so far, or NaN. The last knot
/// has nothing above it, and so tells nothing.
std::size_t knot_for(const Summary& summary, double p, double value) {
    const Knots& knots = summary.knots;
    if (knots.size() < 3) return 0;
    const std::size_t last = knots.size() - 2;
    const double total = summary.total();
    const auto odds = [&](double rank) { return (rank + 1) / (total - rank + 1); };
    const auto miss = [&, aim = odds(p * total)](std::size_t j) {
        const double ratio = odds(knots[j].through) / aim;
        return std::max(ratio, 1 / ratio);
    };
    std::size_t held = last + 1;
    if (!std::isnan(value)) {
        held = std::min(count_below(knots.values(), value), last);
        if (held > 0 && value - knots[held - 1].value < knots[held].value - value) --held;
        if (miss(held) <= kOddsTolerance) return held;
    }
    std::size_t best = std::min(count_below(knots.throughs(), p * total), last);
    if (best > 0 && miss(best - 1) < miss(best)) --best;
    return held <= last && miss(held) <= kOddsTolerance * miss(best) ? held : best;
}

}  // namespace

ShareRecord ShareRecord::of_buffer(std::span<const double> buffer) {
    ShareRecord record;
    record.count_ = record.buffered_ = buffer.size();
    record.watch_neighbours(buffer);
    record.batches_.reserve(std::min<std::size_t>(buffer.size(), kBatchesPerStream));
    for_each_batch(buffer.size(), [&](std::size_t, std::size_t length) {
        record.batches_.push_back({length, static_cast<std::uint32_t>(length), {}});
    });
    return record;
}

template <class T>
ShareRecord ShareRecord::of_array(std::span<const T> values, const Probes& probes,
                                  const Interrupt& interrupt) {
    ShareRecord record;
    const auto head = values.first(std::min(values.size(), Dispersion::kMostNeighbours));
    record.watch_neighbours(std::vector<double>(head.begin(), head.end()));
    for_each_batch(values.size(), [&](std::size_t start, std::size_t length) {
        interrupt.check();
        record.batches_.push_back({length, 0, {}});
        add_to_bins(values.subspan(start, length), probes, record.batches_.back().bins);
    });
    return record;
}
template ShareRecord ShareRecord::of_array(std::span<const double>, const Probes&,
                                           const Interrupt&);
template ShareRecord ShareRecord::of_array(std::span<const float>, const Probes&, const Interrupt&);

ShareRecord ShareRecord::of_unknown(const Summary& summary, const Holdings& holdings) {
    ShareRecord record;
    record.follow(Summary(), summary);
    record.count_ = holdings.count;
    record.buffered_ = holdings.buffer.size();
    record.counted_ = record.counted(holdings);
    return record;
}

std::uint64_t ShareRecord::due() const {
    std::uint64_t ordered = 0;
    for (const Batch& batch : batches_) ordered += batch.length;
    return count_ + std::max(ordered / kBatchesPerStream, kLeastBatch);
}

ShareRecord::Counts ShareRecord::counted(const Holdings& holdings) const {
    Counts counts{};
    if (holdings.room.empty()) return counts;
    const auto sum_slots = [&]<class Sum>(Sum) {
        for (std::size_t j = 0, first = 0; j <= kProbes; ++j) {
            const std::size_t last = j < kProbes ? knot_slot(knots_[j] + 1) : holdings.room.size();
            Sum sum = 0;
            for (std::size_t i = first; i < last; ++i) {
                sum += static_cast<std::uint32_t>(holdings.granted[i] - holdings.room[i]);
            }
            counts[j] = sum;
            first = last;
        }
    };
    if (holdings.count <= UINT32_MAX) kernels::widely([&] { sum_slots(std::uint32_t{}); });
    else sum_slots(std::uint64_t{});
    return counts;
}

ShareRecord ShareRecord::with_batch(const Holdings& holdings) const {
    if (holdings.count == count_) return *this;
    ShareRecord next;
    next.knots_ = knots_;
    next.stride_ = stride_;
    next.neighbours_ = neighbours_;
    next.count_ = holdings.count;
    next.buffered_ = holdings.buffer.size();
    next.counted_ = counted(holdings);
    Batch batch{next.count_ - count_, static_cast<std::uint32_t>(next.buffered_ - buffered_), {}};
    for (std::size_t j = 0; j <= kProbes; ++j) {
        batch.bins[j] = static_cast<float>(next.counted_[j] - counted_[j]);
    }
    next.batches_.reserve(batches_.size() + 1);
    next.batches_ = batches_;
    next.batches_.push_back(batch);
    next.thin();
    return next;
}

void ShareRecord::thin(std::size_t most) {
    if (batches_.size() <= most) return;
    batches_.resize(thin_batches(
        batches_.size(), most, [&](std::size_t i) { return batches_[i].length; },
        [&](std::size_t to, std::size_t from) { batches_[to] = batches_[from]; },
        [&](std::size_t into, std::size_t from) {
            Batch& sum = batches_[into];
            const Batch later = batches_[from];
            sum.length += later.length;
            sum.buffered += later.buffered;
            for (std::size_t j = 0; j <= kProbes; ++j) sum.bins[j] += later.bins[j];
        }));
    if (batches_.capacity() > 2 * kMostBatches) batches_.shrink_to_fit();
}

Probes ShareRecord::probes(const Summary& summary) const {
    Probes values;
    for (std::size_t j = 0; j < kProbes; ++j) {
        values[j] = summary.knots.empty() ? NAN : summary.knots[knots_[j]].value;
    }
    return values;
}

void ShareRecord::follow(const Summary& before, const Summary& after) {
    const Probes from = probes(before);
    for (std::size_t j = 0, least = 0; j < kProbes; ++j) {
        if (j % stride_ == 0) least = std::max(least, knot_for(after, kAims[j], from[j]));
        knots_[j] = static_cast<std::uint32_t>(least);
    }
    move_probes(before, from, probes(after));
}

void ShareRecord::follow(const Summary& before, const Summary& after, const ShareRecord& leader) {
    const Probes from = probes(before);
    knots_ = leader.knots_;
    stride_ = leader.stride_;
    move_probes(before, from, probes(after));
}

void ShareRecord::move_probes(const Summary& before, const Probes& from, const Probes& to) {
    counted_ = {};
    if (before.knots.empty() || from == to) return;

    // Each old bin gives a share of its values to each new bin that it overlaps.
    struct Flow {
        std::size_t from, to;
        float share;
    };
    std::array<Flow, 2 * kProbes + 1> flows;
    std::size_t n_flows = 0;
    for (std::size_t i = 0, j = 0; i <= kProbes; ++i) {
        const auto is_inside = [&] { return j < kProbes && (i == kProbes || to[j] < from[i]); };
        while (i > 0 && j < kProbes && to[j] <= from[i - 1]) ++j;
        double given = 0;
        if (is_inside()) {
            const double low = i > 0 ? rank_through(before, from[i - 1]) : 0;
            const double high = i < kProbes ? rank_through(before, from[i]) : before.total();
            for (; is_inside(); ++j) {
                const double way =
                    high > low ? (rank_through(before, to[j]) - low) / (high - low) : 1;
                const double reached = std::clamp(way, given, 1.0);
                if (reached > given) flows[n_flows++] = {i, j, static_cast<float>(reached - given)};
                given = reached;
            }
        }
        flows[n_flows++] = {i, j, static_cast<float>(1 - given)};
    }

    // Most flows stay in their bin or go to the next, and those vectorise.
    std::array<Bins, 3> near{};  // by the bin that they go to, from below, itself and above
    std::size_t n_far = 0;
    for (const Flow flow : std::span(flows).first(n_flows)) {
        const std::size_t way = flow.from + 1 - flow.to;
        if (way < 3) near[way][flow.to] = flow.share;
        else if (flow.share > 0) flows[n_far++] = flow;
    }
    kernels::widely([&] {
        std::array<float, kProbes + 3> old{};
        for (Batch& batch : batches_) {
            std::ranges::copy(batch.bins, old.begin() + 1);
            for (std::size_t j = 0; j <= kProbes; ++j) {
                batch.bins[j] =
                    old[j] * near[0][j] + old[j + 1] * near[1][j] + old[j + 2] * near[2][j];
            }
            for (const Flow& flow : std::span(flows).first(n_far)) {
                batch.bins[flow.to] += old[flow.from + 1] * flow.share;
            }
        }
    });
}

std::size_t ShareRecord::unordered_in_buffer() const {
    std::size_t unordered = buffered_;
    for (const Batch& batch : batches_) unordered -= batch.buffered;
    return unordered;
}

void ShareRecord::bin(std::span<const double> buffer, const Summary& summary, bool sorted) {
    const Probes values = probes(summary);
    buffer = buffer.subspan(unordered_in_buffer());
    for (Batch& batch : batches_) {
        if (batch.buffered == 0) continue;
        const auto part = buffer.first(batch.buffered);
        sorted ? add_sorted_to_bins(part, values, batch.bins)
               : add_to_bins(part, values, batch.bins);
        buffer = buffer.subspan(std::exchange(batch.buffered, 0));
    }
    buffered_ = 0;
}

bool ShareRecord::needs_order() const {
    return std::ranges::none_of(batches_,
                                [&](const Batch& batch) { return batch.buffered == buffered_; });
}

void ShareRecord::append(const ShareRecord& later) {
    widen_stride(later.stride_);
    batches_.insert(batches_.end(), later.batches_.begin(), later.batches_.end());
    neighbours_ += later.neighbours_;
    count_ += later.count_;
    buffered_ += later.buffered_;
}

}  // namespace ogive::detail
