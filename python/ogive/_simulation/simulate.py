"""`simulate`: a Monte Carlo run that stops when it is precise enough."""

from __future__ import annotations

import dataclasses
import functools
import reprlib
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._arguments.arrays import RealArray
from ogive._distributions.sampler import Sampler, as_sampler, new_key
from ogive._estimates.normality import warn_unless_near_normal
from ogive._estimates.results import Estimate, Result
from ogive._runtime.progress import progress_bar
from ogive._runtime.warning import quietly, warn
from ogive._simulation.batches import Job, Runner, runner
from ogive._simulation.checkpoint import Checkpoint
from ogive._simulation.goal import Goal, half_width
from ogive._simulation.state import State, signature_of
from ogive._storage.files import Path
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SimulationResult(Result):
    """What `simulate` gives. With several outputs each estimate gains a last axis.

    Attributes
    ----------
    mean : Estimate
        With the interval of `Moments.interval`.
    quantiles : Estimate or None
        In the shape of the argument, with the interval of `IQAgent.interval`.
    agent : IQAgent or AgentGroup
        Of all the draws. A group has the keys 0, 1 and so on.
    moments : Moments
    n : int
        The number of draws.
    converged : bool
        False if the run ended before the precision asked.
    trace : dict of ndarray
        "n", "estimate", "low" and "high" at each look: of the quantiles if there are any, and
        otherwise of the mean.

    Examples
    --------
    >>> result = og.simulate(lambda rng, size: rng.random(size), n=8000, rng=0)
    >>> result.trace["n"]
    array([1000, 2000, 4000, 8000])
    """

    mean: Estimate
    quantiles: Estimate | None
    agent: Any = dataclasses.field(repr=False)
    moments: Moments = dataclasses.field(repr=False)
    n: int
    converged: bool
    trace: dict[str, RealArray] = dataclasses.field(repr=False)


def _job(sampler: Sampler, state: State) -> Job:
    return Job(sampler, state.key, state.row, state.agents, state.wanted)


def _is_other_sampler(sampler: Sampler, saved: State, run: Runner) -> bool:
    """Draw the first batch again. A sampler that does not repeat itself cannot be told."""
    start = State.start(saved.goal, saved.key)

    def signature() -> list[float]:
        (batch,) = run(_job(sampler, start), start.batches())
        return signature_of(batch) if batch.row == saved.row else []

    if not (drawn := signature()):
        return True
    # Another CPU may round the sampler's arithmetic differently.
    return not np.allclose(drawn, saved.signature, rtol=1e-6, atol=0) and drawn == signature()


def _half_width_note(state: State) -> str:
    return f"half-width {half_width(*state.table()).max():.3g}" if state.moments.count > 1 else ""


def _finish(sampler: Sampler, state: State, run: Runner, file: Checkpoint, shown: bool) -> State:
    file.save(state)  # a path that cannot be written fails before any work is done
    try:
        with progress_bar(state.goal.n, "draws", shown=shown, done=state.moments.count) as advance:
            while state.ending is None:
                for batch in run(_job(sampler, state), state.batches()):
                    state = state.with_batch(batch)
                    file.save(state, if_due=True)
                    advance(batch.moments.count, functools.partial(_half_width_note, state))
                if state.left == 0:
                    state = state.after_stage()
                    file.save(state)
    except BaseException as error:
        file.save(state)
        if hasattr(error, "add_note"):
            error.add_note(f"simulate stopped after {state.moments.count:,} draws from the sampler")
        raise
    return state


def _shortfall(state: State) -> str:
    """Say why a run did not converge."""
    goal, table, n = state.goal, state.tables[-1], state.moments.count
    width, enough = half_width(*table).ravel(), goal.tolerance(table[0]).ravel()
    i = np.argmax(width - enough)
    gap = f"the half-width is {width[i]:.3g}, where {enough[i]:.3g} was asked"
    if state.ending == "size":
        size = state.agents[0]._native.size
        return f"an agent of size={size} cannot resolve it: after {n:,} draws {gap}; raise size"
    if not np.all(state.moments.std):
        gap = "the draws have no spread, so that an event may yet have to be met"
    elif (found := state.found()).worst:
        gap = found.doubt(None if goal.quantiles is None else np.array(goal.quantiles))
    elif width[i] <= enough[i]:
        gap = "too few draws lie in the tail for the interval to be trusted"
    elif (
        goal.quantiles is not None
        and (width > 1.25 * half_width(*state.table(widened=False)).ravel()).any()
    ):
        gap += "; a larger size would help too"
    return f"it reached max_n={n:,}, and {gap}"


def _estimates(state: State) -> tuple[Estimate, Estimate | None]:
    """Give the mean and the quantiles, with their warnings."""
    goal = state.goal
    mean = goal.mean(state.moments)
    if goal.quantiles is None:
        if mean.worst:
            warn(mean.doubt())
        else:
            warn_unless_near_normal(state.moments._native.sums(), mean.n, "draws", "run")
        return mean.result(goal.level, "t"), None
    p, found = np.array(goal.quantiles), state.found()
    found.warn_of_tails(p, goal.level, found.low.size)
    if found.worst or mean.worst:
        warn(found.doubt(p) if found.worst else mean.doubt())
    return mean.result(goal.level, "t"), found.result(goal.level, "order")


def simulate(
    sampler: Any,
    *,
    n: int | None = None,
    abs_error: float | None = None,
    rel_error: float | None = None,
    quantiles: ArrayLike | None = None,
    confidence_level: float = 0.95,
    simultaneous: bool = False,
    max_n: int = 10**9,
    size: int | None = None,
    rng: Any = None,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: Path | None = None,
    progress: bool = False,
) -> SimulationResult:
    """Estimate the mean and quantiles of a sampler's draws, in constant memory.

    The result depends only on the sampler, the settings and `rng`: not on `workers`, the executor,
    or a restart from a checkpoint. A run never converges on fewer than 1,024 draws unless `max_n`
    is less, on draws without spread, or on a handful of events. A run of `n` draws without
    `quantiles` warns if they fail the rule of `normality`.

    Parameters
    ----------
    sampler : callable or distribution
        ``sampler(rng, size)`` gives `size` finite draws, or as many rows for several
        outputs. Those of one call may depend on one another, and the intervals then allow for it.
        Anything with SciPy's ``rvs(size=, random_state=)`` serves too.
    n : int, optional
        The number of draws. Give this or a precision.
    abs_error, rel_error : float, optional
        Draw until both arms of the interval are this short, or this share of the estimate: that of
        each of `quantiles` where given, and otherwise of the mean. With both, either is enough.
    quantiles : float or array_like, optional
        Probabilities strictly between 0 and 1.
    confidence_level : float, default 0.95
    simultaneous : bool, default False
        Make the means' intervals hold together, and likewise the quantiles'.
    max_n : int, default 10**9
        Where a run to a precision gives up, with a warning.
    size : int, optional
        The agent's. By default it starts at 1000 and grows as the quantiles need.
    rng : None, int or numpy.random.Generator
        Each batch gets a stream of its own, spawned from this.
    workers : int, default 1
        Threads, or -1 for all cores. They help where the sampler releases the GIL, as NumPy does.
    executor : concurrent.futures.Executor, optional
        Runs the batches in place of `workers`: processes, Dask or MPI. The sampler must pickle.
    checkpoint : path, optional
        The run is saved there about once a second, at its end, and on an error or Ctrl-C. If the
        file exists the run goes on from it; one made with other settings is refused.
    progress : bool, default False
        Show the draws, their rate and the half-width on standard error.

    Returns
    -------
    SimulationResult

    Examples
    --------
    >>> def loss(rng, size):
    ...     return np.maximum(rng.gamma(2, 100, size) + rng.gamma(2, 200, size) - 400, 0)
    >>> result = og.simulate(loss, quantiles=0.99, rel_error=0.01, rng=0)
    >>> result.converged, round(result.quantiles.estimate, -2)
    (True, 1200.0)
    """
    source = as_sampler(sampler)
    goal = Goal.checked(
        n=n,
        abs_error=abs_error,
        rel_error=rel_error,
        quantiles=quantiles,
        confidence_level=confidence_level,
        simultaneous=simultaneous,
        max_n=max_n,
        size=size,
    )
    workers, progress = checks.workers(workers), checks.flag(progress, "progress")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, got {reprlib.repr(executor)}"
        )
    key = new_key(checks.generator(rng))
    file = Checkpoint(checkpoint)
    state = file.load(goal, None if rng is None else key) or State.start(goal, key)
    with runner(executor, workers) as run:
        if state.row is not None and _is_other_sampler(source, state, run):
            raise file.refusal("was made with another sampler: its first draws differ")
        state = _finish(source, state, run, file, progress)

    converged = state.ending == "converged"
    if not converged:
        warn(f"the run ended before its precision: {_shortfall(state)}")
    with quietly(not converged):
        mean, found = _estimates(state)
    agent: Any = state.agents[0]
    if state.row:
        agent = AgentGroup._of(IQAgent(agent._native.size), enumerate(state.agents))
    estimate, low, high = np.stack(state.tables, axis=1)
    return SimulationResult(
        mean=mean,
        quantiles=found,
        agent=agent,
        moments=state.moments,
        n=state.moments.count,
        converged=converged,
        trace={"n": np.array(state.looks), "estimate": estimate, "low": low, "high": high},
    )
