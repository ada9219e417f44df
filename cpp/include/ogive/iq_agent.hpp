// Quantiles of a stream in constant memory, with certain bounds.
//
// IQ stands for incremental quantile estimation (Chambers, James, Lambert and Vander Wiel 2006).
// The bounds on ranks are Greenwald and Khanna's (2001). docs/design.md explains the scheme and
// defines its words: knot, cell, slot, room, revision, batch and probe.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ogive/detail/forward.hpp"
#include "ogive/detail/intake.hpp"
#include "ogive/detail/order.hpp"
#include "ogive/detail/quantile_interval.hpp"
#include "ogive/detail/summary.hpp"
#include "ogive/distribution.hpp"
#include "ogive/queries.hpp"
#include "ogive/stored.hpp"

namespace ogive {

/// Exact while it has seen at most `size` distinct values, and its `bounds` always hold. Its state
/// depends only on the sequence of values: not on how they were cut into calls, on queries, or on
/// the CPU level. queries.hpp has its queries, and stored.hpp `save` and `load`.
///
/// Bad input throws std::invalid_argument and changes nothing. An agent needs a lock to be shared
/// between threads, also for const calls; the Distribution that it hands out does not.
class IQAgent : public Queries<IQAgent>, public Stored<IQAgent> {
public:
    static constexpr std::size_t kMinSize = 4;  // both ends, and both finite ends
    static constexpr std::size_t kMaxSize = 10'000'000;

    /// `size` is the most knots kept. Memory grows with it, and the error falls.
    explicit IQAgent(std::size_t size = 1000, NanPolicy nan_policy = NanPolicy::raise);

    /// Takes all the values or none. A few hundred at a time take the vector path.
    void add(double value);
    void add(std::span<const double> values);
    void add(std::span<const float> values);

    /// Weights are finite and not negative. A value of weight 0 is passed over.
    void add(std::span<const double> values, std::span<const double> weights);

    /// The bounds hold for both streams together. For intervals, the other's comes after this
    /// one's.
    void merge(const IQAgent& other);

    /// Many at once, in that order; all or none. It is quicker than merging each in turn, and more
    /// accurate, since each is read only once.
    void merge(std::span<const IQAgent> others);
    void merge(std::span<const IQAgent* const> others);

    /// The most accurate agent whose `to_bytes` has at most that length. Its bounds are still
    /// certain, and it keeps its `size`, so it grows again if it is added to. Throws
    /// std::invalid_argument, with the least length, if none fits.
    IQAgent compact(std::size_t max_bytes) const;

    /// A snapshot of everything seen so far, kept until the next change. Throws if there is
    /// nothing.
    std::shared_ptr<const Distribution> distribution() const;

    std::size_t size() const { return size_; }
    bool weighted() const { return tally_.weighted; }
    const Intake& intake() const { return tally_.intake; }

    std::string to_bytes() const;
    static IQAgent from_bytes(std::string_view bytes);

    // The rest is the library's own, and may change.

    /// For use with a KnotCounter: take what it counted and kept as one batch, leaving the knots as
    /// they are; then revise them, with room for `size` from now on.
    void add_counted(std::span<const std::int32_t> counted, std::span<const double> kept);
    void revise(std::size_t size);

    bool has_distribution() const { return distribution_ != nullptr; }

    /// `interval` as a function of p, which reads the batches only once.
    detail::QuantileIntervals intervals(const IntervalOptions& options = {}) const;

    /// The bytes held between calls.
    std::size_t memory() const;

private:
    friend class KnotCounter;
    friend class WindowAgent;
    friend class detail::Members;
    class Compactor;
    class Undo;

    /// What changes between revisions, apart from the buffer.
    struct Tally {
        Intake intake;
        bool weighted = false;
        double given_weight = 0;         // only to refuse an overflow
        std::vector<std::int32_t> room;  // what is left of granted_; empty until first needed
        detail::Trend trend;

        // None with weights, or while every value lies in the buffer, in order.
        std::shared_ptr<const detail::ShareRecord> record;
        std::uint64_t batch_due = UINT64_MAX;
    };

    template <class T>
    void add_all(std::span<const T> values);
    template <class T>
    void place_block(std::span<const T> block);
    void place(double value);
    void reserve(std::size_t more);
    void start_weighting();
    void grant();
    void set_peer_weight(std::uint64_t count);
    std::vector<std::int32_t> counted() const;
    void set_counted(std::span<const std::int32_t> counts);

    detail::Holdings holdings() const;
    detail::ShareRecord whole_record() const;
    detail::ShareRecord record_on(const detail::Summary& all) const;
    void set_record(detail::ShareRecord record);
    void end_batch_if_due();

    std::size_t buffer_capacity() const;
    bool buffer_full() const;
    bool revision_due() const;
    detail::Summary absorbed(std::span<double> values, std::span<double> weights) const;
    detail::Summary absorbed() const;
    void take_in(const IQAgent& other);
    void pool(std::span<const IQAgent* const> parts);
    void absorb_buffers(std::span<const IQAgent* const> parts);
    void settle(detail::Summary summary);
    void revise();

    std::size_t size_;
    std::uint64_t peer_weight_ = 0;  // in a window, of the other panes; see grant_room
    std::shared_ptr<const detail::Summary> summary_;  // as of the last revision
    std::shared_ptr<const std::vector<std::int32_t>> granted_;
    Tally tally_;
    std::vector<double> buffer_;
    std::vector<double> buffer_weights_;

    // Caches.
    std::shared_ptr<const detail::SlotIndex> index_;
    std::size_t searches_ = 0;  // since the last revision, without an index
    bool crowded_ = true;       // the last block spilled much
    mutable std::shared_ptr<const Distribution> distribution_;
};

}  // namespace ogive
