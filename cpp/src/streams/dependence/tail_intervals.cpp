// Intervals for a probability and for the expected shortfall, from a summary and its batches.
#include <algorithm>
#include <stdexcept>

#include "common/format.hpp"
#include "common/special.hpp"
#include "ogive/detail/quantile_interval.hpp"
#include "streams/dependence/readings.hpp"

namespace ogive::detail {
namespace {

/// Of dependent values, a count of events covers from about this many effective ones.
constexpr double kEnoughEvents = 15;

/// The shortfall's interval covers about 93% up to this skewness of its estimate, which takes 50
/// values in an exponential tail and many more in a heavy one.
constexpr double kMostSkewness = 0.3;

/// A short tail understates its skewness, so it takes this many effective values whatever they
/// show.
constexpr double kEnoughAveraged = 60;

/// Hall's transformation throws the upper end far out beyond this skewness.
constexpr double kMostCorrected = 0.35;

/// Excesses with no variance have a mean over this many times their median. It is judged on up to
/// so many of the greatest values, and only where the estimate is so skewed that it matters.
constexpr double kHeavyRatio = 2.4, kMostJudged = 1000, kHeavySkewness = 0.12;

/// The factors by which a run is said to be too short, where its skewness cannot tell: with no
/// value above the quantile, and with a tail that seems to have no variance.
constexpr double kShortageIfEmpty = 10, kShortageIfHeavy = 2;

/// Whether the tail beyond p seems to have no variance, which its sample skewness can hide.
bool is_heavy(const Distribution& all, double p) {
    const double share = std::min(1 - p, kMostJudged / static_cast<double>(all.count()));
    const auto half_at = [&](double q) {
        return all.quantile(q, QuantileMethod::inverted_cdf) / 2;
    };
    const double from = half_at(1 - share), median = half_at(1 - share / 2) - from;
    return median > 0 && Distribution::Shortfall(all)(1 - share) / 2 - from > kHeavyRatio * median;
}

/// The greatest inflation from p inward, as far as the first probe with enough effective events. A
/// short run misses the long excursions that carry most of a rare event's probability.
double inflation_of_events(const Readings& all, double p) {
    const auto n = static_cast<double>(all.evidence.count);
    double most = all.judged_inflation(p);
    for (double rare = std::min(p, 1 - p); rare < 0.5 && rare * n < kEnoughEvents * most;) {
        rare = std::min(2 * rare, 0.5);
        most = std::max(most, all.judged_inflation(p > 0.5 ? 1 - rare : rare));
    }
    return most;
}

/// The end of Clopper and Pearson's interval for a share of `events` among n, neither of them
/// whole.
double share_end(double events, double n, double tail, bool upper) {
    if (upper ? events >= n : events <= 0) return upper;
    return upper ? beta_quantile(events + 1, n - events, 1 - tail)
                 : beta_quantile(events, n - events + 1, tail);
}

/// The quantile of a Studentized mean of this skewness that goes with z (Hall 1992).
double skewed_multiple(double z, double skewness) {
    const double shifted = z - skewness / 6;
    const double root = std::cbrt(1 + skewness * shifted);
    return 3 * shifted / (root * root + root + 1);
}

/// What the batches say of the mean excess over the quantile `from`, with each value taken to be
/// the mean of its bin.
Reading read_excess(const ShareRecord& record, const Distribution& all, double from) {
    constexpr std::size_t bins = ShareRecord::kProbes + 1;
    const auto probes = record.probes(all.summary());
    const double unit = all.max() / 2 - from / 2;
    Distribution::Shortfall shortfall(all);
    std::array<double, bins + 1> shares{}, sums{};  // above each bin's lower end
    for (std::size_t j = 0; j < bins; ++j) {
        const double p = all.cdf(j > 0 ? std::max(probes[j - 1], from) : from);
        shares[j] = j > 0 ? 1 - all.cdf(probes[j - 1]) : 1;
        sums[j] = (1 - p) * (shortfall(p) / 2 - from / 2) / unit;
    }
    std::array<double, bins> means{};
    for (std::size_t j = 0; j < bins; ++j) {
        const double share = shares[j] - shares[j + 1];
        means[j] = share > 0 ? (sums[j] - sums[j + 1]) / share : j > 0 ? means[j - 1] : 0;
    }

    std::vector<double> lengths, deviations;
    double n = 0, sum = 0, squares = 0;
    for (const auto& batch : record.batches()) {
        lengths.push_back(static_cast<double>(batch.length));
        deviations.push_back(0);
        for (std::size_t j = 0; j < bins; ++j) {
            deviations.back() += batch.bins[j] * means[j];
            squares += batch.bins[j] * means[j] * means[j];
        }
        n += lengths.back(), sum += deviations.back();
    }
    const double spread = std::sqrt(squares / n - (sum / n) * (sum / n));
    if (!(spread > 0)) return {};
    for (std::size_t i = 0; i < lengths.size(); ++i) {
        deviations[i] = (deviations[i] - lengths[i] * sum / n) / spread;
    }
    return Spectrum(lengths).read(deviations, 0);
}

Estimate with_sides(Estimate result, Alternative alternative) {
    if (alternative == Alternative::less) result.low = -INFINITY;
    if (alternative == Alternative::greater) result.high = INFINITY;
    return result;
}

}  // namespace

// Clopper and Pearson's interval, at the effective size of Korn and Graubard (1998).
Estimate QuantileIntervals::cdf(double x) const {
    if (std::isnan(x)) throw std::invalid_argument("x must not be NaN");
    const Readings& all = ranks_.readings();
    const auto n = static_cast<double>(count());
    const double share = distribution_->cdf(x), events = std::nearbyint(share * n);
    Estimate result{
        share, 0, 0, std::sqrt(share * (1 - share) / n), n, all.verdict.allow, all.verdict.caveat};

    double size = n;
    if (all.verdict.allow && !all.probes.empty()) {
        const double p = std::clamp(share, std::min(0.5 / n, 0.5), 1 - std::max(0.5 / n, 0x1p-53));
        const Reading reading = all.at(p);
        const double inflation = inflation_of_events(all, p), rare = std::min(share, 1 - share);
        const double tail = std::min(all.tail, 0.25);
        const double ratio = normal_multiple(tail) / student_multiple(tail, reading.freedom);
        result.effective_sample_size = n / inflation;
        result.standard_error *= std::sqrt(inflation);
        if (inflation > 1) size = n / inflation * ratio * ratio;
        all.add_caveat(result, p, reading, rare > 0 ? kEnoughEvents * inflation / rare : 0);
    }

    // The summary's own error adds in squares, but never takes a count past its certain limit.
    const auto [least, most] = distribution_->rank_limits(x);
    const auto end = [&](double limit, bool upper) {
        const double sampled = share_end(events / n * size, size, all.tail, upper);
        if (limit == events) return sampled;
        const double error = std::max(all.multiple, 0.0) * distribution_->likely_error(events) / n;
        const double reach = std::hypot(sampled - share, error);
        const double farthest = share_end(limit / n * size, size, all.tail, upper);
        return upper ? std::min(share + reach, farthest) : std::max(share - reach, farthest);
    };
    result.low = end(least, false);
    result.high = end(most, true);
    return with_sides(result, all.options.alternative);
}

// The shortfall is q + E max(X - q, 0) / (1 - p), and to first order an error in q does not move
// it. So its interval is that of a skewed mean.
Estimate QuantileIntervals::shortfall(double p, bool widened) const {
    if (!(p > 0 && p < 1)) {
        throw std::invalid_argument("p must be strictly between 0 and 1, got " + format(p));
    }
    const Readings& all = ranks_.readings();
    const Distribution& values = *distribution_;
    const auto n = static_cast<double>(count());
    const double from = values.quantile(p, QuantileMethod::inverted_cdf);
    const double mean = Distribution::Shortfall(values)(p);
    Estimate result{mean, mean, mean, 0, n, all.verdict.allow, all.verdict.caveat};
    if (!std::isfinite(mean) || std::isinf(from)) {
        throw std::invalid_argument(
            "the tail beyond p holds an infinite value, so its mean has no interval");
    }

    double skewness = 0, inflation = 1, multiple = all.multiple;
    Distribution::Excess excess{};
    if (from < values.max()) excess = values.excess_over(from);
    const double variance = excess.square - excess.mean * excess.mean;
    if (variance > 0) {
        const double third = excess.cube - excess.mean * (3 * variance + excess.mean * excess.mean);
        skewness = std::max(third / (variance * std::sqrt(variance * n)), 0.0);
    }
    if (all.record && !all.probes.empty()) {
        Reading reading = all.at(p);
        const Reading own = variance > 0 ? read_excess(*all.record, values, from) : Reading();
        inflation = all.of_whole(own.inflation);
        if (inflation > 1) {
            multiple = std::max(multiple, student_multiple(all.tail, own.freedom));
            skewness = std::max(skewness * std::sqrt(inflation), own.skewness);
        }
        reading.lingers |= own.lingers;
        const double clustering = std::max(inflation, all.judged_inflation(p));
        all.add_caveat(result, p, reading, kEnoughAveraged * clustering / (1 - p));
    }

    const double scale = (values.max() / 2 - from / 2) / (1 - p) * 2;
    const double sampling = std::sqrt(std::max(variance, 0.0) * inflation / n);
    const auto reach = [&](double z) {
        const double sampled = skewed_multiple(z, std::min(skewness, kMostCorrected)) * sampling;
        const double error = widened ? all.multiple * excess.likely_error : 0;
        return std::copysign(std::hypot(sampled, error), sampled) * scale;
    };
    result.low = mean - reach(multiple);
    result.high = mean - reach(-multiple);
    result.standard_error = sampling * scale;
    result.effective_sample_size = n / inflation;

    // With no value above the quantile, nothing says how far an unseen one would lie.
    double shortage = variance > 0 ? std::pow(skewness / kMostSkewness, 2) : kShortageIfEmpty;
    if (skewness > kHeavySkewness && is_heavy(values, p))
        shortage = std::max(shortage, kShortageIfHeavy);
    const double needed = std::max(n * shortage, kEnoughAveraged / (1 - p));
    if (result.caveat == Caveat::none && needed > n) {
        result.caveat = Caveat::skewed;
        result.n_needed = 2 * needed;
    }
    return with_sides(result, all.options.alternative);
}

}  // namespace ogive::detail
