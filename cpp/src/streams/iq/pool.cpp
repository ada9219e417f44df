#include "streams/iq/pool.hpp"

#include "common/arithmetic.hpp"
#include "common/search.hpp"
#include "common/sort.hpp"
#include "kernels/elementwise.hpp"
#include "streams/iq/costs.hpp"

namespace ogive::detail {
namespace {

/// For each place in the sum, so many knots are sampled from the parts' bulk, and so many from each
/// of their tails, where the sum needs its knots closer than any part has them.
constexpr double kBulkSample = 4, kTailSample = 1.2;

/// Parts that do not overlap have the sum's tails in the outermost two, which get this much more.
constexpr double kOuterSample = 6;

/// The shares of the places that go by weight, and that follow the density of the parts' knots,
/// which lie close where a distribution is crooked.
constexpr double kByWeight = 0.9, kByDensity = 0.25;

/// A knot whose tie is this many times the mean cell's weight is always sampled.
constexpr double kHeavyTie = 0.25;

/// A spacing in the sample is a gap if it is this many times the span of so many values beside it.
constexpr double kSampleGap = 16;
constexpr std::size_t kBeside = 8;

/// Knots, each with the weight that it stands for.
struct Sample {
    std::vector<double> values, weights;
};

Sample sample_of(std::span<const Pool::Part> parts, double total, double places) {
    Sample sample;
    constexpr double kGoldenShare = static_cast<double>(kGolden) * 0x1p-64;
    double phase = 0;  // differs from part to part, so that their samples interleave
    const auto tail =
        static_cast<std::size_t>(kTailSample * places / static_cast<double>(parts.size())) + 2;
    const auto middle = [](const Pool::Part& part) {
        return part.summary->knots[part.summary->knots.size() / 2].value;
    };
    const auto [lowest, highest] = std::ranges::minmax_element(parts, {}, middle);
    for (auto part = parts.begin(); part != parts.end(); ++part) {
        const Summary& summary = *part->summary;
        const Knots& knots = summary.knots;
        const std::size_t n = knots.size();
        const double share = part->weight / total,
                     boost = part == lowest || part == highest ? kOuterSample : 1;
        const double stride =
            std::max(static_cast<double>(n) / (kBulkSample * places * share * boost), 1.0);
        const double heavy =
            std::max(kHeavyTie / places * summary.total(), 1.5 / values_per_weight(summary));
        const auto take = [&, per_weight = summary.per_weight() * share](std::size_t j,
                                                                         double times) {
            const double mass = j > 0 ? mass_between(knots[j - 1], knots[j]) : 0;
            sample.values.push_back(knots[j].value);
            sample.weights.push_back((mass + tie_at(knots[j])) * per_weight * times);
        };
        const std::size_t first = std::min(tail, n), last = std::max(n - first, first);
        for (std::size_t j = 0; j < first; ++j) take(j, 1);
        for (std::size_t j = last; j < n; ++j) take(j, 1);
        const auto is_heavy = [&](std::size_t j) { return tie_at(knots[j]) > heavy; };
        const bool has_heavy = kernels::widely([&] {
            std::int64_t number = 0;
            for (std::size_t j = first; j < last; ++j) number += is_heavy(j);
            return number > 0;
        });
        for (std::size_t j = first; j < last && has_heavy; ++j) {
            if (is_heavy(j)) take(j, 1);
        }
        phase += kGoldenShare - std::floor(phase + kGoldenShare);
        for (double at = static_cast<double>(first) + phase * stride;
             at < static_cast<double>(last); at += stride) {
            if (const auto j = static_cast<std::size_t>(at); !is_heavy(j)) take(j, stride);
        }
        for (const std::size_t j : gaps_in(summary, tail)) take(j - 1, 0), take(j, 0);
    }
    sort_weighted(sample.values, sample.weights);

    std::size_t last = 0;
    for (std::size_t i = 1; i < sample.values.size(); ++i) {
        if (sample.values[i] == sample.values[last]) sample.weights[last] += sample.weights[i];
        else sample.values[++last] = sample.values[i], sample.weights[last] = sample.weights[i];
    }
    sample.values.resize(last + 1), sample.weights.resize(last + 1);
    return sample;
}

bool is_edge(std::span<const double> x, std::size_t i) {
    if (i < 2 || i + 2 >= x.size()) return true;  // with the outermost finite values
    const double below = x[i] - x[i - std::min(i, kBeside)];
    const double above = x[std::min(i + kBeside, x.size() - 1)] - x[i];
    const double before = x[i] - x[i - 1], after = x[i + 1] - x[i];
    const auto is_after_gap = [&] {
        return before > kSampleGap * (x[i - 1] - x[i - 1 - std::min(i - 1, kBeside)]);
    };
    const auto is_before_gap = [&] {
        return after > kSampleGap * (x[std::min(i + 1 + kBeside, x.size() - 1)] - x[i + 1]);
    };
    return after > kSampleGap * below || before > kSampleGap * above || is_after_gap() ||
           is_before_gap();
}

}  // namespace

Pool::Pool(std::span<const Part> parts, std::size_t size) {
    double total = 0, total_share = 0;
    std::uint64_t count = 0;
    for (const Part& part : parts) total += part.weight, count += part.summary->count;
    const auto places = static_cast<double>(size);
    const Sample sample = sample_of(parts, total, places);
    for (const double share : sample.weights) total_share += share;

    const CostModel costs(total_share, count, size, 0);
    const double by_density = kByDensity * places / static_cast<double>(sample.values.size());
    std::vector<double> values;
    double rank = 0, credit = 0;
    for (std::size_t i = 0; i < sample.values.size(); ++i) {
        const double share = sample.weights[i];
        credit +=
            by_density + kByWeight * costs.share(share) * costs.at_rank(rank + share / 2).per_mass;
        rank += share;
        if (credit < 1 && sample.values.size() > size && !is_edge(sample.values, i)) continue;
        values.push_back(sample.values[i]);
        credit = std::clamp(credit - 1, 0.0, 0.5);
    }
    sum_.knots = unranked(values);
}

void Pool::add(const Summary& part) {
    add_ranks(sum_.knots, part, count_below(part.knots.values(), sum_.knots.values()));
    sum_.count += part.count;
    sum_.whole = sum_.whole && part.whole && sum_.count < kMaxWhole;
}

Summary Pool::finish() && {
    sum_.uncertainty = mean_width(sum_, false);
    return std::move(sum_);
}

}  // namespace ogive::detail
