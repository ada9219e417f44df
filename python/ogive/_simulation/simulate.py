"""`simulate`: a Monte Carlo run that stops when it is precise enough."""

from __future__ import annotations

import functools
import reprlib
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._distributions.sampler import Sampler, as_sampler, new_key
from ogive._runtime.progress import progress_bar
from ogive._simulation.batches import Job, Runner, runner
from ogive._simulation.checkpoint import Checkpoint
from ogive._simulation.goal import Goal, Look
from ogive._simulation.result import SimulationResult as SimulationResult  # old pickles look here
from ogive._simulation.result import result_of
from ogive._simulation.state import State, signature_of
from ogive._storage.files import Path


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
    return state.look().note() if state.moments.count > 1 else ""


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


def _failure(state: State, look: Look) -> str | None:
    """Say why a run did not converge."""
    if state.ending == "converged":
        return None
    n, size = state.moments.count, state.agents[0]._native.size
    if state.ending == "size":
        cause = (
            f"an agent of size={size} cannot resolve it: after {n:,} draws {look.gap()}; raise size"
        )
    else:
        cause = f"it reached max_n={n:,}, and {look.obstacle('draws')}"
        if look.obstacle("draws") == look.gap() and look.is_widened(1.25).any():
            cause += "; a larger size would help too"
    return f"the run ended before its precision: {cause}"


def simulate(
    sampler: Any,
    *,
    n: int | None = None,
    abs_error: float | None = None,
    rel_error: float | None = None,
    quantiles: ArrayLike | None = None,
    shortfall: ArrayLike | None = None,
    confidence_level: float = 0.95,
    simultaneous: bool = False,
    min_n: int | None = None,
    max_n: int = 10**9,
    size: int | None = None,
    rng: Any = None,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: Path | None = None,
    progress: bool = False,
) -> SimulationResult:
    """Estimate the mean, quantiles and expected shortfall of a sampler's draws, in constant memory.

    The result depends only on the sampler, the settings and `rng`: not on `workers`, the executor,
    or a restart from a checkpoint. A run never converges on fewer than `min_n` draws, on draws
    without spread, or on a handful of events. A run of `n` draws without `quantiles` or `shortfall`
    warns if they fail the rule of `normality`.

    Parameters
    ----------
    sampler : callable or distribution
        ``sampler(rng, size)`` gives `size` finite draws, or as many rows for several
        outputs. Those of one call may depend on one another, and the intervals then allow for it.
        Anything with SciPy's ``rvs(size=, random_state=)`` serves too.
    n : int, optional
        The number of draws. Give this or a precision.
    abs_error, rel_error : float, optional
        Draw until the half-width, on its longer side, is this short, or this share of the estimate:
        that of each of `quantiles` and `shortfall` where given, and otherwise of the mean. With
        both, either is enough.
    quantiles, shortfall : float or array_like, optional
        Probabilities strictly between 0 and 1, at which to estimate the quantile, and the mean of
        the draws beyond it.
    confidence_level : float, default 0.95
    simultaneous : bool, default False
        Make the means' intervals hold together, and likewise the quantiles' and the shortfalls'.
    min_n : int, optional
        Where a run to a precision first looks at its intervals: 30 or more, and by default 1,024.
        Lower it for a costly sampler, and raise it where a rare event could be missed.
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

    Notes
    -----
    The run goes in stages, and ends after the first at which each interval meets the precision::

        max(high - estimate, estimate - low) <= max(abs_error, rel_error * abs(estimate))

    A relative precision cannot be met where the true value is 0. An event too rare to have been
    drawn by then goes unseen, so raise `min_n` or use `importance_sampling`. A warm-up in each call
    of the sampler is a bias that no interval shows; use `steady_state` for that.

    References
    ----------
    Glynn and Whitt (1992), "The asymptotic validity of sequential stopping rules for stochastic
    simulations".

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
        shortfall=shortfall,
        confidence_level=confidence_level,
        simultaneous=simultaneous,
        min_n=min_n,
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

    look = state.look()
    return result_of(look, state.looks, state.tables, _failure(state, look))
