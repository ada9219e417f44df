"""`importance_sampling`."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._estimates.level import Level
from ogive._estimates.normality import is_near_normal
from ogive._estimates.results import Estimate
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import warn
from ogive._simulation.importance_weights import (
    WeightedDraws,
    doubt_of_total,
    outputs_of,
    reaches_all_of,
    refuse_no_weight,
)
from ogive._streams.moments import Moments

_HEADROOM = 300  # by which a log weight may pass the one that weights are measured against


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ImportanceResult(Estimate):
    """The `Estimate` that `importance_sampling` gives.

    Attributes
    ----------
    effective_sample_size : float
        sum(w)**2 / sum(w**2). It does not look at `h`, so it can be small for a good estimate of a
        rare event.

    Examples
    --------
    >>> from scipy import stats
    >>> og.importance_sampling(np.sin, stats.norm(), stats.norm(), n=500).effective_sample_size
    500.0
    """

    effective_sample_size: float


def _beyond(h: Callable[..., Any], draws: WeightedDraws, centre: FloatArray) -> FloatArray:
    """Give what h - centre adds to the target's mean outside the range of the draws."""

    def mean(x: RealArray, _: FloatArray) -> FloatArray:
        values = as_float_array(h(x), "h's result").reshape(len(x), -1)
        return np.asarray(np.nan_to_num(values - centre, posinf=0, neginf=0).mean(axis=0))

    return np.zeros_like(centre) + draws.beyond((np.arange(32) + 0.5) / 32, mean)


def _carriers(moments: Moments) -> FloatArray:
    """Give sum(x)**2 / sum(x**2) for each column of values that are not negative."""
    n = moments.count
    with np.errstate(all="ignore"):
        return np.asarray(n / (1 + (moments.std / moments.mean) ** 2 * (n - 1) / n))


def _warn_of_few(carriers: FloatArray, near_normal: RealArray, n: int, normalised: bool) -> bool:
    few = (carriers < n / 10) & ~near_normal
    _, of_terms, of_weights = few[1:].reshape(3, -1)
    _, in_terms, in_weights = carriers[1:].reshape(3, -1)
    # Wild weights show a part of the target that was hardly met, unless h evens them out.
    counts = [*in_terms[of_terms], *in_weights[of_weights & (in_terms < n / 3)]]
    if counts := counts + [carriers[0]] * bool(few[0] and normalised):
        warn(
            f"a few weights carry the estimate, about {min(counts):.0f} of {n:,}: it and its "
            "interval are unreliable; try a proposal nearer the target, or with heavier tails"
        )
    return bool(counts)


def importance_sampling(
    h: Callable[..., Any],
    target: Any,
    proposal: Any,
    *,
    n: int,
    self_normalized: bool = False,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    simultaneous: bool = False,
    rng: Any = None,
    progress: bool = False,
) -> ImportanceResult:
    """Estimate E h(X) under the target from draws of the proposal, in constant memory.

    The estimate is the mean of h w, where the weight w is the ratio of the densities, worked out in
    logarithms. It comes with a warning where a few draws carry it, the mean weight shows that the
    target is not normalised, or a part of the target that matters lies beyond all the draws. For
    that, h is also called on a few of the target's quantiles.

    Parameters
    ----------
    h : callable
        Takes an array of draws, and gives a number or a row for each.
    target : distribution or callable
        Has `logpdf` or `logpmf`, or is the log density itself.
    proposal : distribution
        Has that, and `rvs` or `sample`. Its tails must be at least as heavy as those of h times
        the target.
    n : int
        The number of draws.
    self_normalized : bool, default False
        Divide by the mean weight, so that the target's density need only be known up to a factor.
    confidence_level, alternative, simultaneous
        As for `mean_ci`.
    rng, progress
        As for `bootstrap`.

    Returns
    -------
    ImportanceResult

    References
    ----------
    Asmussen and Glynn (2007), "Stochastic Simulation", chapters V and VI.

    Examples
    --------
    >>> from scipy import stats
    >>> target, proposal = stats.norm(), stats.norm(10)
    >>> result = og.importance_sampling(lambda x: x > 10, target, proposal, n=10**6, rng=0)
    >>> print(f"{result.estimate:.1e}")
    7.6e-24
    """
    level = Level.checked(confidence_level, alternative, simultaneous)
    h, n = checks.function(h, "h"), limits.draws(n, "n", 2)
    normalised = checks.flag(self_normalized, "self_normalized")
    draws = WeightedDraws(target, proposal, rng)
    f, q = draws.target, draws.proposal

    # Columns, in units of e**shift: w; then by output w (h - offset), w |h| and w where h is not 0.
    moments, shift, offset = None, -np.inf, np.array(0.0)
    with progress_bar(n, "draws", shown=checks.flag(progress, "progress")) as advance:
        for done, x, log_w in draws.chunks(n):
            values = outputs_of(h, x, log_w)
            shape, values = values.shape[1:], values.reshape(len(x), -1)
            if moments is None or log_w.max() > shift + _HEADROOM:
                moments, shift = Moments(1 + 3 * values.shape[1]), max(log_w.max(), -1e308)
                moments.add(np.broadcast_to(0.0, (done, 1 + 3 * values.shape[1])))  # outweighed
                offset = values[log_w.argmax()] * normalised  # so that nothing cancels
            w = np.exp(log_w - shift)[:, None]
            moments.add(np.hstack([w, w * (values - offset), w * abs(values), w * (values != 0)]))
            advance(len(x))
    assert moments is not None
    sums, outputs = moments._native.sums(), slice(1, 1 + math.prod(shape))
    mean, errors = sums.mean(), sums.std() / math.sqrt(n)
    refuse_no_weight(mean[0])
    if normalised:
        ratio, together = mean[outputs] / mean[0], np.nan_to_num(sums.correlation()[0, outputs])
        a, b = errors[outputs] / mean[0], ratio * errors[0] / mean[0]
        estimate, error = offset + ratio, np.hypot(a - together * b, b * np.sqrt(1 - together**2))
    else:
        with np.errstate(over="ignore", invalid="ignore"):
            estimate, error = (
                np.array([mean, errors])[:, outputs] * np.exp(shift / 2) * np.exp(shift / 2)
            )

    carriers = _carriers(moments)
    near_normal = is_near_normal(sums)
    if not _warn_of_few(carriers, near_normal, n, normalised) and draws.row == () and error.all():
        lost = _beyond(h, draws, estimate * normalised)
        if (missed := abs(lost) > 0.75 * error + 10 / n * abs(estimate)).any():
            warn(
                f"the draws lie from {draws.low:.4g} to {draws.high:.4g}, and the estimate misses "
                f"about {lost[missed][0]:.2g} from the target beyond them; use a proposal that "
                "reaches further, or if that is meant, an h that is 0 there"
            )
    if not normalised or f.logpdf or f.logpmf:
        whole = carriers[0] > n / 10 and near_normal[0] and reaches_all_of(f, q)
        doubt = doubt_of_total(mean[0], errors[0], shift, n, whole, "pass self_normalized=True")
        if doubt and not (normalised and math.log(mean[0]) + shift > 0):
            warn(doubt)
    method = "self-normalized" if normalised else "importance"
    result = level.estimate(estimate.reshape(shape), error.reshape(shape), method, n)
    fields: dict[str, Any] = vars(result) | {"effective_sample_size": float(carriers[0])}
    return ImportanceResult(**fields)
