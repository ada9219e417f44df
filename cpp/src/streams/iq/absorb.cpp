// Folding counts and a sorted batch into the knots.
#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "streams/iq/costs.hpp"
#include "streams/iq/sorted_buffer.hpp"
#include "streams/iq/survey.hpp"

namespace ogive::detail {
namespace {

/// One end of a part of a cell.
struct End {
    double value;
    double old_rank;    // the old weight below the part, or through it
    std::size_t index;  // where the batch's values in the part start, or stop
};

/// A cell of the old summary, or a stretch in which the old stream had nothing.
struct OldCell {
    std::size_t number;
    End low, high;
    double max_below, min_through;  // for any value inside
    double bend = 1;

    double mass() const { return high.old_rank - low.old_rank; }
};

template <bool Weighted>
class Absorber {
public:
    Absorber(const Summary& old, const Arrivals& arrivals, std::size_t size)
        : old_(old),
          result_(with_counts(old, arrivals.counted)),
          batch_(arrivals.values, arrivals.weights),
          total_(result_.total() + batch_.weight_before(batch_.size())),
          costs_(total_, result_.count + batch_.size(), size, old.blur),
          limit_(kSplitAbove * price_of(old)),
          first_choice_(old.exact() && batch_.size() > 0) {
        if (first_choice_) {
            const std::size_t distinct = batch_.distinct();
            keep_all_ = distinct <= size;
            limit_ = kFirstPrice * static_cast<float>(distinct) / static_cast<float>(batch_.size());
            if (!keep_all_) result_.price = limit_;
        }
        result_.count += batch_.size();
        result_.whole = result_.whole && !Weighted && result_.count < kMaxWhole;
    }

    Summary run() {
        if (batch_.size() == 0) return std::move(result_);
        Knots& knots = result_.knots;
        const std::size_t n = knots.size();
        newcomers_.reserve(std::min<std::size_t>(batch_.size(), 1024));

        // Knot j has the batch's values from firsts[j] to lasts[j].
        const auto firsts = count_below(batch_.values(), knots.values());
        std::vector<std::size_t> lasts(n), filled(n + 1);
        std::size_t n_filled = 0, next = 0;
        for (std::size_t j = 0; j < n; ++j) {
            filled[n_filled] = j;
            n_filled += firsts[j] > next;
            next = lasts[j] = batch_.run_end(firsts[j], knots[j].value);
        }
        for (const std::size_t j : std::span(filled).first(n_filled)) {
            fill_cell(j, j == 0 ? 0 : lasts[j - 1], firsts[j]);
        }
        if (next < batch_.size()) fill_cell(n, next, batch_.size());

        kernels::elementwise(0, n, [&](std::size_t j) {
            knots.set(j, knots[j] + batch_.ranks_of(firsts[j], lasts[j]));
        });
        knots = interleaved(std::move(knots), newcomers_);
        return std::move(result_);
    }

private:
    /// Makes a knot of the batch's equal values in [first, last).
    void emit_new(const OldCell& cell, std::size_t first, std::size_t last, double old_rank) {
        const Knot old{batch_[first], old_rank, old_rank, cell.max_below, cell.min_through};
        newcomers_.push_back({cell.number, old + batch_.ranks_of(first, last)});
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
        if (doubts_.empty()) doubts_ = Survey(old_).doubts();
        const double doubt = doubts_[j] * total_;
        if (!too_costly(cell, cell.low, cell.high, doubt)) return;
        if (cell.mass() > 0) cell.bend = bend_of(old_, j);
        split(cell, cell.low, cell.high, doubt);
    }

    /// The outermost values, and the outermost finite ones, all become knots.
    void fill_empty(std::size_t j, double rank, std::size_t first, std::size_t last) {
        const OldCell cell{j, {0, rank, first}, {0, rank, last}, rank, rank};
        const auto emit_run = [&] {
            const std::size_t start = first;
            first = batch_.run_end(start, batch_[start]);
            emit_new(cell, start, first, rank);
            return batch_[start];
        };
        double least = emit_run();
        if (std::isinf(least) && first < last) least = emit_run();
        std::size_t top = first < last ? batch_.run_start(first, last - 1) : last;
        if (top > first && std::isinf(batch_[top])) top = batch_.run_start(first, top - 1);
        if (top > first) stride_through(cell, {least, rank, first}, {batch_[top], rank, top});
        first = top;
        while (first < last) emit_run();
    }

    /// Where nothing is old, knots are set at even costs, and only the parts that turn out crooked
    /// are bisected. That prices each part once, and leaves none far cheaper than it need be.
    void stride_through(const OldCell& cell, End low, const End& high) {
        const double rank = low.old_rank;
        const double per_rate = kStrideShare * limit_ * total_;
        double stride = 1;
        for (int uses = 0; !Weighted && !keep_all_; --uses) {
            if (uses == 0) {  // away from the ends a stride changes slowly
                const double here = rank + batch_.weight_before(low.index);
                stride = per_rate / costs_.at_rank(here + stride / 2).per_mass;
                uses = std::min(here, total_ - here) > 64 * stride ? 8 : 1;
            }
            if (!(stride < static_cast<double>(high.index - low.index) / 1.5)) break;
            const std::size_t pivot = low.index + static_cast<std::size_t>(stride);
            const double value = batch_[pivot];
            const std::size_t first = batch_.run_start(low.index, pivot);
            const std::size_t last = batch_.run_end(pivot + 1, value);
            refine(cell, low, {value, rank, first}, 0);
            emit_new(cell, first, last, rank);
            low = {value, rank, last};
        }
        refine(cell, low, high, 0);
    }

    /// The few ranks lost across a gap are nothing to a short stream. But all its fellow shards
    /// would lose them alike, and in a merge they add up.
    bool spans_gap(const End& low, const End& high) const {
        const double middle = batch_[(low.index + high.index) / 2] / 2;
        const double below = middle - low.value / 2, above = high.value / 2 - middle;
        return std::min(below, above) < kGapOdds * std::max(below, above);
    }

    bool too_costly(const OldCell& cell, const End& low, const End& high, double doubt) const {
        if (keep_all_) return true;
        const double base = batch_.weight_before(low.index);
        const double fresh = batch_.weight_before(high.index) - base;
        const double mass = high.old_rank - low.old_rank + fresh;
        const auto rates = costs_.at_rank(low.old_rank + base + mass / 2);
        const float width = costs_.share(cell.max_below - cell.min_through);
        const float cost = costs_.of(rates, costs_.share(doubt), costs_.share(mass), width,
                                     width + costs_.share(fresh));
        if (cost > limit_ || (first_choice_ && spans_gap(low, high))) return true;
        if (cost + costs_.share(fresh) * rates.per_error <= limit_) return false;

        // How far the batch's values stray from a straight line, at three probes. The halves keep
        // the length finite.
        const double slope = fresh / std::max(high.value / 2 - low.value / 2, fresh * 1e-300);
        double straying = 0;
        for (std::size_t quarter = 1; quarter < 4; ++quarter) {
            const std::size_t i = low.index + (high.index - low.index) * quarter / 4;
            const double line = base + (batch_[i] / 2 - low.value / 2) * slope;
            straying = std::max(straying, std::max(line - batch_.weight_before(i),
                                                   batch_.weight_before(i + 1) - line));
        }
        return cost + costs_.share(straying) * rates.per_error > limit_;
    }

    /// The batch's value nearest to the middle, by weight, of the part between two ends.
    std::size_t middle_of(const End& low, const End& high) const {
        const double old_mass = high.old_rank - low.old_rank;
        if (old_mass <= 0) return low.index + (high.index - low.index) / 2;
        const double half = (old_mass + batch_.weight_of(low.index, high.index)) / 2;
        std::size_t i = low.index;
        for (std::size_t length = high.index - i; length > 1; length -= length / 2) {
            const std::size_t probe = i + length / 2;
            const double old_part = old_mass * share_of_way(low.value, high.value, batch_[probe]);
            i = old_part + batch_.weight_of(low.index, probe) <= half ? probe : i;
        }
        return i;
    }

    double old_rank_of(const OldCell& cell, double value) const {
        if (cell.mass() <= 0) return cell.low.old_rank;
        const double share = weight_share(cell.low.value, cell.high.value, value, cell.bend);
        const double rank = cell.low.old_rank + cell.mass() * share;
        return old_.whole ? round_whole(rank) : rank;
    }

    /// Makes knots of the batch's values between two ends until no part costs too much.
    void refine(const OldCell& cell, const End& low, const End& high, double doubt) {
        if (low.index < high.index && too_costly(cell, low, high, doubt)) {
            split(cell, low, high, doubt);
        }
    }

    void split(const OldCell& cell, const End& low, const End& high, double doubt) {
        const std::size_t pivot = middle_of(low, high);
        const double value = batch_[pivot];
        const std::size_t first = batch_.run_start(low.index, pivot);
        const std::size_t last = batch_.run_end(pivot + 1, value);
        const double rank = std::clamp(old_rank_of(cell, value), low.old_rank, high.old_rank);
        // A line's error goes with the square of the weight that it spans.
        const double mass = high.old_rank - low.old_rank;
        const double part = mass > 0 ? (rank - low.old_rank) / mass : 0;
        refine(cell, low, {value, rank, first}, doubt * part * part);
        emit_new(cell, first, last, rank);
        refine(cell, {value, rank, last}, high, doubt * (1 - part) * (1 - part));
    }

    const Summary& old_;
    Summary result_;  // until the end, the old knots with the counts alone
    Batch<Weighted> batch_;
    double total_;
    CostModel costs_;
    float limit_;
    bool first_choice_;          // no value has been left out yet
    bool keep_all_ = false;      // so that the summary can stay exact
    std::vector<float> doubts_;  // of the old cells, once needed
    std::vector<Newcomer> newcomers_;
};

}  // namespace

Summary absorb(const Summary& summary, const Arrivals& arrivals, std::size_t size) {
    return arrivals.weights.empty() ? Absorber<false>(summary, arrivals, size).run()
                                    : Absorber<true>(summary, arrivals, size).run();
}

}  // namespace ogive::detail
