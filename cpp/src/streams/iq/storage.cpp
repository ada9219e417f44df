// IQAgent's payload, as laid out in docs/format.md. Whatever passes the checks here is safe to use.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/bytes.hpp"
#include "common/weights.hpp"
#include "ogive/iq_agent.hpp"
#include "streams/dependence/share_record.hpp"

namespace ogive {

using detail::ByteReader;
using detail::cell_slot;
using detail::Knot;
using detail::knot_slot;
using detail::ShareRecord;
using detail::Summary;

namespace {

constexpr std::size_t kStoredKnotSize = 5 * 8 + 2 * 4;

bool is_whole(double rank) { return rank == std::floor(rank); }

void check_knots(const Summary& summary, std::span<const std::int32_t> counted) {
    const auto& knots = summary.knots;
    Knot low{};
    for (std::size_t j = 0; j < knots.size(); low = knots[j++]) {
        const Knot knot = knots[j];
        ByteReader::require(!std::isnan(knot.value) && (j == 0 || low.value < knot.value),
                            "the knots are out of order");
        ByteReader::require(low.through <= knot.below && knot.below <= knot.through &&
                                low.max_below <= knot.max_below &&
                                low.min_through <= knot.min_through,
                            "the ranks are out of order");
        ByteReader::require(knot.below <= knot.max_below && knot.max_below <= summary.total() &&
                                knot.min_through <= knot.through,
                            "a rank lies outside its bounds");
        ByteReader::require(!summary.whole || (is_whole(knot.below) && is_whole(knot.through) &&
                                               knot.below < knot.through),
                            "a rank is not a whole number");
        if (j > 0 && std::isfinite(low.value) && std::isfinite(knot.value)) continue;
        ByteReader::require(width_between(low, knot) == 0 && counted[cell_slot(j)] == 0,
                            "there is weight beyond the finite values");
    }
    ByteReader::require(low.min_through == low.through, "the total weight is uncertain");
}

void check_totals(const Summary& summary, bool weighted) {
    const double total = summary.total();
    const auto count = static_cast<double>(summary.count);
    const bool agree = summary.whole ? total == count && summary.count < detail::kMaxWhole
                       : weighted    ? total > 0 && total <= 2 * kMaxTotalWeight
                                     : count > 0 && std::abs(total - count) <= count * 1e-6;
    ByteReader::require(agree && summary.knots.size() <= summary.count,
                        "the count and the ranks disagree");
    ByteReader::require(std::isfinite(summary.threshold) && summary.threshold >= 0 &&
                            std::isfinite(summary.uncertainty) && summary.uncertainty >= 0,
                        "a tuning value is impossible");
}

}  // namespace

std::string IQAgent::to_bytes() const {
    detail::ByteWriter out(detail::StoredType::iq_agent);
    intake().write(out);
    out.u64(size_);
    out.u8(tally_.weighted);
    out.u8(summary_->whole);
    out.f64(summary_->threshold);
    out.f64(summary_->uncertainty);

    const auto& knots = summary_->knots;
    auto counts = counted();
    counts.resize(cell_slot(knots.size()), 0);
    out.u64(knots.size());
    for (std::size_t j = 0; j < knots.size(); ++j) {
        const auto [value, below, through, max_below, min_through] = knots[j];
        for (const double field : {value, below, through, max_below, min_through}) out.f64(field);
        out.u32(static_cast<std::uint32_t>(counts[cell_slot(j)]));
        out.u32(static_cast<std::uint32_t>(counts[knot_slot(j)]));
    }
    out.f64_array(buffer_);
    out.f64_array(buffer_weights_);
    if (!tally_.weighted) {
        tally_.trend.write(out);
        out.u8(tally_.record != nullptr);
        if (tally_.record) tally_.record->write(out);
    }
    return std::move(out).finish();
}

IQAgent IQAgent::from_bytes(std::string_view bytes) {
    ByteReader in(bytes, detail::StoredType::iq_agent);
    const Intake intake = Intake::read(in);
    const std::uint64_t size = in.u64();
    in.require(size >= kMinSize && size <= kMaxSize, "the size is out of range");
    IQAgent agent(static_cast<std::size_t>(size));
    agent.tally_.intake = intake;
    const bool weighted = agent.tally_.weighted = in.flag();

    Summary summary;
    summary.whole = in.flag();
    summary.threshold = in.f64();
    summary.uncertainty = in.f64();
    summary.knots = detail::Knots(in.length(kStoredKnotSize));
    in.require(summary.knots.size() <= size, "there are more knots than the size allows");
    std::vector<std::int32_t> counts(cell_slot(summary.knots.size()) + 1, 0);
    for (std::size_t j = 0; j < summary.knots.size(); ++j) {
        summary.knots.set(j, {in.f64(), in.f64(), in.f64(), in.f64(), in.f64()});
        for (const std::size_t slot : {cell_slot(j), knot_slot(j)}) {
            counts[slot] = static_cast<std::int32_t>(in.u32());
            in.require(counts[slot] >= 0, "a slot's count is too large");
        }
    }
    const auto& buffer = agent.buffer_ = in.f64_array();
    const auto& weights = agent.buffer_weights_ = in.f64_array();

    in.require(std::ranges::none_of(buffer, [](double x) { return std::isnan(x); }),
               "the buffer holds a NaN");
    in.require(weights.size() == (weighted ? buffer.size() : 0) &&
                   std::ranges::all_of(weights, [](double weight) { return weight > 0; }),
               "the buffer's weights are impossible");
    const auto n_counted = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    in.require(n_counted + buffer.size() <= intake.count &&
                   (n_counted == 0 || (summary.whole && !weighted)),
               "the counts disagree");
    summary.count = intake.count - n_counted - buffer.size();
    check_knots(summary, counts);
    check_totals(summary, weighted);
    if (weighted) {
        agent.tally_.given_weight =
            std::accumulate(weights.begin(), weights.end(), summary.total());
        in.require(agent.tally_.given_weight <= 2 * kMaxTotalWeight, "the weights are too large");
    }

    // Counts are stored rather than room, so that a release that grants room otherwise can read
    // them.
    agent.settle(std::move(summary));
    if (n_counted > 0) agent.set_counted(counts);

    if (!weighted && in.version() > 1) {
        agent.tally_.trend = detail::Trend::read(in);
        in.require(!agent.tally_.trend.rising() || std::ranges::is_sorted(buffer),
                   "the trend is impossible");
        if (in.flag()) agent.set_record(ShareRecord::read(in, *agent.summary_, agent.holdings()));
        else in.require(buffer.size() == intake.count, "the record of batches is missing");
    } else if (!weighted && intake.count > 0) {
        agent.tally_.trend = detail::Trend::unknown();
        agent.set_record(ShareRecord::of_unknown(*agent.summary_, agent.holdings()));
    }
    in.finish();
    return agent;
}

}  // namespace ogive
