"""`accept_reject`."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ogive._arguments import checks, limits
from ogive._arguments.arrays import RealArray, as_real_array
from ogive._arguments.samples import read_only
from ogive._distributions.sampler import as_sampler, draw
from ogive._estimates.results import Result

_MOST_AT_ONCE = 1 << 16


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AcceptRejectResult(Result):
    """What `accept_reject` gives.

    Attributes
    ----------
    draws : ndarray
    acceptance_rate, standard_error : float
        The share of the proposals that were accepted, and its standard error.

    Examples
    --------
    >>> og.random.accept_reject(lambda rng, n: np.ones(n), lambda x: x > 0, 2)
    AcceptRejectResult(draws=[1., 1.], acceptance_rate=1, standard_error=0)
    """

    draws: RealArray
    acceptance_rate: float
    standard_error: float


def _accepted(accept: Callable[..., Any], x: RealArray, rng: np.random.Generator) -> RealArray:
    verdict = as_real_array(accept(read_only(x)), "accept's result")
    if verdict.shape != x.shape[:1]:
        raise ValueError(f"accept must give shape {x.shape[:1]}, got shape {verdict.shape}")
    if verdict.dtype.kind == "b":
        return np.flatnonzero(verdict)
    if not (valid := (verdict >= 0) & (verdict <= 1 + 1e-12)).all():
        raise ValueError(
            f"accept must give a mask or probabilities from 0 to 1, got {verdict[~valid][0]} at "
            f"{x[~valid][0]}; above 1, the envelope is too low"
        )
    return np.flatnonzero(rng.random(len(x)) < verdict)


def accept_reject(
    sampler: Any,
    accept: Callable[..., Any],
    size: int,
    *,
    max_rejections: int = 10**7,
    rng: Any = None,
) -> AcceptRejectResult:
    """Draw proposals until `size` are accepted.

    Parameters
    ----------
    sampler : callable or distribution
        Gives the proposals, as for `simulate`.
    accept : callable
        Takes an array of proposals, and gives a mask or the probability of accepting each.
    size : int
    max_rejections : int, default 10**7
        So many rejections in a row are a ValueError.
    rng : None, int or numpy.random.Generator

    Returns
    -------
    AcceptRejectResult

    Examples
    --------
    >>> from scipy import stats
    >>> result = og.random.accept_reject(stats.norm(2.5), lambda x: abs(x - 3) <= 1, 10**5, rng=0)
    >>> round(result.acceptance_rate, 2)
    0.62
    """
    source, accept = as_sampler(sampler), checks.function(accept, "accept")
    size = checks.integer(size, "size", 0, limits.MOST_KEPT)
    patience = limits.draws(max_rejections, "max_rejections", 1)
    generator = checks.generator(rng)
    draws: RealArray | None = None
    accepted = proposed = in_a_row = 0
    while accepted < size or draws is None:
        count = math.ceil(1.1 * (size - accepted) * (proposed + 1) / (accepted + 1)) + 8
        count = min(count, _MOST_AT_ONCE, patience - in_a_row)
        x = draw(source, generator, count, None if draws is None else draws.shape[1:])
        if draws is None:
            limits.kept(f"size={size}", size, *x.shape[1:])
            draws = np.empty((size, *x.shape[1:]), x.dtype)
        rows = _accepted(accept, x, generator)
        if len(wanted := rows[: size - accepted]):
            draws = draws.astype(np.result_type(draws, x), copy=False)
            draws[accepted : accepted + len(wanted)] = x[wanted]
        accepted, proposed = accepted + len(rows), proposed + count
        in_a_row = count - 1 - int(rows[-1]) if len(rows) else in_a_row + count
        if in_a_row >= patience and accepted < size:
            raise ValueError(
                f"accept never accepts: it rejected {in_a_row:,} proposals in a row; "
                "if acceptance is really that rare, raise max_rejections"
            )
    rate = accepted / proposed
    return AcceptRejectResult(
        draws=draws,
        acceptance_rate=rate,
        standard_error=math.sqrt(rate * (1 - rate) / proposed),
    )
