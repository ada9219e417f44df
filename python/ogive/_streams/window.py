"""`WindowAgent`: quantiles of the recent part of a stream."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._arguments.blocks import weighted_blocks
from ogive._arguments.pairing import warn_of_indexes
from ogive._arguments.times import span_in_nanoseconds
from ogive._streams.queries import KnotAgent
from ogive._streams.times import pane_numbers


class WindowAgent(KnotAgent):
    """Quantiles of the last `length` values of a stream, or of that much time.

    The stream is cut into panes of ``length / panes``, each with an `IQAgent`, and a pane is
    forgotten whole. So the window covers the last `length`, and less than one pane of older values.
    Queries are those of `IQAgent`, and `count` is the number of values covered. Only windows of
    time, with the same `length` and `panes`, merge.

    Parameters
    ----------
    length : int, float or timedelta
        A number of values; or, if `add` is given times, a span in their unit. Datetimes need a
        timedelta. The first `add` decides whether a window counts or measures time.
    panes : int, default 10
        More follow `length` more closely, at the cost of memory and speed.
    size, nan_policy
        As for `IQAgent`.

    Examples
    --------
    >>> window = og.WindowAgent(100)
    >>> window.add(range(1005))
    >>> window.count, window.min, window.quantile(0.5)
    (105, 900.0, 952.0)
    """

    _native: _core.WindowAgent
    _native_type = _core.WindowAgent

    def __init__(
        self,
        length: float | datetime.timedelta | np.timedelta64,
        *,
        panes: int = 10,
        size: int = 1000,
        nan_policy: str = "raise",
    ) -> None:
        span = span_in_nanoseconds(length, "length")
        self._native = _core.WindowAgent(
            checks.positive(length if span is None else span, "length"),
            checks.integer(panes, "panes", 1, _core.WindowAgent.MAX_PANES),
            checks.agent_size(size),
            checks.omits_nan(nan_policy),
            span is not None,
        )

    def __repr__(self) -> str:
        native = self._native
        length: object = int(native.length) if native.length.is_integer() else native.length
        if native.dated:
            length = datetime.timedelta(microseconds=native.length / 1000)
        return self._describe(length=length, panes=native.panes, size=native.size)

    def _panes_of(self, times: object) -> FloatArray:
        return pane_numbers(times, self._native.length, self._native.panes, self._native.dated)

    def add(self, values: ArrayLike | Iterable[ArrayLike], times: Any = None) -> None:
        """Take in values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            As for `IQAgent.add`.
        times : number, datetime or array_like, optional
            One for each value, or one for all. The window ends at the latest time seen. A late
            value joins its own pane; if that is already forgotten, it is only counted in `n_late`.
            Datetimes with a zone are taken in UTC, and those without as they are.

        Examples
        --------
        >>> window = og.WindowAgent(60)
        >>> window.add([5, 7, 9, 11], times=[0, 100, 90, 10])
        >>> window.count, window.n_late, window.max
        (2, 1, 9.0)
        """
        if times is None:
            return self._add_unweighted(values)
        native = self._native
        if type(values) is int and abs(values) <= 2**53:
            values = float(values)
        if isinstance(values, float) and isinstance(times, float) and not native.dated:
            # What `pane_numbers` gives, without the cost of arrays. A NaN is left for it to refuse.
            pane = float(times) * native.panes / native.length // 1
            if math.isfinite(pane):
                return native.add_timed(values, pane)
        panes = self._panes_of(times)
        if isinstance(values, float) and panes.ndim == 0:
            native.add_timed(values, float(panes))
        else:
            warn_of_indexes(values=values, times=times)
            self._add_blocks(weighted_blocks(values, panes, "times"), values)

    def advance(self, time: Any) -> None:
        """Move a window of time on to `time`, as is needed when a stream falls silent.

        Examples
        --------
        >>> window = og.WindowAgent(60)
        >>> window.add([5, 7], times=[0, 50])
        >>> window.advance(100)
        >>> window.count
        1
        """
        self._native.advance(checks.number(self._panes_of(time), "time"))

    @property
    def n_late(self) -> int:
        """The number of values left out because their pane was already forgotten."""
        return self._native.n_late
