// Folding counts and a sorted buffer into the knots.
#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "streams/iq/cell_stats.hpp"
#include "streams/iq/costs.hpp"
#include "streams/iq/sorted_buffer.hpp"

namespace ogive::detail {
namespace {

constexpr std::size_t kUsualNewcomers = 1024;

/// This many strides from either end of the distribution, a stride changes so slowly that it can be
/// used several times.
constexpr double kStridesFromEnd = 64;
constexpr int kStrideUses = 8;

/// A shorter rest is one part: splitting it would leave a sliver.
constexpr double kStridesToSplit = 1.5;

/// One end of a part of a cell.
struct End {
    double value;
    double old_rank;    // the old weight below the part, or through it
    std::size_t index;  // where the buffer's values in the part start, or stop
};

double half_length(const End& low, const End& high) { return high.value / 2 - low.value / 2; }

/// A cell of the old summary, or a stretch in which the old stream had nothing.
struct OldCell {
    std::size_t number;
    End low, high;
    double max_below, min_through;  // for any value inside
    double bend = 1;
    double longest = INFINITY;  // half the length of a part that may stay whole, if it has values

    double mass() const { return high.old_rank - low.old_rank; }
};

template <bool Weighted>
class Absorber {
public:
    Absorber(const Summary& old, const Arrivals& arrivals, std::size_t size)
        : old_(old),
          result_(with_counts(old, arrivals.counted)),
          buffer_(arrivals.values, arrivals.weights),
          total_(result_.total() + buffer_.weight_before(buffer_.size())),
          costs_(total_, result_.count + buffer_.size(), size, old.uncertainty),
          limit_(kSplitAbove * threshold_of(old)),
          first_choice_(old.exact() && buffer_.size() > 0) {
        if (first_choice_) {
            const std::size_t distinct = buffer_.distinct();
            keep_all_ = distinct <= size;
            limit_ =
                kFirstThreshold * static_cast<float>(distinct) / static_cast<float>(buffer_.size());
            if (!keep_all_) result_.threshold = limit_;
        }
        result_.count += buffer_.size();
        result_.whole = result_.whole && !Weighted && result_.count < kMaxWhole;
    }

    Summary run() {
        if (buffer_.size() == 0) return std::move(result_);
        Knots& knots = result_.knots;
        const std::size_t n = knots.size();
        newcomers_.reserve(std::min(buffer_.size(), kUsualNewcomers));

        // Knot j has the buffer's values from firsts[j] to lasts[j].
        const auto firsts = count_below(buffer_.values(), knots.values());
        std::vector<std::size_t> lasts(n), filled(n + 1);
        std::size_t n_filled = 0, next = 0;
        for (std::size_t j = 0; j < n; ++j) {
            filled[n_filled] = j;
            n_filled += firsts[j] > next;
            next = lasts[j] = buffer_.run_end(firsts[j], knots[j].value);
        }
        for (const std::size_t j : std::span(filled).first(n_filled)) {
            fill_cell(j, j == 0 ? 0 : lasts[j - 1], firsts[j]);
        }
        if (next < buffer_.size()) fill_cell(n, next, buffer_.size());

        kernels::elementwise(0, n, [&](std::size_t j) {
            knots.set(j, knots[j] + buffer_.ranks_of(firsts[j], lasts[j]));
        });
        knots = interleaved(std::move(knots), newcomers_);
        return std::move(result_);
    }

private:
    /// Makes a knot of the buffer's equal values in [first, last).
    void emit_new(const OldCell& cell, std::size_t first, std::size_t last, double old_rank) {
        const Knot old{buffer_[first], old_rank, old_rank, cell.max_below, cell.min_through};
        newcomers_.push_back({cell.number, old + buffer_.ranks_of(first, last)});
    }

    // Counted values are as good as old ones here: their places in the cell are unknown.
    void fill_cell(std::size_t j, std::size_t first, std::size_t last) {
        const Knots& knots = result_.knots;
        if (j == 0) return fill_empty(j, 0, first, last);
        const Knot low = knots[j - 1];
        if (j == knots.size() || std::isinf(low.value) || std::isinf(knots[j].value)) {
            return fill_empty(j, low.through, first, last);
        }
        const Knot high = knots[j];
        OldCell cell{j,
                     {low.value, low.through, first},
                     {high.value, high.below, last},
                     high.max_below,
                     low.min_through};
        if (cell.mass() <= 0 && is_gap(result_, j))
            cell.longest = kGapPart * half_length(cell.low, cell.high);
        if (line_errors_.empty()) line_errors_ = CellStats(old_).line_errors();
        const double line_error = line_errors_[j] * total_;
        if (!too_costly(cell, cell.low, cell.high, line_error)) return;
        if (cell.mass() > 0) cell.bend = bend_of(old_, j);
        split(cell, cell.low, cell.high, line_error);
    }

    /// The outermost values, and the outermost finite ones, all become knots.
    void fill_empty(std::size_t j, double rank, std::size_t first, std::size_t last) {
        const OldCell cell{j, {0, rank, first}, {0, rank, last}, rank, rank};
        const auto emit_run = [&] {
            const std::size_t start = first;
            first = buffer_.run_end(start, buffer_[start]);
            emit_new(cell, start, first, rank);
            return buffer_[start];
        };
        double least = emit_run();
        if (std::isinf(least) && first < last) least = emit_run();
        std::size_t top = first < last ? buffer_.run_start(first, last - 1) : last;
        if (top > first && std::isinf(buffer_[top])) top = buffer_.run_start(first, top - 1);
        if (top > first) stride_through(cell, {least, rank, first}, {buffer_[top], rank, top});
        first = top;
        while (first < last) emit_run();
    }

    /// Where nothing is old, knots are set at even costs, and only the parts that turn out crooked
    /// are bisected. That works out the cost of each part once, and leaves none far cheaper than it
    /// need be.
    void stride_through(OldCell cell, End low, const End& high) {
        const double rank = low.old_rank;
        const double per_rate = kStrideShare * limit_ * total_;
        double stride = 1, before = INFINITY;
        const auto refine_to = [&](const End& end) {
            const double length = half_length(low, end);
            cell.longest = length > kSuddenLength * before ? kGapPart * length : INFINITY;
            refine(cell, low, end, 0);
            before = length;
        };
        for (int uses = 0; !Weighted && !keep_all_; --uses) {
            if (uses == 0) {
                const double here = rank + buffer_.weight_before(low.index);
                stride = per_rate / costs_.at_rank(here + stride / 2).per_mass;
                uses = std::min(here, total_ - here) > kStridesFromEnd * stride ? kStrideUses : 1;
            }
            if (!(stride < static_cast<double>(high.index - low.index) / kStridesToSplit)) break;
            const std::size_t pivot = low.index + static_cast<std::size_t>(stride);
            const double value = buffer_[pivot];
            const std::size_t first = buffer_.run_start(low.index, pivot);
            const std::size_t last = buffer_.run_end(pivot + 1, value);
            refine_to({value, rank, first});
            emit_new(cell, first, last, rank);
            low = {value, rank, last};
        }
        refine_to(high);
    }

    /// The few ranks lost across a gap are nothing to a short stream. But all its fellow shards
    /// would lose them alike, and in a merge they add up.
    bool spans_gap(const End& low, const End& high) const {
        const double middle = buffer_[(low.index + high.index) / 2] / 2;
        const double below = middle - low.value / 2, above = high.value / 2 - middle;
        return std::min(below, above) < kGapOdds * std::max(below, above);
    }

    bool too_costly(const OldCell& cell, const End& low, const End& high, double line_error) const {
        if (keep_all_ || half_length(low, high) > cell.longest) return true;
        const double base = buffer_.weight_before(low.index);
        const double fresh = buffer_.weight_before(high.index) - base;
        const double mass = high.old_rank - low.old_rank + fresh;
        const auto rates = costs_.at_rank(low.old_rank + base + mass / 2);
        const float width = costs_.share(cell.max_below - cell.min_through);
        const float cost = costs_.of(rates, costs_.share(line_error), costs_.share(mass), width,
                                     width + costs_.share(fresh));
        if (cost > limit_ || (first_choice_ && spans_gap(low, high))) return true;
        if (cost + costs_.share(fresh) * rates.per_error <= limit_) return false;

        // How far the buffer's values stray from a straight line, at three probes. The halves keep
        // the length finite.
        const double slope = fresh / std::max(high.value / 2 - low.value / 2, fresh * 1e-300);
        double straying = 0;
        for (std::size_t quarter = 1; quarter < 4; ++quarter) {
            const std::size_t i = low.index + (high.index - low.index) * quarter / 4;
            const double line = base + (buffer_[i] / 2 - low.value / 2) * slope;
            straying = std::max(straying, std::max(line - buffer_.weight_before(i),
                                                   buffer_.weight_before(i + 1) - line));
        }
        return cost + costs_.share(straying) * rates.per_error > limit_;
    }

    /// The buffer's value nearest to the middle, by weight, of the part between two ends.
    std::size_t middle_of(const End& low, const End& high) const {
        const double old_mass = high.old_rank - low.old_rank;
        if (old_mass <= 0) return low.index + (high.index - low.index) / 2;
        const double half = (old_mass + buffer_.weight_of(low.index, high.index)) / 2;
        std::size_t i = low.index;
        for (std::size_t length = high.index - i; length > 1; length -= length / 2) {
            const std::size_t probe = i + length / 2;
            const double old_part = old_mass * share_of_way(low.value, high.value, buffer_[probe]);
            i = old_part + buffer_.weight_of(low.index, probe) <= half ? probe : i;
        }
        return i;
    }

    double old_rank_of(const OldCell& cell, double value) const {
        if (cell.mass() <= 0) return cell.low.old_rank;
        const double share = weight_share(cell.low.value, cell.high.value, value, cell.bend);
        const double rank = cell.low.old_rank + cell.mass() * share;
        return old_.whole ? round_whole(rank) : rank;
    }

    /// Makes knots of the buffer's values between two ends until no part costs too much.
    void refine(const OldCell& cell, const End& low, const End& high, double line_error) {
        if (low.index < high.index && too_costly(cell, low, high, line_error)) {
            split(cell, low, high, line_error);
        }
    }

    void split(const OldCell& cell, const End& low, const End& high, double line_error) {
        const std::size_t pivot = middle_of(low, high);
        const double value = buffer_[pivot];
        const std::size_t first = buffer_.run_start(low.index, pivot);
        const std::size_t last = buffer_.run_end(pivot + 1, value);
        const double rank = std::clamp(old_rank_of(cell, value), low.old_rank, high.old_rank);
        // A line's error goes with the square of the weight that it spans.
        const double mass = high.old_rank - low.old_rank;
        const double part = mass > 0 ? (rank - low.old_rank) / mass : 0;
        refine(cell, low, {value, rank, first}, line_error * part * part);
        emit_new(cell, first, last, rank);
        refine(cell, {value, rank, last}, high, line_error * (1 - part) * (1 - part));
    }

    const Summary& old_;
    Summary result_;  // until the end, the old knots with the counts alone
    SortedBuffer<Weighted> buffer_;
    double total_;
    CostModel costs_;
    float limit_;
    bool first_choice_;               // no value has been left out yet
    bool keep_all_ = false;           // so that the summary can stay exact
    std::vector<float> line_errors_;  // of the old cells, once needed
    std::vector<Newcomer> newcomers_;
};

}  // namespace

Summary absorb(const Summary& summary, const Arrivals& arrivals, std::size_t size) {
    return arrivals.weights.empty() ? Absorber<false>(summary, arrivals, size).run()
                                    : Absorber<true>(summary, arrivals, size).run();
}

}  // namespace ogive::detail
