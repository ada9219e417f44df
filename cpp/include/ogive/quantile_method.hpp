// The 13 definitions of a sample quantile.
#pragma once

namespace ogive {

/// The first nine are Hyndman and Fan's (1996) types, by number; the rest are NumPy's.
enum class QuantileMethod {
    inverted_cdf = 1,
    averaged_inverted_cdf,
    closest_observation,
    interpolated_inverted_cdf,
    hazen,
    weibull,
    linear,
    median_unbiased,
    normal_unbiased,
    lower,
    higher,
    midpoint,
    nearest,
};

}  // namespace ogive
