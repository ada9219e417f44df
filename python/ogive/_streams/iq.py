"""`IQAgent`: quantiles of a stream, with certain bounds."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.blocks import weighted_blocks
from ogive._arguments.pairing import warn_of_indexes
from ogive._runtime.hints import Self
from ogive._streams.base import native_add
from ogive._streams.queries import KnotAgent


@native_add
class IQAgent(KnotAgent):
    """Quantiles of a stream of any length, in constant memory.

    The agent keeps up to `size` observed values as knots, with their ranks. It is exact while it
    has seen at most `size` distinct values, or without weights twice that many in all. Beyond that
    its error is usually a small part of the sampling error, and `bounds` is certain. Answers depend
    only on the sequence of values: not on how it is cut into calls, on queries, on saving and
    loading, or on the CPU. An agent is safe to share between threads.

    Parameters
    ----------
    size : int, default 1000
        The most knots kept, from 4 to 10,000,000. Memory grows in proportion.
    nan_policy : {"raise", "omit"}, default "raise"
        Whether a NaN, masked or null entry is an error, or is counted in `n_omitted` and left out.
        Infinite values are ordinary ones.

    Notes
    -----
    IQ stands for incremental quantile. Each knot has certain limits on its rank, from which
    `bounds` follows, and an estimated rank, which `quantile` interpolates. The estimate's accuracy
    is measured and not guaranteed. It is worst on thousands of heavily tied values that lie on no
    even grid, where a larger `size` helps.

    References
    ----------
    Chambers, James, Lambert and Vander Wiel (2006), "Monitoring networked applications with
    incremental quantile estimation". Greenwald and Khanna (2001), "Space-efficient online
    computation of quantile summaries".

    Examples
    --------
    >>> agent = og.IQAgent()
    >>> agent.add(np.random.default_rng(0).normal(50, 20, 1_000_000))
    >>> agent.quantile([0.5, 0.975]).round()
    array([50., 89.])
    """

    _native: _core.IQAgent
    _native_type = _core.IQAgent

    def __init__(self, size: int = 1000, *, nan_policy: str = "raise") -> None:
        self._native = _core.IQAgent(checks.agent_size(size), checks.omits_nan(nan_policy))

    def __repr__(self) -> str:
        return self._describe(size=self._native.size)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self._native.memory()

    def add(
        self,
        values: ArrayLike | Iterable[ArrayLike],
        weights: ArrayLike | Iterable[ArrayLike] | None = None,
    ) -> None:
        """Take in values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            An array of any shape and real dtype, a pandas, Polars or Arrow column, or an iterable
            of numbers or arrays. Values are held as float64.
        weights : number, array_like or iterable, optional
            One finite weight of 0 or more for each value, or one for all. A value of weight 0 is
            passed over. Values added without weights have weight 1.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add(1.5)
        >>> agent.add(x * x for x in range(3))
        >>> agent.add([7, 9], weights=[0.5, 2])
        >>> agent.count, agent.total_weight
        (6, 6.5)
        """
        if weights is None:
            self._add_unweighted(values)
        else:
            warn_of_indexes(values=values, weights=weights)
            self._add_blocks(weighted_blocks(values, weights), values, weights)

    def compact(self, max_bytes: int) -> Self:
        """Give the most accurate agent whose `to_bytes` has at most this length.

        It is an ordinary agent: its bounds are certain, its intervals allow for dependence, and it
        can be merged. It keeps its `size`, so it grows again if it is added to. This one is not
        changed.

        Raises
        ------
        ValueError
            If no agent fits. The message gives the least length, which is about 200.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add(np.random.default_rng(0).lognormal(size=10**6))
        >>> small = agent.compact(1000)
        >>> len(small.to_bytes()) <= 1000, abs(small.quantile(0.99) - agent.quantile(0.99)) < 0.02
        (True, True)
        """
        most = min(checks.integer(max_bytes, "max_bytes", 0), sys.maxsize)
        small = self._around(self._native.compact(most))
        vars(small).update(vars(self))
        return small
