// Taking values in. storage.cpp has the byte format.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "common/sort.hpp"
#include "common/weights.hpp"
#include "kernels/elementwise.hpp"
#include "kernels/kernels.hpp"
#include "ogive/iq_agent.hpp"
#include "streams/dependence/share_record.hpp"
#include "streams/iq/slot_index.hpp"
#include "streams/iq/tuning.hpp"

namespace ogive {

using detail::cell_slot;
using detail::ShareRecord;
using detail::SlotIndex;
using detail::Summary;

namespace {

/// A revision may fall due only when the count is a multiple of this, however the stream is cut.
constexpr std::size_t kPeriod = kernels::kCountBlock;

/// Each thread keeps room for a copy of a buffer of up to this many values.
constexpr std::size_t kMostKeptScratch = 1 << 15;

std::size_t checked_size(std::size_t size) {
    if (size >= IQAgent::kMinSize && size <= IQAgent::kMaxSize) return size;
    throw std::invalid_argument("size must be between " + std::to_string(IQAgent::kMinSize) +
                                " and " + std::to_string(IQAgent::kMaxSize) + ", got " +
                                std::to_string(size));
}

}  // namespace

/// Puts the agent back as it was, unless released. Between revisions the buffer only grows, so the
/// whole agent is copied only if a revision comes.
class IQAgent::Undo {
public:
    explicit Undo(IQAgent& agent)
        : agent_(&agent),
          tally_(agent.tally_),
          held_(agent.buffer_.size()),
          granted_(agent.granted_) {}
    Undo(const Undo&) = delete;

    void before_revision() {
        if (unrevised_) return;
        std::vector<double> held(agent_->buffer_.data(), agent_->buffer_.data() + held_);
        agent_->buffer_.swap(later_);  // so that what came since is not copied
        unrevised_ = *agent_;
        agent_->buffer_.swap(later_);
        unrevised_->buffer_ = std::move(held);
    }
    void release() { agent_ = nullptr; }

    ~Undo() {
        if (agent_ == nullptr) return;
        if (unrevised_) *agent_ = std::move(*unrevised_);
        else if (!later_.empty()) agent_->buffer_.swap(later_);  // the copy failed
        agent_->buffer_.resize(held_);
        agent_->buffer_weights_.resize(tally_.weighted ? held_ : 0);
        agent_->tally_ = std::move(tally_);
        agent_->granted_ = std::move(granted_);
        agent_->index_.reset();
    }

private:
    IQAgent* agent_;
    Tally tally_;
    std::size_t held_;
    std::shared_ptr<const std::vector<std::int32_t>> granted_;
    std::optional<IQAgent> unrevised_;
    std::vector<double> later_;
};

IQAgent::IQAgent(std::size_t size, NanPolicy nan_policy) : size_(checked_size(size)) {
    tally_.intake.nan_policy = nan_policy;
    settle({});
}

std::size_t IQAgent::buffer_capacity() const {
    const bool is_first = summary_->knots.empty() && !tally_.weighted;
    return std::max((is_first ? detail::kFirstBuffer : detail::kBuffer) * size_, 2 * kPeriod);
}

bool IQAgent::buffer_full() const { return buffer_.size() + kPeriod > buffer_capacity(); }

// On a steady stream a small buffer tells enough, and sorting a full one would dominate the time.
// So a revision also comes once the busiest cells have about used their room.
bool IQAgent::revision_due() const {
    const std::uint64_t count = intake().count;
    if (count % kPeriod != 0) return false;
    if (buffer_full()) return true;
    const std::uint64_t arrived = count - summary_->count;
    if (buffer_.size() < size_ || arrived / 8 < buffer_.size()) return false;
    const double root = std::sqrt(static_cast<double>(count) * static_cast<double>(size_));
    return static_cast<double>(arrived) >=
           std::clamp(detail::kEarlyGrowth * static_cast<double>(count), detail::kEarlyLeast * root,
                      detail::kEarlyMost * root);
}

// A young agent stays small, and no buffer grows past the capacity.
void IQAgent::reserve(std::size_t more) {
    const std::size_t needed = buffer_.size() + more;
    const std::size_t length =
        std::max(needed, std::min(needed < kPeriod ? 2 * needed : 8 * needed, buffer_capacity()));
    if (needed > buffer_.capacity()) buffer_.reserve(length);
    if (tally_.weighted && needed > buffer_weights_.capacity()) buffer_weights_.reserve(length);
}

void IQAgent::place(double value) {
    const std::size_t slot = detail::find_slot(summary_->knots, value);
    const bool countable =
        !tally_.weighted && slot != cell_slot(0) && slot != cell_slot(summary_->knots.size());
    if (countable && !granted_) grant();
    if (countable && tally_.room[slot] > 0) {
        --tally_.room[slot];
    } else {
        reserve(1);
        buffer_.push_back(value + 0.0);
        if (tally_.weighted) buffer_weights_.push_back(1);
    }
    ++tally_.intake.count;
}

template <class T>
void IQAgent::place_block(std::span<const T> block) {
    const auto& kernel = kernels::stream<T>();
    const auto& knots = summary_->knots;
    double spill[kPeriod];
    const auto take = [&](kernels::Uncounted uncounted) {
        tally_.intake.omit(uncounted.nans);
        tally_.intake.count += block.size() - uncounted.nans;
        if (uncounted.spilled == 0) return;
        reserve(uncounted.spilled);
        buffer_.insert(buffer_.end(), spill, spill + uncounted.spilled);
    };

    // The index is built once it would pay, which on a sorted stream is never.
    if (!index_ && !tally_.weighted) {
        const double low = knots.empty() ? INFINITY : knots.front().value;
        const double high = knots.empty() ? -INFINITY : knots.back().value;
        if (kernel.copy_if_outside(low, high, block.data(), block.size(), spill)) {
            return take({block.size(), 0});
        }
        searches_ += block.size();
        if (searches_ > knots.size() / 8 && !knots.empty() &&
            knots.size() <= SlotIndex::kMaxKnots) {
            if (!granted_) grant();
            index_ = std::make_shared<const SlotIndex>(*summary_);
        }
    }
    if (index_) {
        const auto uncounted = kernel.count(index_->table(), block.data(), block.size(),
                                            tally_.room.data(), spill, crowded_);
        crowded_ = uncounted.crowded(block.size());
        return take(uncounted);
    }
    for (const T value : block) std::isnan(value) ? tally_.intake.omit(1) : place(value);
}

void IQAgent::add(double value) {
    intake().expect(1);
    if (std::isnan(value)) return tally_.intake.omit(1);
    distribution_.reset();
    tally_.trend.add(value);
    place(value);
    if (revision_due()) revise();
    else end_batch_if_due();
}

template <class T>
void IQAgent::add_all(std::span<const T> values) {
    intake().expect(values.size());
    if (values.empty()) return;
    // For a few values, looking for NaN first is cheaper than keeping a way back.
    std::optional<Undo> undo;
    if (intake().nan_policy == NanPolicy::raise &&
        (values.size() > size_ / 4 ||
         !kernels::stream<T>().all_finite(values.data(), values.size()))) {
        undo.emplace(*this);
    }
    distribution_.reset();
    while (!values.empty()) {
        const std::uint64_t before = intake().count;
        const auto n = std::min<std::size_t>(values.size(), kPeriod - before % kPeriod);
        place_block(values.first(n));
        if (tally_.trend.possible()) tally_.trend.add(values.first(n));
        values = values.subspan(n);
        if (intake().count == before) continue;
        if (revision_due()) {
            if (undo) undo->before_revision();
            revise();
        } else {
            end_batch_if_due();
        }
    }
    if (undo) undo->release();
}

void IQAgent::add(std::span<const double> values) { add_all(values); }
void IQAgent::add(std::span<const float> values) { add_all(values); }

// Values with weights all go through the buffer: room is granted in numbers of values.
void IQAgent::add(std::span<const double> values, std::span<const double> weights) {
    if (values.size() != weights.size()) {
        throw std::invalid_argument("weights must have one entry for each value");
    }
    intake().expect(values.size());
    Undo undo(*this);
    distribution_.reset();
    while (!values.empty()) {
        const auto n = std::min<std::size_t>(values.size(), kPeriod - count() % kPeriod);
        double taken[kPeriod], their_weights[kPeriod];
        std::size_t kept = 0;
        const bool is_plain = kernels::widely([&] {
            std::int64_t good = 0;
            for (std::size_t i = 0; i < n; ++i) {
                const double value = taken[i] = values[i] + 0.0,
                             weight = their_weights[i] = weights[i];
                good += (value == value) & (weight > 0) & (weight < INFINITY);
            }
            return good == static_cast<std::int64_t>(n);
        });
        if (is_plain) kept = n;
        for (std::size_t i = 0; i < n && !is_plain; ++i) {
            const double value = values[i], weight = weights[i];
            check_weight(weight);
            if (std::isnan(value)) tally_.intake.omit(1);
            if (std::isnan(value) || weight == 0) continue;
            taken[kept] = value + 0.0;
            their_weights[kept++] = weight;
        }
        values = values.subspan(n), weights = weights.subspan(n);
        if (kept == 0) continue;
        if (!tally_.weighted) {
            undo.before_revision();
            start_weighting();
        }
        tally_.given_weight += std::reduce(their_weights, their_weights + kept);
        check_total_weight(tally_.given_weight);
        reserve(kept);
        buffer_.insert(buffer_.end(), taken, taken + kept);
        buffer_weights_.insert(buffer_weights_.end(), their_weights, their_weights + kept);
        tally_.intake.count += kept;
        if (!revision_due()) continue;
        undo.before_revision();
        revise();
    }
    undo.release();
}

/// Takes in all that these agents have buffered, and leaves the record of batches alone.
void IQAgent::absorb_buffers(std::span<const IQAgent* const> parts) {
    const auto absorb_own = [&] {
        sort(buffer_);
        Summary summary = absorb(*summary_, {counted(), buffer_, {}}, size_);
        prune(summary, size_);
        settle(std::move(summary));
        buffer_.clear();
    };
    for (const IQAgent* part : parts) {
        for (std::span<const double> values = part->buffer_; !values.empty();) {
            const auto n = std::min<std::size_t>(values.size(), kPeriod - count() % kPeriod);
            place_block(values.first(n));
            values = values.subspan(n);
            if (revision_due()) absorb_own();
        }
    }
    if (count() > summary_->count) absorb_own();
    buffer_.shrink_to_fit();
}

void IQAgent::start_weighting() {
    revise();
    buffer_.shrink_to_fit();
    tally_.weighted = true;
    tally_.record.reset();
    tally_.batch_due = UINT64_MAX;
}

void IQAgent::grant() {
    auto room = grant_room(*summary_, size_, static_cast<double>(peer_weight_));
    granted_ = std::make_shared<const std::vector<std::int32_t>>(room);
    tally_.room = std::move(room);
}

void IQAgent::set_peer_weight(std::uint64_t count) {
    peer_weight_ = count;
    if (!granted_) return;
    const auto counts = counted();
    granted_.reset();
    set_counted(counts);
}

std::vector<std::int32_t> IQAgent::counted() const {
    std::vector<std::int32_t> counts(tally_.room.size());
    for (std::size_t i = 0; i < counts.size(); ++i) counts[i] = (*granted_)[i] - tally_.room[i];
    return counts;
}

void IQAgent::set_counted(std::span<const std::int32_t> counts) {
    if (!granted_) grant();
    auto granted = *granted_;
    for (std::size_t i = 0; i < granted.size(); ++i) {
        granted[i] = std::max(granted[i], counts[i]);
        tally_.room[i] = granted[i] - counts[i];
    }
    granted_ = std::make_shared<const std::vector<std::int32_t>>(std::move(granted));
}

void IQAgent::add_counted(std::span<const std::int32_t> more, std::span<const double> kept) {
    const auto& knots = summary_->knots;
    const auto is_empty_beyond = [&](std::size_t j) {
        const bool finite = j > 0 && j < knots.size() && !std::isinf(knots[j - 1].value) &&
                            !std::isinf(knots[j].value);
        return finite || more[cell_slot(j)] == 0;
    };
    const std::size_t n = knots.size();
    if (tally_.weighted || !summary_->whole || more.size() != cell_slot(n) + 1 ||
        more[2 * n] != 0 || !is_empty_beyond(0) || !is_empty_beyond(n) ||
        (n > 1 && !(is_empty_beyond(1) && is_empty_beyond(n - 1))) ||
        std::ranges::any_of(kept, [](double x) { return std::isnan(x); })) {
        throw std::invalid_argument("the counts were not made against this agent's knots");
    }
    auto counts = counted();
    counts.resize(more.size(), 0);
    std::uint64_t arrived = kept.size();
    for (std::size_t i = 0; i < more.size(); ++i) {
        counts[i] = detail::add_counts(counts[i], more[i]);
        arrived += static_cast<std::uint64_t>(more[i]);
    }
    intake().expect(arrived);
    distribution_.reset();
    ShareRecord record = whole_record();
    if (knots.empty()) record.watch_neighbours(kept);  // all were kept, and so are consecutive
    set_counted(counts);
    buffer_.insert(buffer_.end(), kept.begin(), kept.end());
    tally_.intake.count += arrived;
    tally_.trend = detail::Trend::unknown();
    set_record(record.with_batch(holdings()));
}

detail::Holdings IQAgent::holdings() const {
    return {intake().count, buffer_, granted_ ? *granted_ : std::span<const std::int32_t>(),
            tally_.room};
}

/// With every value so far in a batch.
ShareRecord IQAgent::whole_record() const {
    return tally_.record ? tally_.record->with_batch(holdings()) : ShareRecord::of_buffer(buffer_);
}

/// With every value in a bin, among the knots of a summary of them all.
ShareRecord IQAgent::record_on(const Summary& all) const {
    ShareRecord record = whole_record();
    record.follow(*summary_, all);
    record.bin(buffer_, all, false);
    return record;
}

void IQAgent::set_record(ShareRecord record) {
    tally_.record = std::make_shared<const ShareRecord>(std::move(record));
    tally_.batch_due = tally_.record->due();
}

void IQAgent::end_batch_if_due() {
    const std::uint64_t count = intake().count;
    if (count >= tally_.batch_due && count % kPeriod == 0) set_record(whole_record());
}

/// Sorts the buffer that it is given: this agent's own, or a copy.
Summary IQAgent::absorbed(std::span<double> values, std::span<double> weights) const {
    if (tally_.weighted) sort_weighted(values, weights);
    else if (!tally_.trend.rising()) sort(values);
    return absorb(*summary_, {counted(), values, weights}, size_);
}

Summary IQAgent::absorbed() const {
    auto values = buffer_, weights = buffer_weights_;
    return absorbed(values, weights);
}

void IQAgent::settle(Summary summary) {
    summary_ = std::make_shared<const Summary>(std::move(summary));
    granted_.reset();
    tally_.room.clear();
    index_.reset();
    searches_ = 0;
}

void IQAgent::revise() {
    // The record needs the buffer's order, but its probes are chosen from the sorted one.
    const bool recorded = !tally_.weighted;
    ShareRecord record = recorded ? whole_record() : ShareRecord();
    const bool copied = recorded && !tally_.trend.rising() && record.needs_order();
    std::vector<double> large;
    thread_local std::vector<double> usual;  // fresh memory each time would cost page faults
    auto& unsorted = buffer_.size() > kMostKeptScratch ? large : usual;
    if (copied) unsorted = buffer_;
    Summary summary = absorbed(buffer_, buffer_weights_);
    prune(summary, size_);
    if (recorded) {
        record.follow(*summary_, summary);
        record.bin(copied ? unsorted : buffer_, summary, !copied);
        set_record(std::move(record));
    }
    settle(std::move(summary));
    buffer_.clear();
    buffer_weights_.clear();
    if (buffer_.capacity() > buffer_capacity()) buffer_.shrink_to_fit();
}

void IQAgent::revise(std::size_t size) {
    size_ = checked_size(size);
    distribution_.reset();
    revise();
    buffer_.shrink_to_fit();
}

std::shared_ptr<const Distribution> IQAgent::distribution() const {
    intake().require_data();
    if (distribution_) return distribution_;
    Summary summary;
    if (summary_->knots.empty() && !weighted() && count() <= detail::kExactQuery * size_) {
        auto values = buffer_;
        sort(values);
        summary = absorb(*summary_, {{}, values, {}}, values.size());
    } else {
        summary = absorbed();
        if (summary.knots.size() > size_ + size_ / 8) prune(summary, size_);  // to bound memory
    }
    return distribution_ = std::make_shared<Distribution>(std::move(summary), tally_.weighted);
}

detail::QuantileIntervals IQAgent::intervals(const IntervalOptions& options) const {
    const auto all = distribution();
    std::optional<ShareRecord> record;
    if (!weighted() && options.dependence != Dependence::ignore) record = record_on(all->summary());
    return {all,
            {all->count(), record ? &*record : nullptr, tally_.trend.sorted(), options, all.get()}};
}

std::size_t IQAgent::memory() const {
    return (tally_.record ? tally_.record->memory() : 0) + sizeof *this + sizeof(Summary) +
           summary_->knots.size() * sizeof(detail::Knot) +
           2 * tally_.room.capacity() * sizeof(std::int32_t) +
           (buffer_.capacity() + buffer_weights_.capacity()) * sizeof(double) +
           (index_ ? index_->memory() : 0) + (distribution_ ? distribution_->memory() : 0);
}

}  // namespace ogive
