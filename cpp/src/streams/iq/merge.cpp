// Merging agents: one into another, or many at once.
#include <algorithm>
#include <deque>

#include "common/weights.hpp"
#include "ogive/iq_agent.hpp"
#include "streams/dependence/share_record.hpp"
#include "streams/iq/pool.hpp"

namespace ogive {

using detail::ShareRecord;
using detail::Summary;

// The two buffers are joined unsorted, and wait for the next revision like any other values.
void IQAgent::take_in(const IQAgent& other) {
    distribution_.reset();
    if (other.tally_.weighted && !tally_.weighted) start_weighting();
    const bool recorded = !tally_.weighted && (tally_.record || other.tally_.record);
    ShareRecord record = recorded ? whole_record() : ShareRecord();
    ShareRecord later = recorded ? other.whole_record() : ShareRecord();
    record.widen_stride(later.stride());
    later.widen_stride(record.stride());
    reserve(other.buffer_.size());
    if (!other.summary_->knots.empty()) {
        Summary sum = combine(with_counts(*summary_, counted()),
                              with_counts(*other.summary_, other.counted()), size_);
        prune(sum, size_);
        if (recorded && summary_->count >= other.summary_->count) {
            record.follow(*summary_, sum);
            later.follow(*other.summary_, sum, record);
        } else if (recorded) {
            later.follow(*other.summary_, sum);
            record.follow(*summary_, sum, later);
        }
        settle(std::move(sum));
    }
    const auto in_order =
        other.buffer_.begin() + static_cast<std::ptrdiff_t>(later.unordered_in_buffer());
    buffer_.insert(buffer_.begin(), other.buffer_.begin(), in_order);
    buffer_.insert(buffer_.end(), in_order, other.buffer_.end());
    buffer_weights_.insert(buffer_weights_.end(), other.buffer_weights_.begin(),
                           other.buffer_weights_.end());
    if (tally_.weighted) buffer_weights_.resize(buffer_.size(), 1);
    tally_.trend.append(other.tally_.trend);
    if (!recorded) return;
    record.append(later);
    record.thin();
    set_record(std::move(record));
}

void IQAgent::merge(const IQAgent& other) {
    if (&other == this) return merge(IQAgent(other));
    intake().expect(other.intake().count + other.intake().n_omitted);
    check_total_weight(tally_.given_weight + other.tally_.given_weight);
    if (other.intake().count > 0) take_in(other);
    tally_.intake.count += other.intake().count;
    tally_.intake.n_omitted += other.intake().n_omitted;
    tally_.given_weight += other.tally_.given_weight;
    if (!buffer_full()) return;
    revise();
    buffer_.shrink_to_fit();
    buffer_weights_.shrink_to_fit();
}

/// Makes this new agent's summary and record those of all the parts, none of which is empty.
void IQAgent::pool(std::span<const IQAgent* const> parts) {
    // With weights nothing is counted, so each buffer is absorbed by its own agent.
    const auto summary_of = [&](const IQAgent& part) {
        return weighted() ? part.absorbed() : with_counts(*part.summary_, part.counted());
    };

    // Exact summaries add exactly, while there are knots enough.
    std::deque<Summary> made(1);
    std::vector<detail::Pool::Part> sources;
    std::vector<const IQAgent*> uncounted;
    for (const IQAgent* part : parts) {
        Summary& exact = made.front();
        if (!weighted() && part->summary_->knots.empty()) continue;
        const Summary& own = weighted() ? made.emplace_back(summary_of(*part)) : *part->summary_;
        if (exact.knots.size() <= size_ && own.exact()) {
            exact = combine(std::move(exact), weighted() ? own : summary_of(*part), size_);
            exact.uncertainty = 0;
        } else {
            const auto counted = part->count() - part->buffer_.size();
            sources.push_back({&own, weighted() ? own.total() : static_cast<double>(counted)});
            uncounted.push_back(weighted() ? nullptr : part);
        }
    }
    Summary sum = made.front();
    if (!sources.empty()) {
        if (!sum.knots.empty())
            sources.push_back({&made.front(), sum.total()}), uncounted.push_back(nullptr);
        detail::Pool pool(sources, size_);
        for (std::size_t i = 0; i < sources.size(); ++i) {
            uncounted[i] ? pool.add(summary_of(*uncounted[i])) : pool.add(*sources[i].summary);
        }
        sum = std::move(pool).finish();
    }
    prune(sum, size_);
    tally_.intake.count = sum.count;
    settle(std::move(sum));
    if (weighted()) return;

    absorb_buffers(parts);

    // Each record is thinned to about its share of the batches before its probes are moved.
    ShareRecord record;
    for (const IQAgent* part : parts)
        record.widen_stride(part->tally_.record ? part->tally_.record->stride() : 1);
    record.follow(Summary(), *summary_);
    for (const IQAgent* part : parts) {
        const double share = static_cast<double>(part->count()) / static_cast<double>(count());
        ShareRecord own = part->whole_record();
        own.thin(
            static_cast<std::size_t>(std::clamp(share * 3, 0.0, 1.0) * (detail::kMostBatches - 1)) +
            1);
        own.follow(*part->summary_, *summary_, record);
        own.bin(part->buffer_, *summary_, false);
        record.append(own);
    }
    record.thin();
    set_record(std::move(record));
}

void IQAgent::merge(std::span<const IQAgent* const> others) {
    std::vector<const IQAgent*> parts{this};
    parts.insert(parts.end(), others.begin(), others.end());
    IQAgent sum(size_, intake().nan_policy);
    Intake all = sum.intake();
    std::size_t buffered = 0, with_knots = 0;
    for (const IQAgent* part : parts) {
        if (part == nullptr) throw std::invalid_argument("an agent to merge is a null pointer");
        all.expect(part->count() + part->intake().n_omitted);
        all.count += part->count(), all.n_omitted += part->intake().n_omitted;
        check_total_weight(sum.tally_.given_weight += part->tally_.given_weight);
        sum.tally_.weighted |= part->weighted() && (part->count() > 0 || part == this);
        buffered += part->buffer_.size(), with_knots += !part->summary_->knots.empty();
    }
    if (others.size() == 1) return merge(*others[0]);
    if (with_knots <= 2 && buffered <= sum.buffer_capacity()) {  // there is nothing to gain
        sum = *this;
        for (const IQAgent* other : others) sum.merge(*other);
    } else {
        std::erase_if(parts, [](const IQAgent* part) { return part->count() == 0; });
        sum.pool(parts);
        for (const IQAgent* part : parts) sum.tally_.trend.append(part->tally_.trend);
        sum.tally_.intake = all;
    }
    *this = std::move(sum);
}

void IQAgent::merge(std::span<const IQAgent> others) {
    std::vector<const IQAgent*> pointers;
    for (const IQAgent& other : others) pointers.push_back(&other);
    merge(pointers);
}

}  // namespace ogive
