// IQAgent's payload, as laid out in docs/format.md. Whatever passes the checks here is safe to use.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/bytes.hpp"
#include "common/weights.hpp"
#include "ogive/iq_agent.hpp"
#include "streams/dependence/share_record.hpp"
#include "streams/iq/rounding.hpp"

namespace ogive {

using detail::BitReader;
using detail::BitWriter;
using detail::ByteReader;
using detail::cell_slot;
using detail::Knot;
using detail::knot_slot;
using detail::Knots;
using detail::Scale;
using detail::ShareRecord;
using detail::Summary;

namespace {

constexpr std::size_t kVersion1KnotSize = 5 * 8 + 2 * 4;

using Column = std::vector<std::uint64_t>;

/// In any order, as their distances from the least.
void write_values(BitWriter& out, std::span<const double> values) {
    if (values.empty()) return;
    const Scale scale = Scale::of({values});
    const std::uint64_t least = scale.integer(std::ranges::min(values));
    Column distances(values.size());
    std::ranges::transform(values, distances.begin(),
                           [&](double x) { return scale.integer(x) - least; });
    scale.write(out);
    out.number(detail::zigzag(static_cast<std::int64_t>(least)));
    out.column(distances, true);
}

std::vector<double> read_values(BitReader& in, std::size_t n) {
    if (n == 0) return {};
    const Scale scale = Scale::read(in);
    const auto least = static_cast<std::uint64_t>(detail::unzigzag(in.number()));
    std::vector<double> values(n);
    std::ranges::transform(in.column(n), values.begin(),
                           [&](std::uint64_t x) { return scale.value(least + x); });
    return values;
}

/// Each field as its distance from the one that it is nearest to.
void write_knots(BitWriter& out, const Knots& knots) {
    const std::size_t n = knots.size();
    out.number(n);
    if (n == 0) return;
    const Scale values = Scale::of({knots.values()}), ranks = detail::rank_scale(knots);
    Column lengths(n - 1), masses(n), ties(n), above(n), under(n);
    for (std::size_t j = 0; j < n; ++j) {
        const Knot knot = knots[j];
        const std::uint64_t below = ranks.integer(knot.below),
                            through = ranks.integer(knot.through);
        if (j > 0) lengths[j - 1] = values.integer(knot.value) - values.integer(knots[j - 1].value);
        masses[j] = below - (j > 0 ? ranks.integer(knots[j - 1].through) : 0);
        ties[j] = through - below;
        above[j] = ranks.integer(knot.max_below) - below;
        under[j] = through - ranks.integer(knot.min_through);
    }
    values.write(out);
    out.number(detail::zigzag(static_cast<std::int64_t>(values.integer(knots.front().value))));
    out.column(lengths, true);
    ranks.write(out);
    for (const Column* column : {&masses, &ties, &above, &under}) out.column(*column);
}

Knots read_knots(BitReader& in) {
    const std::size_t n = in.length();
    if (n == 0) return Knots();
    const Scale values = Scale::read(in);
    auto value = static_cast<std::uint64_t>(detail::unzigzag(in.number()));
    const Column lengths = in.column(n - 1);
    const Scale ranks = Scale::read(in);
    const Column masses = in.column(n), ties = in.column(n), above = in.column(n),
                 under = in.column(n);
    Knots knots(n);
    std::uint64_t through = 0;
    for (std::size_t j = 0; j < n; ++j) {
        if (j > 0) value += lengths[j - 1];
        const std::uint64_t below = through + masses[j];
        through = below + ties[j];
        knots.set(j, {values.value(value), ranks.value(below), ranks.value(through),
                      ranks.value(below + above[j]), ranks.value(through - under[j])});
    }
    return knots;
}

/// What both versions hold, unchecked.
struct Payload {
    Intake intake;
    std::uint64_t size;
    bool weighted;
    Summary summary;
    std::vector<std::int32_t> counts;  // by slot
    std::vector<double> buffer, weights;
};

std::int32_t checked_count(std::uint64_t count) {
    ByteReader::require(count <= detail::kMaxRoom, "a slot's count is too large");
    return static_cast<std::int32_t>(count);
}

Payload read_version_1(ByteReader& in) {
    Payload read{Intake::read(in), in.u64(), in.flag(), {}, {}, {}, {}};
    read.summary.whole = in.flag();
    read.summary.threshold = in.f64();
    read.summary.uncertainty = in.f64();
    Knots& knots = read.summary.knots = Knots(in.length(kVersion1KnotSize));
    read.counts.resize(cell_slot(knots.size()) + 1);
    for (std::size_t j = 0; j < knots.size(); ++j) {
        knots.set(j, {in.f64() + 0.0, in.f64(), in.f64(), in.f64(), in.f64()});
        for (const std::size_t slot : {cell_slot(j), knot_slot(j)})
            read.counts[slot] = checked_count(in.u32());
    }
    read.buffer = in.f64_array();
    read.weights = in.f64_array();
    in.finish();
    return read;
}

Payload read_version_2(BitReader& in) {
    Payload read{};
    read.intake.nan_policy = in.flag() ? NanPolicy::omit : NanPolicy::raise;
    read.weighted = in.flag();
    read.summary.whole = in.flag();
    read.intake.count = in.number(INT64_MAX, "the count is too large");
    read.intake.n_omitted = in.number(INT64_MAX - read.intake.count, "the count is too large");
    read.size = in.number();
    read.summary.threshold = in.real();
    read.summary.uncertainty = in.real();
    read.summary.knots = read_knots(in);
    const std::size_t n = read.summary.knots.size();
    read.counts.resize(cell_slot(n) + 1);
    for (const auto slot_of : {cell_slot, knot_slot}) {
        for (std::size_t j = 0; const std::uint64_t count : in.column(n))
            read.counts[slot_of(j++)] = checked_count(count);
    }
    read.buffer = read_values(in, in.length());
    if (read.weighted) read.weights = read_values(in, read.buffer.size());
    return read;
}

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
    BitWriter out;
    for (const bool flag :
         {intake().nan_policy != NanPolicy::raise, tally_.weighted, summary_->whole})
        out.bits(flag, 1);
    for (const std::uint64_t number : {intake().count, intake().n_omitted, std::uint64_t{size_}})
        out.number(number);
    out.real(summary_->threshold);
    out.real(summary_->uncertainty);
    write_knots(out, summary_->knots);

    // Counts are stored rather than room, so that a release that grants room otherwise can read
    // them.
    const auto counts = counted();
    for (const auto slot_of : {cell_slot, knot_slot}) {
        Column column(summary_->knots.size(), 0);
        for (std::size_t j = 0; j < column.size() && !counts.empty(); ++j)
            column[j] = static_cast<std::uint64_t>(counts[slot_of(j)]);
        out.column(column);
    }
    out.number(buffer_.size());
    write_values(out, buffer_);
    write_values(out, buffer_weights_);
    if (!tally_.weighted) {
        tally_.trend.write(out);
        out.bits(tally_.record != nullptr, 1);
        if (tally_.record) tally_.record->write(out);
    }
    detail::ByteWriter record(detail::StoredType::iq_agent);
    record.rest(std::move(out).finish());
    return std::move(record).finish();
}

IQAgent IQAgent::from_bytes(std::string_view bytes) {
    ByteReader record(bytes, detail::StoredType::iq_agent);
    const bool is_old = record.version() == 1;
    BitReader in(is_old ? std::string_view() : record.rest());
    auto [intake, size, weighted, summary, counts, buffer, weights] =
        is_old ? read_version_1(record) : read_version_2(in);
    const auto require = ByteReader::require;

    require(size >= kMinSize && size <= kMaxSize, "the size is out of range");
    require(summary.knots.size() <= size, "there are more knots than the size allows");
    require(std::ranges::none_of(buffer, [](double x) { return std::isnan(x); }),
            "the buffer holds a NaN");
    require(weights.size() == (weighted ? buffer.size() : 0) &&
                std::ranges::all_of(weights, [](double weight) { return weight > 0; }),
            "the buffer's weights are impossible");
    const auto n_counted = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    require(n_counted + buffer.size() <= intake.count &&
                (n_counted == 0 || (summary.whole && !weighted)),
            "the counts disagree");
    summary.count = intake.count - n_counted - buffer.size();
    check_knots(summary, counts);
    check_totals(summary, weighted);

    IQAgent agent(static_cast<std::size_t>(size));
    agent.tally_.intake = intake;
    agent.tally_.weighted = weighted;
    if (weighted) {
        agent.tally_.given_weight =
            std::accumulate(weights.begin(), weights.end(), summary.total());
        require(agent.tally_.given_weight <= 2 * kMaxTotalWeight, "the weights are too large");
    }
    agent.buffer_ = std::move(buffer);
    agent.buffer_weights_ = std::move(weights);
    agent.settle(std::move(summary));
    if (n_counted > 0) agent.set_counted(counts);

    if (!weighted && !is_old) {
        agent.tally_.trend = detail::Trend::read(in);
        require(!agent.tally_.trend.rising() || std::ranges::is_sorted(agent.buffer_),
                "the trend is impossible");
        if (in.flag()) agent.set_record(ShareRecord::read(in, *agent.summary_, agent.holdings()));
        else require(agent.buffer_.size() == intake.count, "the record of batches is missing");
    } else if (!weighted && intake.count > 0) {
        agent.tally_.trend = detail::Trend::unknown();
        agent.set_record(ShareRecord::of_unknown(*agent.summary_, agent.holdings()));
    }
    in.finish();
    return agent;
}

}  // namespace ogive
