// IQAgent's record of batches: how each consecutive part of the stream lies around a few probes.
//
// A probe is a knot near a fixed probability, and a bin is what lies above one probe and at or
// below the next. The agent's own counts give the bins of the values that it only counts, so those
// cost nothing more. The others wait in its buffer, in order, and are binned at the next revision.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "common/interrupt.hpp"
#include "ogive/detail/order.hpp"
#include "ogive/detail/summary.hpp"

namespace ogive::detail {

/// What an agent holds at one moment. Its buffer starts with the values of unknown order.
struct Holdings {
    std::uint64_t count;
    std::span<const double> buffer;
    std::span<const std::int32_t> granted, room;  // by slot; empty if nothing was counted
};

class ShareRecord {
public:
    static constexpr std::size_t kProbes = 25;

    /// The probability at which each probe aims.
    static constexpr std::array<double, kProbes> kAims = {
        1e-7,  1e-6,  1e-5,   1e-4,   3e-4,    1e-3,     3e-3,     0.01, 0.02,
        0.05,  0.1,   0.25,   0.5,    0.75,    0.9,      0.95,     0.98, 0.99,
        0.997, 0.999, 0.9997, 0.9999, 0.99999, 0.999999, 0.9999999};

    using Probes = std::array<double, kProbes>;
    using Counts = std::array<std::uint64_t, kProbes + 1>;

    struct Batch {
        std::uint64_t length;
        std::uint32_t buffered;  // of its values, still in the agent's buffer and in no bin
        std::array<float, kProbes + 1> bins;
    };

    /// Of values that all still lie in order in a buffer.
    static ShareRecord of_buffer(std::span<const double> buffer);

    /// Of an array, around these increasing probes.
    template <class T>
    static ShareRecord of_array(std::span<const T> values, const Probes& probes,
                                const Interrupt& interrupt);

    /// Of an agent that knows nothing of the order of what it holds.
    static ShareRecord of_unknown(const Summary& summary, const Holdings& holdings);

    /// The count at which the next batch should end.
    std::uint64_t due() const;

    /// With all that has come since the last batch as one more.
    ShareRecord with_batch(const Holdings& holdings) const;

    /// Adds what these consecutive values say of short dependence.
    void watch_neighbours(std::span<const double> values) {
        neighbours_ += Dispersion::of_neighbours(values);
    }

    /// Moves the probes from the knots of `before` to those of `after`, which has taken in all that
    /// was counted. A probe keeps its value if it can. Otherwise a bin is split as `before` says.
    void follow(const Summary& before, const Summary& after);

    /// The same, to the probes that another record has among the knots of `after`.
    void follow(const Summary& before, const Summary& after, const ShareRecord& leader);

    /// Bins the buffered values, given in the order of their arrival. That it is also sorted
    /// makes this quicker.
    void bin(std::span<const double> buffer, const Summary& summary, bool sorted);

    /// False if one batch has all the buffered values, so that `bin` may as well get them sorted.
    bool needs_order() const;

    /// Takes on the batches of a later stream. Its probes are the same, or it has no bins. They may
    /// then be too many, until `thin`.
    void append(const ShareRecord& later);

    /// Joins neighbouring batches until there are at most so many.
    void thin(std::size_t most = kMostBatches);

    /// From the next `follow` on, only every so-manyth probe is used: the others lie on the one
    /// before. That is for good, since counts interpolated for them would vary less than true ones.
    void widen_stride(std::size_t stride) { stride_ = std::max(stride_, stride); }
    std::size_t stride() const { return stride_; }

    /// Rounds the counts far within their own variation, so that they are stored in few bits.
    void round();

    /// Their values, among the knots that they follow.
    Probes probes(const Summary& summary) const;

    std::span<const Batch> batches() const { return batches_; }
    const Dispersion& neighbours() const { return neighbours_; }

    /// The values at the start of the buffer that are in no batch.
    std::size_t unordered_in_buffer() const;

    std::size_t memory() const { return sizeof *this + batches_.capacity() * sizeof(Batch); }

    void write(BitWriter& out) const;
    static ShareRecord read(BitReader& in, const Summary& summary, const Holdings& holdings);

private:
    Counts counted(const Holdings& holdings) const;
    void move_probes(const Summary& before, const Probes& from, const Probes& to);

    std::array<std::uint32_t, kProbes> knots_{};  // of the probes; 0 while there are no knots
    std::size_t stride_ = 1;
    std::vector<Batch> batches_;
    Dispersion neighbours_;

    // What the agent held at the end of the last batch.
    std::uint64_t count_ = 0;
    std::size_t buffered_ = 0;
    Counts counted_{};
};

}  // namespace ogive::detail
