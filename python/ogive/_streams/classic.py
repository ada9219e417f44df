"""`ClassicIQAgent`: the fixed-grid agent."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._estimates.results import Values
from ogive._streams.agent import Agent
from ogive._streams.base import native_add


def _grid(probabilities: ArrayLike) -> FloatArray:
    grid = checks.probabilities(probabilities, "probabilities", strict=True)
    if grid.ndim > 1 or grid.size == 0 or (np.diff(grid.reshape(-1)) <= 0).any():
        raise ValueError(
            "probabilities must be a list of one or more strictly increasing numbers, "
            f"got {reprlib.repr(grid.tolist())}"
        )
    return grid


@native_add
class ClassicIQAgent(Agent):
    """The original IQ agent, which keeps quantiles at fixed probabilities.

    With its defaults it gives the numbers of the agent in Numerical Recipes (third edition). Use it
    to compare with those; `IQAgent` is faster, more accurate, and has guarantees.

    Parameters
    ----------
    probabilities : array_like, optional
        The inner knots, increasing and strictly between 0 and 1. The two ends are added. The
        default has 249: the centiles from 10 to 90, and geometric tails down to about 1e-6.
    buffer_size : int, default 1000
        The number of values absorbed at a time.
    interpolation : {"linear", "logit"}, default "linear"
        Whether the cdf is linear between knots in p or in ``log(p / (1 - p))``. The second suits
        exponential tails.
    nan_policy : {"raise", "omit"}, default "raise"
        As for `IQAgent`. Infinite values are always an error.

    References
    ----------
    Chambers, James, Lambert and Vander Wiel (2006), "Monitoring networked applications with
    incremental quantile estimation".

    Examples
    --------
    >>> agent = og.ClassicIQAgent()
    >>> agent.add(np.random.default_rng(0).normal(50, 20, 100_000))
    >>> round(agent.quantile(0.5))
    50
    """

    _native: _core.ClassicIQAgent
    _native_type = _core.ClassicIQAgent

    def __init__(
        self,
        probabilities: ArrayLike | None = None,
        *,
        buffer_size: int = 1000,
        interpolation: str = "linear",
        nan_policy: str = "raise",
    ) -> None:
        self._native = _core.ClassicIQAgent(
            None if probabilities is None else _grid(probabilities),
            checks.integer(buffer_size, "buffer_size", 1, _core.ClassicIQAgent.MAX_BUFFER_SIZE),
            checks.interpolation(interpolation) == "logit",
            checks.omits_nan(nan_policy),
        )

    def __repr__(self) -> str:
        return self._describe(buffer_size=self._native.buffer_size)

    def add(self, values: ArrayLike | Iterable[ArrayLike]) -> None:
        """Take in finite values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            As for `IQAgent.add`.

        Examples
        --------
        >>> agent = og.ClassicIQAgent()
        >>> agent.add([3, 1, 2])
        >>> agent.count
        3
        """
        self._add_unweighted(values)

    def flush(self) -> None:
        """Absorb the buffer now. Unlike a query, this changes later answers slightly.

        Numerical Recipes' agent does this on every query.
        """
        self._native.flush()

    def quantile(self, p: ArrayLike) -> Values:
        """Estimate quantiles by interpolating between the knots. The same as `cdfinv`.

        Parameters
        ----------
        p : float or array_like
            Probabilities from 0 to 1.

        Examples
        --------
        >>> agent = og.ClassicIQAgent()
        >>> agent.add(range(1, 101))
        >>> agent.quantile([0, 0.25, 1])
        array([  1.,  25., 100.])
        """
        return self.cdfinv(p)

    def _inverse(self, p: FloatArray) -> FloatArray:
        return self._native.distribution().quantile(p)
