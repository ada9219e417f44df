// ShareRecord in the byte format, as laid out in docs/format.md, and rounding it to take few bits.
#include <algorithm>
#include <bit>
#include <numeric>

#include "common/bits.hpp"
#include "common/bytes.hpp"
#include "streams/dependence/share_record.hpp"

namespace ogive::detail {
namespace {

using Batch = ShareRecord::Batch;
using Column = std::vector<std::uint64_t>;

constexpr const char* kImpossible = "the record of batches is impossible";

/// A bin whose counts span more bits than this is stored as plain floats.
constexpr int kMostBits = 40;

/// Counts are rounded to at most this share of their standard deviation, which adds at most 3% to
/// their variance.
constexpr double kRoundingStep = 0.4;

template <class Field>
Column column_of(std::span<const Batch> batches, Field field) {
    Column column;
    for (const Batch& batch : batches) column.push_back(field(batch));
    return column;
}

/// Each batch's share of a total, by its length.
std::vector<double> expected(std::span<const Batch> batches, double total) {
    double length = 0;
    for (const Batch& batch : batches) length += static_cast<double>(batch.length);
    std::vector<double> shares;
    for (const Batch& batch : batches)
        shares.push_back(total * (static_cast<double>(batch.length) / length));
    return shares;
}

/// One bin of every batch: in units of a power of 2, each as its distance from what is expected.
void write_bin(BitWriter& out, std::span<const Batch> batches, std::size_t j) {
    int unit = INT32_MAX, top = INT32_MIN;
    for (const Batch& batch : batches) {
        if (batch.bins[j] == 0) continue;
        int exponent = 0;
        const auto digits =
            static_cast<std::uint32_t>(std::frexp(batch.bins[j], &exponent) * 0x1p24f);
        unit = std::min(unit, exponent - 24 + std::countr_zero(digits));
        top = std::max(top, exponent);
    }
    out.bits(top >= unit, 1);
    if (top < unit) return;
    out.bits(top - unit > kMostBits, 1);
    if (top - unit > kMostBits) {
        for (const Batch& batch : batches)
            out.bits(std::bit_cast<std::uint32_t>(batch.bins[j]), 32);
        return;
    }
    Column counts = column_of(batches, [=](const Batch& batch) {
        return static_cast<std::uint64_t>(std::ldexp(double{batch.bins[j]}, -unit));
    });
    const std::uint64_t total = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    for (std::size_t i = 0; const double share : expected(batches, static_cast<double>(total))) {
        counts[i] = zigzag(static_cast<std::int64_t>(counts[i]) - std::llrint(share));
        ++i;
    }
    out.number(zigzag(unit));
    out.number(total);
    out.column(counts);
}

void read_bin(BitReader& in, std::span<Batch> batches, std::size_t j) {
    const auto set = [&](std::size_t i, double count) {
        ByteReader::require(count >= 0, kImpossible);
        batches[i].bins[j] =
            static_cast<float>(std::min(count, 0x1p64));  // so that no sum overflows
    };
    if (!in.flag()) return;
    if (in.flag()) {
        for (std::size_t i = 0; i < batches.size(); ++i)
            set(i, std::bit_cast<float>(static_cast<std::uint32_t>(in.bits(32))));
        return;
    }
    const auto unit = static_cast<int>(unzigzag(in.number(400, kImpossible)));
    const auto shares =
        expected(batches, static_cast<double>(in.number(std::uint64_t{1} << 52, kImpossible)));
    for (std::size_t i = 0; const std::uint64_t distance : in.column(batches.size())) {
        set(i,
            std::ldexp(std::nearbyint(shares[i]) + static_cast<double>(unzigzag(distance)), unit));
        ++i;
    }
}

}  // namespace

// What one batch loses to rounding the next one gains, so that long stretches keep their counts.
void ShareRecord::round() {
    for (std::size_t j = 0; j <= kProbes; ++j) {
        double total = 0, squares = 0, lost = 0;
        for (const Batch& batch : batches_) total += batch.bins[j];
        for (std::size_t i = 0; const double share : expected(batches_, total))
            squares += std::pow(batches_[i++].bins[j] - share, 2);
        const double step =
            kRoundingStep * std::sqrt(squares / static_cast<double>(batches_.size()));
        const double unit = step > 1 ? std::ldexp(1.0, std::ilogb(step)) : 1;
        for (Batch& batch : batches_) {
            const double count = batch.bins[j] + lost;
            batch.bins[j] =
                static_cast<float>(std::max(std::nearbyint(count / unit), 0.0) * unit + 0.0);
            lost = count - batch.bins[j];
        }
    }
    for (double* field :
         {&neighbours_.statistic, &neighbours_.mean, &neighbours_.variance, &neighbours_.third}) {
        *field = static_cast<float>(*field * (1 - 0x1p-24));  // never up, past its limit
    }
}

void ShareRecord::write(BitWriter& out) const {
    out.number(count_);
    out.number(buffered_);
    out.number(stride_);
    Column steps(kProbes);
    std::adjacent_difference(knots_.begin(), knots_.end(), steps.begin());
    out.column(steps);
    out.column(counted_);
    neighbours_.write(out);
    out.number(batches_.size());
    out.column(column_of(batches_, [](const Batch& batch) { return batch.length; }));
    out.column(column_of(batches_, [](const Batch& batch) { return batch.buffered; }));
    for (std::size_t j = 0; j <= kProbes; ++j) write_bin(out, batches_, j);
}

ShareRecord ShareRecord::read(BitReader& in, const Summary& summary, const Holdings& holdings) {
    const auto within = [](std::uint64_t number, std::uint64_t most) {
        ByteReader::require(number <= most, kImpossible);
        return number;
    };
    ShareRecord record;
    std::uint64_t left = record.count_ = within(in.number(), holdings.count);
    std::uint64_t buffered = record.buffered_ = within(in.number(), holdings.buffer.size());
    record.widen_stride(within(in.number(), kProbes));
    const std::size_t last = std::max<std::size_t>(summary.knots.size(), 1) - 1;
    for (std::size_t j = 0, knot = 0; const std::uint64_t step : in.column(kProbes)) {
        knot += within(step, last - knot);
        record.knots_[j++] = static_cast<std::uint32_t>(knot);
    }
    const Counts counted = record.counted(holdings);
    std::uint64_t arrived = holdings.buffer.size() - buffered;
    for (std::size_t j = 0; const std::uint64_t before : in.column(kProbes + 1)) {
        arrived += counted[j] - (record.counted_[j] = within(before, counted[j]));
        ++j;
    }
    ByteReader::require(arrived == holdings.count - record.count_, kImpossible);
    record.neighbours_ = Dispersion::read(in);
    record.batches_.resize(within(in.number(), kMostBatches));
    const Column lengths = in.column(record.batches_.size()), held = in.column(lengths.size());
    for (std::size_t i = 0; Batch& batch : record.batches_) {
        left -= batch.length = within(lengths[i], left);
        buffered -= batch.buffered =
            static_cast<std::uint32_t>(within(held[i++], std::min(buffered, batch.length)));
        ByteReader::require(batch.length > 0, kImpossible);
    }
    for (std::size_t j = 0; j <= kProbes; ++j) read_bin(in, record.batches_, j);
    return record;
}

}  // namespace ogive::detail
