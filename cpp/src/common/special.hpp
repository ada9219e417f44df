// The tails and quantiles of the few distributions that intervals need.
#pragma once

namespace ogive::detail {

/// The regularised incomplete beta function I_x(a, b). The caller gives y = 1 - x, since it may
/// know that more exactly.
double incomplete_beta(double a, double b, double x, double y);

/// The x at which that is `chance`, for a chance in (0, 1).
double beta_quantile(double a, double b, double chance);

/// The chance that a gamma variate of this shape and scale 1 exceeds x, to about 0.1%.
double gamma_tail(double shape, double x);

/// The chance that Fisher's F, with these degrees of freedom, exceeds a ratio.
double fisher_tail(double freedom_above, double freedom_below, double ratio);

/// The values that a normal or Student's variate exceeds with chance `tail`, which lies in (0, 1).
double normal_multiple(double tail);
double student_multiple(double tail, double freedom);

}  // namespace ogive::detail
