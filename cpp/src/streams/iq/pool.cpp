#include "streams/iq/pool.hpp"

#include "common/search.hpp"
#include "common/sort.hpp"
#include "kernels/elementwise.hpp"
#include "streams/iq/costs.hpp"

namespace ogive::detail {
namespace {

/// For each place in the sum, so many knots are sampled from the parts' bulk, and so many from each
/// of their tails, where the sum needs its knots closer than any part has them.
constexpr double kBulkSample = 6, kTailSample = 1.5;

/// The shares of the places that go by weight, and that follow the density of the parts' knots,
/// which lie close where a distribution is crooked.
constexpr double kByWeight = 0.9, kByDensity = 0.35;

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
    double credit = 0;  // passes from part to part, so that parts with few places differ in them
    const auto tail =
        static_cast<std::size_t>(kTailSample * places / static_cast<double>(parts.size())) + 2;
    for (const auto& [summary, weight] : parts) {
        const Knots& knots = summary->knots;
        const std::size_t n = knots.size();
        const double rate =
            std::min(kBulkSample * places * (weight / total) / static_cast<double>(n), 1.0);
        const double heavy =
            std::max(kHeavyTie / places * summary->total(), 1.5 * weight_per_value(*summary));
        const auto take = [&](std::size_t j, double chance) {
            const double mass = j > 0 ? mass_between(knots[j - 1], knots[j]) : 0;
            sample.values.push_back(knots[j].value);
            sample.weights.push_back((mass + tie_at(knots[j])) * summary->per_weight() *
                                     (weight / total) / chance);
        };
        for (std::size_t j = 0; j < n; ++j) {
            if (j < tail || j + tail >= n || tie_at(knots[j]) > heavy) take(j, 1);
            else if ((credit += rate) >= 1) take(j, rate), credit -= 1;
        }
        for (const std::size_t j : gaps_in(*summary, tail)) {
            sample.values.insert(sample.values.end(), {knots[j - 1].value, knots[j].value});
            sample.weights.insert(sample.weights.end(), {0, 0});
        }
        credit += 0.618 - std::floor(credit + 0.618);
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
    for (const Part& part : parts) total += part.weight;
    const auto places = static_cast<double>(size);
    const Sample sample = sample_of(parts, total, places);
    for (const double share : sample.weights) total_share += share;

    const CostModel costs(total_share, 1, size, 0);
    const double by_density = kByDensity * places / static_cast<double>(sample.values.size());
    double rank = 0, credit = 0;
    for (std::size_t i = 0; i < sample.values.size(); ++i) {
        const double share = sample.weights[i];
        credit +=
            by_density + kByWeight * costs.share(share) * costs.at_rank(rank + share / 2).per_mass;
        rank += share;
        if (credit < 1 && sample.values.size() > size && !is_edge(sample.values, i)) continue;
        values_.push_back(sample.values[i]);
        credit = std::clamp(credit - 1, 0.0, 0.5);
    }
    sum_.knots = Knots(values_.size());
    for (std::size_t j = 0; j < values_.size(); ++j) sum_.knots.set(j, {values_[j], 0, 0, 0, 0});
}

void Pool::add(const Summary& part) {
    const Knots ranks = ranks_at(part, values_, count_below(part.knots.values(), values_));
    Knots& knots = sum_.knots;
    kernels::elementwise(0, knots.size(),
                         [&](std::size_t j) { knots.set(j, knots[j] + ranks[j]); });
    sum_.count += part.count;
    sum_.whole = sum_.whole && part.whole && sum_.count < kMaxWhole;
}

Summary Pool::finish() && {
    sum_.uncertainty = mean_width(sum_, false);
    return std::move(sum_);
}

}  // namespace ogive::detail
