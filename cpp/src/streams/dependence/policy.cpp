#include "streams/dependence/policy.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/format.hpp"

namespace ogive::detail {
namespace {

/// Fewer values say too little of their own dependence to allow for it.
constexpr std::uint64_t kLeastToAssume = 50;

/// At most these shares of i.i.d. streams are taken for dependent. A false alarm that only widens
/// an interval a little is cheaper than one that warns.
constexpr double kFalseDetections = 0.06;
constexpr double kFalseReports = 0.007;

/// About this share of steady streams is taken to drift.
constexpr double kFalseDrifts = 0.01;

/// With less, even the i.i.d. interval covers about 90%, so no run is too short for it.
constexpr double kInflationThatMatters = 1.5;

/// A short run understates its dependence, so the advice has a margin. Where neighbouring batches
/// still correlate, the run cannot say how long it should be, and is told to grow by a factor.
constexpr double kAdviceMargin = 2, kLingeringGrowth = 5;

}  // namespace

double tail_of(const IntervalOptions& options) {
    if (!(options.confidence_level > 0 && options.confidence_level < 1)) {
        throw std::invalid_argument("confidence_level must be strictly between 0 and 1, got " +
                                    format(options.confidence_level));
    }
    if (options.simultaneous == 0) throw std::invalid_argument("simultaneous must be 1 or more");
    const auto is_up_to = [](auto value, auto last) {
        return value >= decltype(value){} && value <= last;
    };
    if (!is_up_to(options.alternative, Alternative::greater) ||
        !is_up_to(options.dependence, Dependence::report)) {
        throw std::invalid_argument("unknown Alternative or Dependence");
    }
    const double miss = (1 - options.confidence_level) / static_cast<double>(options.simultaneous);
    return miss / (options.alternative == Alternative::two_sided ? 2 : 1);
}

Verdict judge(const Evidence& evidence, Dependence dependence) {
    if (dependence == Dependence::ignore) return {};
    const bool plain = evidence.chance_if_independent < kFalseReports;
    if (dependence == Dependence::assume) {
        const bool known =
            evidence.readable && evidence.ordered >= std::max(evidence.count / 2, kLeastToAssume);
        return {true, plain, known ? Caveat::none : Caveat::order_unknown};
    }
    if (dependence == Dependence::report || evidence.count < kLeastToDetect) {
        return {false, plain, plain && !evidence.sorted ? Caveat::dependent : Caveat::none};
    }
    if (evidence.sorted) return {false, plain, Caveat::sorted};
    return {evidence.chance_if_independent < kFalseDetections, plain, Caveat::none};
}

double whole_inflation(double inflation, const Evidence& evidence, Dependence dependence) {
    const double share = dependence == Dependence::assume ? 1
                                                          : static_cast<double>(evidence.ordered) /
                                                                static_cast<double>(evidence.count);
    return inflation > 1 ? 1 + (inflation - 1) * share : 1;
}

void add_caveat(Estimate& result, const Verdict& verdict, double count, const Diagnostics& found) {
    if (!verdict.shown || result.caveat != Caveat::none) return;
    if (found.chance_if_steady < kFalseDrifts) {
        result.caveat = Caveat::drift;
    } else if (found.inflation > kInflationThatMatters &&
               (count < found.least_count || found.lingers)) {
        result.caveat = Caveat::too_short;
        result.n_needed = std::max(kAdviceMargin * found.least_count,
                                   found.lingers ? kLingeringGrowth * count : 0);
    }
}

}  // namespace ogive::detail
