"""`gibbs`."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array, is_collection
from ogive._arguments.samples import read_only
from ogive.mcmc._chains import ChainResult, ChainRun


def _checked(value: object, i: int, x: FloatArray) -> FloatArray:
    array = as_float_array(value, f"the result of conditionals[{i}]")
    if array.shape != x.shape[1:]:
        raise ValueError(f"conditionals[{i}] must give shape {x.shape[1:]}, got {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"conditionals[{i}] gave NaN or infinity at {x}")
    return array


def gibbs(
    conditionals: Sequence[Callable[..., Any]],
    start: ArrayLike,
    n: int,
    *,
    scan: str = "random",
    chains: int = 4,
    warmup: int | None = None,
    rng: Any = None,
    workers: int = 1,
    progress: bool = False,
) -> ChainResult:
    """Draw from a joint distribution, one coordinate at a time from its conditional one.

    Parameters
    ----------
    conditionals : sequence of callable
        ``conditionals[i](rng, x)`` gives a new x[i]. It must not change `x`.
    start : array_like
        With an entry, or a row, for each conditional.
    n : int
        The draws kept of each chain. A draw follows as many updates as there are conditionals.
    scan : {"random", "systematic"}, default "random"
        Choose each coordinate at random, or take them in turn.
    chains, warmup, rng, workers, progress
        As for `metropolis`.

    Returns
    -------
    ChainResult

    Examples
    --------
    Two standard normals with correlation 0.6:

    >>> conditionals = [lambda rng, x, j=j: rng.normal(0.6 * x[j], 0.8) for j in (1, 0)]
    >>> round(og.mcmc.gibbs(conditionals, [0, 0], 5000, rng=0).interval(np.prod).estimate, 1)
    0.6
    """
    if not is_collection(conditionals):
        raise TypeError(f"conditionals must be a sequence, got {reprlib.repr(conditionals)}")
    functions = [checks.function(one, "each of conditionals") for one in conditionals]
    at_random = checks.choice(scan, "scan", ("random", "systematic")) == "random"
    run = ChainRun(start, n, chains, warmup, rng, workers, progress)
    d = len(functions)
    if run.start.shape[:1] != (d,):
        raise ValueError(
            f"start must have an entry for each of {d} conditionals, got shape {run.start.shape}"
        )

    def chain(rng: np.random.Generator) -> Iterator[tuple[FloatArray, int]]:
        x = run.start.copy()
        shown, flat = read_only(x), x.ndim == 1
        for count in run.blocks():
            states = np.empty((count, *x.shape))
            sweeps = rng.integers(d, size=(count, d)).tolist() if at_random else [range(d)] * count
            for k, sweep in enumerate(sweeps):
                for i in sweep:
                    value = functions[i](rng, shown)
                    plain = flat and isinstance(value, float) and abs(value) < np.inf
                    x[i] = value if plain else _checked(value, i, x)
                states[k] = x
            yield states, count

    return run.result(chain)
