"""The result of a run, with its warnings."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.normality import warn_unless_near_normal
from ogive._estimates.results import Estimate, Result
from ogive._runtime.warning import quietly, warn
from ogive._simulation.goal import Look
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SimulationResult(Result):
    """What `simulate` and `steady_state` give.

    With several outputs each estimate gains a last axis.

    Attributes
    ----------
    mean : Estimate
        With the interval of `Moments.interval`.
    quantiles : Estimate or None
        In the shape of the argument, with the interval of `IQAgent.interval`.
    shortfall : Estimate or None
        Likewise, with the interval of `IQAgent.shortfall_interval`.
    agent : IQAgent or AgentGroup
        Of all the draws. A group has the keys 0, 1 and so on.
    moments : Moments
    n : int
        The number of draws, or of outputs kept.
    warmup : int or None
        The number of outputs that `steady_state` dropped before those.
    converged : bool
        False if the run ended before the precision asked.
    trace : dict of ndarray
        "n", "estimate", "low" and "high" after each stage of the run: of the quantiles if there are
        any, or else of the shortfall, or else of the mean.

    Examples
    --------
    >>> result = og.simulate(lambda rng, size: rng.random(size), n=8000, rng=0)
    >>> result.trace["n"]
    array([1000, 2000, 4000, 8000])
    """

    mean: Estimate
    quantiles: Estimate | None
    shortfall: Estimate | None = None  # the default also serves pickles that lack the field
    agent: Any = dataclasses.field(repr=False)
    moments: Moments = dataclasses.field(repr=False)
    n: int
    warmup: int | None = None
    converged: bool
    trace: dict[str, RealArray] = dataclasses.field(repr=False)


def _warn_of_doubts(look: Look, unit: str) -> None:
    goal, mean = look.goal, look.mean
    if look.quantiles is not None:
        look.quantiles.warn_of_tails(np.array(goal.quantiles), goal.level, look.quantiles.low.size)
    if doubt := look.doubt() or (mean.worst and mean.doubt()):
        warn(doubt)
    elif goal.is_about_mean:
        warn_unless_near_normal(look.moments._native.sums(), mean.n, unit, "run")


def result_of(
    look: Look,
    counts: list[int],
    tables: list[FloatArray],
    failure: str | None,
    warmup: int | None = None,
) -> SimulationResult:
    """Give the result from the last look, and the count and table of each.

    `failure` is the warning of a run that did not converge, which then gives no other.
    """
    goal, level = look.goal, look.goal.level
    with quietly(failure is not None):
        _warn_of_doubts(look, "draws" if warmup is None else "outputs")
    if failure is not None:
        warn(failure)
    agent: Any = look.agents[0]
    if look.row:
        agent = AgentGroup._of(IQAgent(agent._native.size), enumerate(look.agents))
    trace = np.stack(tables, axis=1)
    if look.quantiles is not None and look.shortfall is not None:
        trace = trace[:, :, : np.size(goal.quantiles)].reshape(3, -1, *look.quantiles.low.shape)
    shown = np.array(counts) >= (goal.min_n or 0)
    estimate, low, high = trace[:, shown]
    return SimulationResult(
        mean=look.mean.result(level, "t"),
        quantiles=None if look.quantiles is None else look.quantiles.result(level, "order"),
        shortfall=None if look.shortfall is None else look.shortfall.result(level, "hall"),
        agent=agent,
        moments=look.moments,
        n=look.moments.count,
        warmup=warmup,
        converged=failure is None,
        trace={"n": np.array(counts)[shown], "estimate": estimate, "low": low, "high": high},
    )
