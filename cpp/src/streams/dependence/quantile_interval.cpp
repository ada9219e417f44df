#include "ogive/detail/quantile_interval.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/format.hpp"
#include "common/special.hpp"
#include "streams/dependence/policy.hpp"
#include "streams/dependence/readings.hpp"
#include "streams/dependence/share_record.hpp"

namespace ogive::detail {
namespace {

/// A chance that equals the tail, as at p = 1/2, must not be lost to rounding.
constexpr double kTailTolerance = 1e-13;

/// Beyond this count, the expansion below is as good as the binomial's own tails.
constexpr double kMostExactCount = 0x1p40;

/// The least whole number that passes a test, which all greater ones pass too. The time grows with
/// the logarithm of its distance from the guess.
template <class Test>
double least_passing(double guess, Test passes) {
    double low = guess - 1, high = guess;
    for (double step = 1; !passes(high); step *= 2) low = high, high += step;
    for (double step = 1; passes(low); step *= 2) high = low, low -= step;
    while (high - low > 1) {
        const double middle = std::floor((low + high) / 2);
        (passes(middle) ? high : low) = middle;
    }
    return high;
}

/// The Cornish-Fisher quantile, at z, of the number of events among n that each have chance `rare`.
double events_at(double n, double rare, double z) {
    return n * rare + z * std::sqrt(n * rare * (1 - rare)) + (z * z - 1) * (1 - 2 * rare) / 6;
}

/// Starts from that expansion, and searches for the exact binomial quantile. z is the tail's.
double independent_rank(double n, double p, double tail, double z, bool upper) {
    const bool from_top = p > 0.5;
    if (from_top == upper) z = -z;
    const double guess = events_at(n, std::min(p, 1 - p), z);
    const double events = std::clamp(z > 0 ? std::ceil(guess) : std::floor(guess), 0.0, n);
    const double below = from_top ? n - events : events;
    const auto reaches = [&](double k) {
        if (k < 0 || k >= n) return k >= 0;
        return upper ? incomplete_beta(k + 1, n - k, p, 1 - p) <= tail * (1 + kTailTolerance)
                     : incomplete_beta(n - k, k + 1, 1 - p, p) >= tail * (1 - kTailTolerance);
    };
    return (n <= kMostExactCount ? least_passing(below, reaches) : below) + upper;
}

}  // namespace

QuantileRanks::QuantileRanks(std::uint64_t count, const ShareRecord* record, bool sorted,
                             const IntervalOptions& options, const Distribution* summary)
    : state_(std::make_shared<const Readings>(count, record, sorted, options, summary)) {}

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
    const Readings& all = *state_;
    Estimate result = independent(p);
    result.dependent = all.verdict.allow;
    result.caveat = all.verdict.caveat;
    if (!all.verdict.allow || all.probes.empty()) return result;

    const auto n = static_cast<double>(all.evidence.count);
    const double rare = std::min(p, 1 - p);
    const Reading reading = all.at(p);
    const double inflation = all.of_whole(reading.inflation);
    const double effective = result.effective_sample_size = n / inflation;
    const double t = student_multiple(all.tail, reading.freedom);
    all.add_caveat(result, p, reading, kEnoughInTail * inflation / rare);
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
