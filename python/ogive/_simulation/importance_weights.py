"""Weighted draws from a proposal, and the checks that the importance samplers share."""

from __future__ import annotations

import contextlib
import math
import reprlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_float_array
from ogive._arguments.samples import read_only
from ogive._distributions.reading import Reading, method_of, read
from ogive._distributions.sampler import Shape, as_sampler, draw
from ogive._simulation.batches import CHUNK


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


def reaches_all_of(target: Reading, proposal: Reading) -> bool:
    if proposal.support is None:
        return False
    low, high = proposal.support()
    least, most = target.support() if target.support else (-np.inf, np.inf)
    return bool(np.all(low <= least) and np.all(most <= high))


def doubt_of_total(
    mean: float, error: float, shift: float, n: int, whole: bool, remedy: str
) -> str | None:
    """Check the mean weight, in units of e**shift, which estimates the target's total probability.

    It may rightly be under 1, unless the draws show the `whole` target.
    """
    with np.errstate(over="ignore"):
        one, total = np.exp(-shift), mean * np.exp(shift)
    margin = 4 * error + mean * (10 / n + 1e-6)  # n draws can miss a share of a few in n
    if mean - margin > one:
        return (
            f"the mean weight is {total:.4g}, clearly above 1, so the target's density is not "
            f"normalised and the weights are off by that factor; {remedy}"
        )
    if whole and mean + 2 * margin < one:
        return (
            f"the mean weight is {total:.4g}, clearly below 1: if the target's density is not "
            f"normalised, {remedy}; otherwise the proposal misses a part of it, "
            "so try a wider one"
        )
    return None


def outputs_of(h: Callable[..., Any], x: RealArray, log_weights: FloatArray) -> FloatArray:
    values = as_float_array(h(x), "h's result")
    if values.shape[:1] != x.shape[:1] or values.size == 0:
        raise ValueError(
            f"h must give a number or a row for each of {len(x)} draws, got shape {values.shape}"
        )
    values = np.where(log_weights > -np.inf, values.T, 0).T  # h need not be defined off the target
    if not np.isfinite(values).all():
        raise ValueError("h must be finite where the target has density, got NaN or infinity")
    return values


class WeightedDraws:
    """A target and a proposal. `row`, `low` and `high` are the shape and range of the draws."""

    def __init__(self, target: Any, proposal: Any, rng: Any) -> None:
        self.target, self.proposal = _read_target(target), read(proposal, "proposal")
        self._log_f = _log_density(target, self.target, "target")
        self._log_q = _log_density(proposal, self.proposal, "proposal")
        _refuse_mixed_kinds(self.target, self.proposal)
        self._source, self.generator = as_sampler(proposal, "proposal"), checks.generator(rng)
        self.row: Shape | None = None
        self.low, self.high = math.inf, -math.inf

    def chunks(self, n: int) -> Iterator[tuple[int, RealArray, FloatArray]]:
        """Yield the number of draws made before, more draws, and their log weights."""
        for done in range(0, n, CHUNK):
            size = min(CHUNK, n - done)
            x = read_only(draw(self._source, self.generator, size, self.row, "proposal"))
            log_w, self.row = self._log_f(x) - self._log_q(x), x.shape[1:]
            self.low, self.high = min(self.low, float(x.min())), max(self.high, float(x.max()))
            yield done, x, log_w

    def beyond(
        self, shares: FloatArray, mean: Callable[[RealArray, FloatArray], FloatArray]
    ) -> FloatArray:
        """Integrate over the target outside the range of the draws, where its cdf can tell.

        ``mean(x, shares)`` averages over one side, given the points that have those shares of that
        side's probability beyond them.
        """
        f, total = self.target, np.array(0.0)
        sides = (f.cdf, f.ppf, np.nextafter(self.low, -np.inf)), (f.sf, f.isf, self.high)
        for tail, inverse, end in sides:
            # h, or a cdf worked out numerically, need not be defined so far out.
            with contextlib.suppress(Exception), np.errstate(all="ignore"):
                if tail and inverse and (mass := float(tail(end))) > 0:
                    x = inverse(mass * shares)
                    outside = np.isfinite(x) & ((x < self.low) | (x > self.high))
                    total = total + mass * mean(x[outside], shares[outside])
        return total


def refuse_no_weight(has_weight: object) -> None:
    if not has_weight:
        raise ValueError(
            "every weight is 0: the proposal drew nothing where the target has density"
        )
