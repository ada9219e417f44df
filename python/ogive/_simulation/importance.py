"""`importance_sampling`."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._arguments.samples import read_only
from ogive._distributions.reading import Reading, method_of, read
from ogive._distributions.sampler import as_sampler, draw
from ogive._estimates.level import Level
from ogive._estimates.normality import is_near_normal
from ogive._estimates.results import Estimate
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import warn
from ogive._simulation.batches import CHUNK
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


def _log_density(source: Any, reading: Reading, name: str) -> Callable[[RealArray], FloatArray]:
    function = reading.logpmf or reading.logpdf or (source if name == "target" else None)
    if not callable(function):
        raise TypeError(f"{name} must have a method logpdf or logpmf, got {reprlib.repr(source)}")

    def checked(x: RealArray) -> FloatArray:
        values = as_float_array(function(x), f"the {name}'s log density")
        if values.shape != x.shape[:1] and values.size * len(x) != 1:
            raise ValueError(
                f"the {name}'s log density must have shape {x.shape[:1]}, got {values.shape}"
            )
        values = values.reshape(-1)
        if (bad := ~(values < np.inf) if name == "target" else ~(values > -np.inf)).any():
            got = "NaN" if np.isnan(values[bad][0]) else values[bad][0]
            raise ValueError(f"the {name}'s log density is {got} at the draw {x[bad][0]}")
        return values

    return checked


def _read_target(target: Any) -> Reading:
    if not (known := method_of(target, "target")):
        return read(target, "target")
    called, owner = known
    if called not in ("logpdf", "logpmf"):
        raise TypeError(f"target must be a distribution or its log density, got its {called}")
    return owner


def _refuse_mixed_kinds(target: Reading, proposal: Reading) -> None:
    if (target.logpmf or target.logpdf) and bool(target.logpmf) != bool(proposal.logpmf):
        raise ValueError(
            "target and proposal must both be discrete or both continuous, but only the "
            f"{'target' if target.logpmf else 'proposal'} is discrete"
        )


def _reaches_all_of(target: Reading, proposal: Reading) -> bool:
    if proposal.support is None:
        return False
    low, high = proposal.support()
    least, most = target.support() if target.support else (-np.inf, np.inf)
    return bool(np.all(low <= least) and np.all(most <= high))


def _doubt_of_total(mean: float, error: float, shift: float, n: int, whole: bool) -> str | None:
    """Check the mean weight, in units of e**shift, which estimates the target's total probability.

    It may rightly be under 1, unless the draws show the `whole` target.
    """
    with np.errstate(over="ignore"):
        one, total = np.exp(-shift), mean * np.exp(shift)
    margin = 4 * error + mean * (10 / n + 1e-6)  # n draws can miss a share of a few in n
    if mean - margin > one:
        return (
            f"the mean weight is {total:.4g}, clearly above 1, so the target's density is not "
            "normalised and the estimate is off by that factor; pass self_normalized=True"
        )
    if whole and mean + 2 * margin < one:
        return (
            f"the mean weight is {total:.4g}, clearly below 1: if the target's density is not "
            "normalised, pass self_normalized=True; otherwise the proposal misses a part of it, "
            "so try a wider one"
        )
    return None


def _outputs(h: Callable[..., Any], x: RealArray, log_weights: FloatArray) -> FloatArray:
    values = as_float_array(h(x), "h's result")
    if values.shape[:1] != x.shape[:1] or values.size == 0:
        raise ValueError(
            f"h must give a number or a row for each of {len(x)} draws, got shape {values.shape}"
        )
    values = np.where(log_weights > -np.inf, values.T, 0).T  # h need not be defined off the target
    if not np.isfinite(values).all():
        raise ValueError("h must be finite where the target has density, got NaN or infinity")
    return values


def _beyond(
    h: Callable[..., Any], target: Reading, low: float, high: float, centre: FloatArray
) -> FloatArray:
    """Give what h - centre adds to the target's mean outside a range, where its cdf can tell."""
    total, spread = np.zeros_like(centre), (np.arange(32) + 0.5) / 32
    sides = (target.cdf, target.ppf, np.nextafter(low, -np.inf)), (target.sf, target.isf, high)
    for tail, inverse, end in sides:
        # h, or a cdf worked out numerically, need not be defined so far out.
        with contextlib.suppress(Exception), np.errstate(all="ignore"):
            if tail and inverse and (mass := float(tail(end))) > 0:
                x = inverse(mass * spread)
                x = x[np.isfinite(x) & ((x < low) | (x > high))]
                values = as_float_array(h(x), "h's result").reshape(len(x), -1)
                total += mass * np.nan_to_num(values - centre, posinf=0, neginf=0).mean(axis=0)
    return total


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
    f, q = _read_target(target), read(proposal, "proposal")
    log_f, log_q = _log_density(target, f, "target"), _log_density(proposal, q, "proposal")
    _refuse_mixed_kinds(f, q)
    source, generator = as_sampler(proposal, "proposal"), checks.generator(rng)

    # Columns, in units of e**shift: w; then by output w (h - offset), w |h| and w where h is not 0.
    moments, shift, offset, row = None, -np.inf, np.array(0.0), None
    low, high = math.inf, -math.inf
    with progress_bar(n, "draws", shown=checks.flag(progress, "progress")) as advance:
        for done in range(0, n, CHUNK):
            x = read_only(draw(source, generator, min(CHUNK, n - done), row, "proposal"))
            log_w, row = log_f(x) - log_q(x), x.shape[1:]
            low, high = min(low, float(x.min())), max(high, float(x.max()))
            values = _outputs(h, x, log_w)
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
    if mean[0] == 0:
        raise ValueError(
            "every weight is 0: the proposal drew nothing where the target has density"
        )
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
    if not _warn_of_few(carriers, near_normal, n, normalised) and row == () and error.all():
        lost = _beyond(h, f, low, high, estimate * normalised)
        if (missed := abs(lost) > 0.75 * error + 10 / n * abs(estimate)).any():
            warn(
                f"the draws lie from {low:.4g} to {high:.4g}, and the estimate misses about "
                f"{lost[missed][0]:.2g} from the target beyond them; use a proposal that reaches "
                "further, or if that is meant, an h that is 0 there"
            )
    if not normalised or f.logpdf or f.logpmf:
        whole = carriers[0] > n / 10 and near_normal[0] and _reaches_all_of(f, q)
        doubt = _doubt_of_total(mean[0], errors[0], shift, n, whole)
        if doubt and not (normalised and math.log(mean[0]) + shift > 0):
            warn(doubt)
    method = "self-normalized" if normalised else "importance"
    result = level.estimate(estimate.reshape(shape), error.reshape(shape), method, n)
    fields: dict[str, Any] = vars(result) | {"effective_sample_size": float(carriers[0])}
    return ImportanceResult(**fields)
