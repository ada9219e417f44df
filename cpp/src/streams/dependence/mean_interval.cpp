// Moments' intervals: Student's, from the batches where the values depend on one another.
#include <algorithm>

#include "common/special.hpp"
#include "ogive/moments.hpp"
#include "streams/dependence/policy.hpp"
#include "streams/moments/columns.hpp"

namespace ogive {
namespace {

using namespace detail;

/// An interval for a mean takes this many effective values, and a skewness of the mean below this.
constexpr double kEnoughValues = 50;
constexpr double kMostSkewness = 0.5;

/// Johnson's (1978) shift of both ends for skewness is good only up to this share of a half-width.
constexpr double kMostShift = 0.4;

/// Column i of a part.
struct Place {
    const CentralSums& sums;
    const MeanRecord& record;
    std::size_t i;
};

/// Unless `in_full`, it reads no more than the evidence needs.
std::vector<Reading> read_columns(std::span<const Place> places, bool in_full, Evidence& evidence) {
    const MeanRecord& first = places[0].record;
    const std::vector<double> lengths(first.lengths().begin(), first.lengths().end());
    const auto n = static_cast<double>(evidence.ordered = first.count());
    const Spectrum spectrum(lengths);
    evidence.readable = spectrum.readable();

    std::vector<Reading> readings(places.size());
    std::vector<double> deviations(lengths.size()), shares = lengths;
    for (double& share : shares) share /= n;
    double least_chance = 1, least_unsorted = 1;
    bool any_sorted = false;
    for (std::size_t j = 0; j < places.size() && spectrum.readable(); ++j) {
        const auto& [sums, record, i] = places[j];
        const double half_spread = sums.standard_deviation(i) / 2;
        if (!(half_spread > 0x1p-1000 && std::isfinite(half_spread))) continue;
        double mean = 0;
        for (std::size_t k = 0; k < lengths.size(); ++k) {
            mean += shares[k] * (deviations[k] = record.half_offset(k, i) / half_spread);
        }
        for (std::size_t k = 0; k < lengths.size(); ++k) {
            deviations[k] = (deviations[k] - mean) * lengths[k];
        }
        const double events = n / (sums.kurtosis(i) + 3);
        if (in_full) readings[j] = spectrum.read(deviations, events);
        else readings[j].chance_if_independent = spectrum.chance_if_independent(deviations, events);
        const auto& column = record.column(i);
        const double chance = either_chance(readings[j].chance_if_independent, column.neighbours);
        least_chance = std::min(least_chance, chance);
        if (column.trend.sorted() && evidence.ordered == evidence.count) any_sorted = true;
        else least_unsorted = std::min(least_unsorted, chance);
    }
    // A sorted column, such as an index, must not hide the dependence of another.
    const auto width = static_cast<double>(places.size());
    evidence.chance_if_independent = least_unsorted * width;
    evidence.sorted = any_sorted && !judge(evidence, Dependence::report).shown;
    evidence.chance_if_independent = least_chance * width;
    return readings;
}

}  // namespace

std::vector<Estimate> Moments::intervals(const IntervalOptions& options) const {
    const Columns all{sums(),
                      options.dependence == Dependence::ignore ? MeanRecord(width()) : record()};
    return mean_intervals({&all, 1}, options);
}

std::vector<Estimate> detail::mean_intervals(std::span<const Columns> parts,
                                             const IntervalOptions& options) {
    const double tail = tail_of(options);
    std::vector<Place> places;
    for (const auto& [sums, record] : parts) {
        for (std::size_t i = 0; i < sums.width(); ++i) places.push_back({sums, record, i});
    }
    parts[0].sums.standard_deviation();  // throws for too few values
    Evidence evidence{.count = parts[0].sums.count()};
    const auto n = static_cast<double>(evidence.count);
    std::vector<Reading> readings(places.size());
    if (options.dependence != Dependence::ignore) {
        readings = read_columns(places, options.dependence != Dependence::report, evidence);
    }
    const Verdict verdict = judge(evidence, options.dependence);
    const double multiple = student_multiple(tail, n - 1);

    std::vector<Estimate> results;
    results.reserve(places.size());
    for (std::size_t j = 0; j < places.size(); ++j) {
        const auto& [sums, record, i] = places[j];
        const Reading& reading = readings[j];
        const double mean = sums.mean(i), error = sums.standard_deviation(i) / std::sqrt(n);
        Estimate result{mean, 0, 0, error, n, verdict.allow, verdict.caveat};
        double below = multiple, above = multiple;  // in i.i.d. standard errors
        if (verdict.allow && reading.freedom > 0) {
            const double inflation =
                whole_inflation(reading.inflation, evidence, options.dependence);
            const double t = student_multiple(tail, reading.freedom), root = std::sqrt(inflation);
            const double most = kMostShift * std::abs(t);
            const double shift = std::clamp(reading.skewness * (2 * t * t + 1) / 6, -most, most);
            if (inflation > 1) {
                below = std::max(below, (t - shift) * root);
                above = std::max(above, (t + shift) * root);
            }
            result.standard_error *= root;
            result.effective_sample_size /= inflation;
            const double skew = reading.skewness / kMostSkewness;
            add_caveat(result, verdict, n,
                       {reading.chance_if_steady * static_cast<double>(places.size()), inflation,
                        std::max(kEnoughValues * inflation, n * skew * skew), reading.lingers});
        }
        result.low = options.alternative == Alternative::less ? -INFINITY : mean - below * error;
        result.high = options.alternative == Alternative::greater ? INFINITY : mean + above * error;
        results.push_back(result);
    }
    return results;
}

}  // namespace ogive
