#include "streams/dependence/short_run.hpp"

#include <algorithm>
#include <array>

#include "common/rank.hpp"
#include "kernels/elementwise.hpp"
#include "ogive/detail/quantile_interval.hpp"
#include "ogive/iq_agent.hpp"
#include "streams/dependence/readings.hpp"

namespace ogive::detail {
namespace {

std::vector<double> batch_lengths(std::size_t n) {
    const ShareRecord record = ShareRecord::of_buffer(std::vector<double>(n));
    std::vector<double> lengths;
    for (const auto& batch : record.batches()) lengths.push_back(static_cast<double>(batch.length));
    return lengths;
}

/// Those of an exact summary, without repeats.
std::span<const double> choose_probes(std::span<const double> sorted, ShareRecord::Probes& room) {
    const Summary none, all = absorb(none, {{}, sorted, {}}, IQAgent::kMaxSize);
    ShareRecord record;
    record.follow(none, all);
    room = record.probes(all);
    return {room.begin(), std::unique(room.begin(), room.end())};
}

}  // namespace

bool ShortRun::applies(std::size_t n, Dependence dependence) {
    return n < kLeastToDetect && dependence != Dependence::assume;
}

ShortRun::ShortRun(std::size_t n, std::span<const double> p, const IntervalOptions& options)
    : dependence_(options.dependence), lengths_(batch_lengths(n)), spectrum_(lengths_) {
    const QuantileRanks ranks(n, nullptr, false, options);
    for (const double one : p) {
        ranks_.push_back(ranks.independent(one));
        ranks_.back().estimate =
            static_cast<double>(quantile_position(n, one, QuantileMethod::inverted_cdf).index + 1);
    }
    for (std::uint8_t i = 0; const double length : lengths_)
        batches_.insert(batches_.end(), static_cast<std::size_t>(length), i++);
}

// This is read_probes, but for the fields that only an allowance for dependence needs.
Caveat ShortRun::caveat_of(std::span<const double> values, std::span<const double> sorted) const {
    if (dependence_ == Dependence::ignore || !spectrum_.readable()) return Caveat::none;
    ShareRecord::Probes room;
    const auto probes = choose_probes(sorted, room);
    double bins[ShareRecord::kProbes + 1][kBatchesPerStream];
    std::fill_n(bins[0], (probes.size() + 1) * kBatchesPerStream, 0.0);
    kernels::widely([&] {
        std::array<std::int64_t, kLeastToDetect> bin;
        std::fill_n(bin.begin(), values.size(), 0);
        for (const double probe : probes)
            for (std::size_t i = 0; i < values.size(); ++i) bin[i] += values[i] > probe;
        for (std::size_t i = 0; i < values.size(); ++i) ++bins[bin[i]][batches_[i]];
    });

    const auto n = static_cast<double>(values.size());
    std::array<double, kBatchesPerStream> through{}, storage;
    const auto deviations = std::span(storage).first(lengths_.size());
    ProbeTests tests;
    for (std::size_t j = 0; j < probes.size(); ++j) {
        const auto below =
            static_cast<double>(std::ranges::upper_bound(sorted, probes[j]) - sorted.begin());
        const bool from_top = below > n / 2;
        const Tail tail{n, from_top ? n - below : below};
        if (tail.events == 0) continue;
        kernels::widely([&] {
            for (std::size_t i = 0; i < deviations.size(); ++i) {
                through[i] += bins[j][i];
                deviations[i] = from_top ? lengths_[i] - through[i] : through[i];
            }
        });
        tail.standardise(deviations, lengths_);
        tests.add(spectrum_.chance_if_independent(deviations, tail.effective_events()), tail);
    }
    Trend trend;
    trend.add(values);
    const double chance = tests.chance(Dispersion::of_neighbours(values));
    return judge(
               {.count = values.size(), .sorted = trend.sorted(), .chance_if_independent = chance},
               dependence_)
        .caveat;
}

void ShortRun::write(std::span<const double> values, std::span<const double> sorted,
                     Estimate* out) const {
    const Caveat caveat = caveat_of(values, sorted);
    for (Estimate one : ranks_) {
        for (double* rank : {&one.estimate, &one.low, &one.high})
            if (!std::isinf(*rank)) *rank = sorted[static_cast<std::size_t>(*rank) - 1];
        one.caveat = caveat;
        *out++ = one;
    }
}

}  // namespace ogive::detail
