// What a confidence interval is asked for, and what it gives.
#pragma once

#include <cstdint>

namespace ogive {

/// `less` makes the low end -inf, and `greater` the high end +inf.
enum class Alternative { two_sided, less, greater };

/// What to do about serial dependence.
enum class Dependence {
    detect,  // allow for it where a stream of 1,000 values or more shows it
    assume,  // always allow for it; the interval is never narrower than with `ignore`
    ignore,  // take the values to be i.i.d.
    report,  // as `ignore`, with Caveat::dependent where it shows
};

struct IntervalOptions {
    double confidence_level = 0.95;
    Alternative alternative = Alternative::two_sided;
    Dependence dependence = Dependence::detect;

    /// How many intervals must hold together at that level, by Bonferroni's correction.
    std::uint64_t simultaneous = 1;
};

/// Why an interval may not cover at its level.
enum class Caveat {
    none,
    skewed,  // the tail has too few values, or is too heavy, for its mean; see Estimate::n_needed
    too_short,      // the run is too short for its dependence; see Estimate::n_needed
    drift,          // the stream has no steady state, or its dependence lasts as long as the run
    sorted,         // the stream is a trend, or its order means nothing; it was taken as i.i.d.
    dependent,      // the values show dependence, which was not allowed for
    order_unknown,  // dependence was to be allowed for, but too little is known of the order
};

struct Estimate {
    double estimate;

    /// An end that the values are too few to bound is infinite.
    double low, high;

    /// NaN for a quantile.
    double standard_error;

    /// The number of i.i.d. values that would be as precise. It is never above the count.
    double effective_sample_size;

    /// Whether the interval allows for dependence.
    bool dependent = false;
    Caveat caveat = Caveat::none;

    /// With Caveat::skewed or too_short, about how many values the run needs in all.
    double n_needed = 0;
};

}  // namespace ogive
