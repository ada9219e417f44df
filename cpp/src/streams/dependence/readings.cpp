#include "streams/dependence/readings.hpp"

#include <algorithm>

#include "common/special.hpp"

namespace ogive::detail {
namespace {

/// In a far tail one burst looks like a drift. So a probe with less than this share of the values
/// beyond it is tested for drift only if they are worth kEnoughInTail.
constexpr double kFarTail = 0.05;

/// For Bonferroni's rule: the probes' tests for drift overlap, and count as about so many separate
/// ones. That at an interval's own probability is weighed as one of fewer.
constexpr double kDriftTests = 6, kDriftTestsAtP = 3;

double logit(double p) { return std::log(p) - std::log1p(-p); }

std::vector<Probe> read_probes(const ShareRecord& record, const Distribution* summary,
                               Evidence& evidence) {
    const auto batches = record.batches();
    std::vector<double> lengths;
    for (const auto& batch : batches) {
        lengths.push_back(static_cast<double>(batch.length));
        evidence.ordered += batch.length;
    }
    const auto n = static_cast<double>(evidence.ordered);
    const Spectrum spectrum(lengths);
    evidence.readable = spectrum.readable();

    std::vector<Probe> probes;
    std::vector<double> deviations(batches.size());
    ProbeTests tests;
    for (std::size_t j = 0; j < ShareRecord::kProbes && spectrum.readable(); ++j) {
        if (j > 0 && std::ranges::all_of(batches, [=](auto& b) { return b.bins[j] == 0; }))
            continue;
        // The rarer side is counted, since single precision keeps a small count exact.
        const auto count_side = [&](std::size_t first, std::size_t last) {
            double sum = 0;
            for (std::size_t i = 0; i < batches.size(); sum += deviations[i++]) {
                deviations[i] = 0;
                for (std::size_t k = first; k < last; ++k) deviations[i] += batches[i].bins[k];
            }
            return sum;
        };
        double events = count_side(0, j + 1);
        const bool from_top = events > n / 2;
        if (from_top) events = count_side(j + 1, ShareRecord::kProbes + 1);
        if (!(events >= 0.5 && events <= n - 0.5)) continue;
        const Tail tail{n, events};
        const double rare = tail.share(), variance = tail.variance();
        tail.standardise(deviations, lengths);
        const Reading reading = spectrum.read(deviations, tail.effective_events());
        probes.push_back({from_top ? -logit(rare) : logit(rare), reading});

        // With few knots, moving a probe puts the summary's own error between old and new batches.
        // Variation within that error is no evidence, and the interval allows for it anyway.
        const double rank = static_cast<double>(evidence.count) * (from_top ? 1 - rare : rare);
        const double error = summary ? summary->likely_error(rank) : 0;
        if (reading.inflation * n * variance < error * error) {
            probes.back().reading = {.inflation = reading.inflation, .freedom = reading.freedom};
            continue;
        }
        tests.add(reading.chance_if_independent, tail);
        if (events > kEnoughInTail * reading.inflation || rare > kFarTail) {
            evidence.chance_if_steady =
                std::min(evidence.chance_if_steady, kDriftTests * reading.chance_if_steady);
        }
    }
    evidence.chance_if_independent = tests.chance(record.neighbours());
    return probes;
}

Reading reading_at(std::span<const Probe> probes, double at) {
    const auto next = std::ranges::find_if(probes, [=](const Probe& x) { return x.logit > at; });
    if (next == probes.begin() || next == probes.end()) {
        return (next == probes.begin() ? probes.front() : probes.back()).reading;
    }
    const Reading &a = next[-1].reading, &b = next->reading;
    const double way = (at - next[-1].logit) / (next->logit - next[-1].logit);
    Reading mix = way < 0.5 ? a : b;
    mix.inflation = a.inflation + way * (b.inflation - a.inflation);
    mix.freedom = a.freedom + way * (b.freedom - a.freedom);
    return mix;
}

}  // namespace

Readings::Readings(std::uint64_t count, const ShareRecord* batches, bool sorted,
                   const IntervalOptions& asked, const Distribution* summary)
    : options(asked),
      tail(tail_of(asked)),
      multiple(normal_multiple(tail)),
      evidence{.count = count, .sorted = sorted} {
    if (batches) probes = read_probes(*batches, summary, evidence);
    verdict = judge(evidence, options.dependence);
    if (batches && summary && verdict.allow) record = *batches;
}

Reading Readings::at(double p) const { return reading_at(probes, logit(p)); }

double Readings::judged_inflation(double p) const {
    const auto n = static_cast<double>(evidence.count);
    const double judged = std::max(std::min(p, 1 - p), std::min(2 * kEnoughInTail / n, 0.5));
    const double inward = reading_at(probes, p > 0.5 ? -logit(judged) : logit(judged)).inflation;
    return of_whole(std::max(at(p).inflation, inward));
}

void Readings::add_caveat(Estimate& result, double p, const Reading& reading,
                          double least_count) const {
    detail::add_caveat(
        result, verdict, static_cast<double>(evidence.count),
        {std::min(kDriftTestsAtP * reading.chance_if_steady, evidence.chance_if_steady),
         judged_inflation(p), least_count, reading.lingers});
}

}  // namespace ogive::detail
