"""`metropolis`."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive.mcmc._chains import ChainResult, ChainRun
from ogive.mcmc._walk import Walk, checked_height


def _by_proposal(
    run: ChainRun,
    log_density: Callable[[Any], Any],
    proposal: Callable[..., Any],
    x: Any,
    height: float,
    rng: np.random.Generator,
) -> Iterator[tuple[FloatArray, int]]:
    shape = run.start.shape
    for count in run.blocks():
        states, moves = [], 0
        for log_u in (-rng.standard_exponential(count)).tolist():
            given = proposal(rng, x.copy() if shape else x)
            if type(given) is not tuple or len(given) != 2:
                raise TypeError(
                    f"proposal must give (y, log q(x|y) - log q(y|x)), got {reprlib.repr(given)}"
                )
            y, correction = given
            if shape or not isinstance(y, float | int | np.integer):
                y = as_float_array(y, "the proposal").copy()
                if y.shape != shape:
                    raise ValueError(f"proposal must give shape {shape}, got {y.shape}")
                y.setflags(write=False)
            proposed = log_density(y)
            if not (isinstance(proposed, float) and proposed < math.inf):
                proposed = checked_height(proposed, y)
            if proposed > -math.inf:
                if correction != correction:
                    raise ValueError(f"proposal gave a NaN log ratio, from {x} to {y}")
                if log_u < proposed - height + correction:
                    x, height, moves = y, proposed, moves + 1
            states.append(x)
        yield np.array(states, np.float64), moves


def metropolis(
    log_density: Callable[[Any], Any],
    start: ArrayLike,
    n: int,
    *,
    proposal: Callable[..., Any] | None = None,
    chains: int = 4,
    warmup: int | None = None,
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> ChainResult:
    """Draw from a density known up to a factor, by the Metropolis-Hastings algorithm.

    Parameters
    ----------
    log_density : callable
        Takes a number, or an array shaped as `start`. It gives -inf where the density is 0.
    start : float or array_like
        Where every chain starts. Its density must be above 0. Chains cannot find a mode that is cut
        off from it, and R-hat will not tell: try several starts.
    n : int
        The draws kept of each chain.
    proposal : callable, optional
        ``proposal(rng, x)`` gives ``(y, log q(x|y) - log q(y|x))``. The default is a Gaussian
        random walk, whose scale and covariance each chain tunes during the warm-up only.
    chains : int, default 4
    warmup : int, optional
        The steps dropped from each chain. The default is n / 2, and at least 1000.
    rng, workers, progress
        As for `bootstrap`.

    Returns
    -------
    ChainResult

    Examples
    --------
    >>> def log_density(x):  # a gamma of shape 3
    ...     return 2 * np.log(x) - x if x > 0 else -np.inf
    >>> round(og.mcmc.metropolis(log_density, 1.0, 10_000, rng=0).interval().estimate, 1)
    3.0
    """
    log_density = checks.function(log_density, "log_density")
    proposal = None if proposal is None else checks.function(proposal, "proposal")
    run = ChainRun(start, n, chains, warmup, rng, workers, progress)
    first: Any = run.start.copy() if run.start.ndim else float(run.start)
    if proposal is not None and isinstance(start, int | np.integer):
        first = start  # a chain on the integers may use its state as an index
    if (height := checked_height(log_density(first), first)) == -math.inf:
        raise ValueError(f"start has zero density: log_density is -inf at {run.start}")

    def chain(rng: np.random.Generator) -> Iterator[tuple[FloatArray, int]]:
        if proposal is not None:
            here = run.start if run.start.ndim else first
            yield from _by_proposal(run, log_density, proposal, here, height, rng)
            return
        walk = Walk(log_density, run.start, height, rng)
        yield from walk.warm_up(run.warmup)
        yield from map(walk.steps, run.blocks(warm=False))

    return run.result(chain)
