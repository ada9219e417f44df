#include "ogive/detail/quantile_interval.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/format.hpp"
#include "common/special.hpp"
#include "streams/dependence/policy.hpp"
#include "streams/dependence/share_record.hpp"

namespace ogive::detail {
namespace {

/// With fewer effective values beyond a quantile, its interval covers less than about 92%.
constexpr double kEnoughInTail = 25;

double logit(double p) { return std::log(p) - std::log1p(-p); }

/// The Cornish-Fisher quantile, at z, of the number of events among n that each have chance `rare`.
double events_at(double n, double rare, double z) {
    return n * rare + z * std::sqrt(n * rare * (1 - rare)) + (z * z - 1) * (1 - 2 * rare) / 6;
}

/// Starts from that expansion, and steps to the exact binomial quantile. z is the tail's.
double independent_rank(double n, double p, double tail, double z, bool upper) {
    const bool from_top = p > 0.5;
    if (from_top == upper) z = -z;
    const double guess = events_at(n, std::min(p, 1 - p), z);
    const double events = std::clamp(z > 0 ? std::ceil(guess) : std::floor(guess), 0.0, n);
    double below = from_top ? n - events : events;

    // A chance that equals the tail, as at p = 1/2, must not be lost to rounding.
    const auto reaches = [&](double k) {
        if (k < 0 || k >= n) return k >= 0;
        return upper ? incomplete_beta(k + 1, n - k, p, 1 - p) <= tail * (1 + 1e-13)
                     : incomplete_beta(n - k, k + 1, 1 - p, p) >= tail * (1 - 1e-13);
    };
    if (n <= 0x1p40) {  // beyond, the expansion is as good
        while (!reaches(below)) ++below;
        while (reaches(below - 1)) --below;
    }
    return below + upper;
}

/// A probe with values on both sides.
struct Probe {
    double logit;  // of the share of values at or below it
    Reading reading;
};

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
    double least_chance = 1, tests = 0;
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
        const double rare = events / n, variance = rare * (1 - rare);
        const double scale = std::sqrt((n - 1) / (n * variance));
        for (std::size_t i = 0; i < batches.size(); ++i) {
            deviations[i] = (deviations[i] - lengths[i] * rare) * scale;
        }
        const Reading reading = spectrum.read(deviations, n * variance / (1 - 3 * variance));
        probes.push_back({from_top ? -logit(rare) : logit(rare), reading});

        // With few knots, moving a probe puts the summary's own error between old and new batches.
        // Variation within that error is no evidence, and the interval allows for it anyway.
        const double rank = static_cast<double>(evidence.count) * (from_top ? 1 - rare : rare);
        const double error = summary ? summary->likely_error(rank) : 0;
        if (reading.inflation * n * variance < error * error) {
            probes.back().reading = {.inflation = reading.inflation, .freedom = reading.freedom};
            continue;
        }
        least_chance = std::min(least_chance, reading.chance_if_independent);
        tests += events >= 3;
        // In a far tail one burst looks like a drift. The rest count as about six separate tests.
        if (events > kEnoughInTail * reading.inflation || rare > 0.05) {
            evidence.chance_if_steady =
                std::min(evidence.chance_if_steady, 6 * reading.chance_if_steady);
        }
    }
    evidence.chance_if_independent =
        either_chance(least_chance * std::max(tests, 1.0), record.neighbours());
    return probes;
}

/// The reading at a logit: between two probes a mix of theirs, and beyond them the nearest.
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

struct QuantileRanks::State {
    IntervalOptions options;
    double tail, multiple;
    Evidence evidence;
    std::vector<Probe> probes;
    Verdict verdict;
};

QuantileRanks::QuantileRanks(std::uint64_t count, const ShareRecord* record, bool sorted,
                             const IntervalOptions& options, const Distribution* summary) {
    const double tail = tail_of(options);
    Evidence evidence{.count = count, .sorted = sorted};
    auto probes = record ? read_probes(*record, summary, evidence) : std::vector<Probe>();
    state_ = std::make_shared<const State>(State{options, tail, normal_multiple(tail), evidence,
                                                 std::move(probes),
                                                 judge(evidence, options.dependence)});
}

double QuantileRanks::multiple() const { return state_->multiple; }

Estimate QuantileRanks::independent(double p) const {
    if (!(p > 0 && p < 1)) {
        throw std::invalid_argument("p must be strictly between 0 and 1, got " + format(p));
    }
    const auto n = static_cast<double>(state_->evidence.count);
    const auto end = [&](bool upper, Alternative without) {
        const double unbounded = upper ? INFINITY : -INFINITY;
        if (state_->options.alternative == without) return unbounded;
        const double rank = independent_rank(n, p, state_->tail, state_->multiple, upper);
        return rank < 1 || rank > n ? unbounded : rank;
    };
    return {n * p, end(false, Alternative::less), end(true, Alternative::greater), NAN, n};
}

Estimate QuantileRanks::operator()(double p) const {
    const auto& [options, tail, z, evidence, probes, verdict] = *state_;
    Estimate result = independent(p);
    result.dependent = verdict.allow;
    result.caveat = verdict.caveat;
    if (!verdict.allow || probes.empty()) return result;

    const auto n = static_cast<double>(evidence.count);
    const double rare = std::min(p, 1 - p);
    const Reading reading = reading_at(probes, logit(p));
    const double inflation = whole_inflation(reading.inflation, evidence, options.dependence);
    const double effective = result.effective_sample_size = n / inflation;
    const double t = student_multiple(tail, reading.freedom);

    // A few values cannot show that they cluster, so that is judged where there are enough.
    const double judged = std::max(rare, std::min(2 * kEnoughInTail / n, 0.5));
    const double inward = reading_at(probes, p > 0.5 ? -logit(judged) : logit(judged)).inflation;
    add_caveat(result, verdict, n,
               {std::min(3 * reading.chance_if_steady, evidence.chance_if_steady),
                whole_inflation(std::max(reading.inflation, inward), evidence, options.dependence),
                kEnoughInTail * inflation / rare, reading.lingers});
    if (inflation == 1) return result;

    const double least = (events_at(effective, rare, -t) - 0.5) * inflation;
    const double most = (events_at(effective, rare, t) + 0.5) * inflation;
    const double low = std::floor(p > 0.5 ? n - most : least);
    const double high = std::ceil(p > 0.5 ? n - least : most);
    const bool doubtful = result.caveat != Caveat::none;
    result.low = low < 1 && doubtful ? -INFINITY : std::min(result.low, std::max(low, 1.0));
    result.high = high > n && doubtful ? INFINITY : std::max(result.high, std::min(high, n));
    return result;
}

QuantileIntervals::QuantileIntervals(std::shared_ptr<const Distribution> distribution,
                                     QuantileRanks ranks)
    : distribution_(std::move(distribution)), ranks_(std::move(ranks)) {
    if (distribution_->weighted()) {
        throw std::invalid_argument(
            "interval needs values without weights, but this agent was given weights; "
            "bounds still applies");
    }
}

Estimate QuantileIntervals::operator()(double p, bool widened) const {
    const double z = widened ? std::max(ranks_.multiple(), 0.0) : 0;
    const auto with_values = [&](Estimate ranks) {
        const auto end = [&](double rank, bool upper) {
            return std::isinf(rank) ? rank
                                    : distribution_->interval_end(rank, ranks.estimate, z, upper);
        };
        ranks.low = end(ranks.low, false);
        ranks.high = end(ranks.high, true);
        ranks.estimate = distribution_->quantile(p, QuantileMethod::inverted_cdf);
        return ranks;
    };
    Estimate result = with_values(ranks_(p));
    if (!result.dependent) return result;
    // The summary's error differs from rank to rank, so a further rank need not give a further end.
    const Estimate independent = with_values(ranks_.independent(p));
    result.low = std::min(result.low, independent.low);
    result.high = std::max(result.high, independent.high);
    return result;
}

}  // namespace ogive::detail
