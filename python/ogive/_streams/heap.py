"""`HeapSelect`: the most extreme values of a stream."""

from __future__ import annotations

from collections.abc import Iterable

from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._streams.base import Stream, native_add


@native_add
class HeapSelect(Stream):
    """The `m` largest or smallest values of a stream, exactly, in O(m) memory.

    To merge, the other object must keep the same end, and must not have dropped values that this
    one would keep. An object is safe to share between threads.

    Parameters
    ----------
    m : int
        How many values to keep.
    largest : bool, default True
        False keeps the smallest.
    nan_policy : {"raise", "omit"}, default "raise"
        As for `IQAgent`. Infinite values are ordinary ones.

    Examples
    --------
    >>> heap = og.HeapSelect(3)
    >>> heap.add([5, 1, 9, 7, 3])
    >>> heap.values
    array([9., 7., 5.])
    """

    _native: _core.HeapSelect
    _native_type = _core.HeapSelect

    def __init__(self, m: int, *, largest: bool = True, nan_policy: str = "raise") -> None:
        self._native = _core.HeapSelect(
            checks.integer(m, "m", 1, _core.HeapSelect.MAX_SIZE),
            checks.flag(largest, "largest"),
            checks.omits_nan(nan_policy),
        )

    def __repr__(self) -> str:
        return self._describe(m=self._native.m, largest=self._native.largest)

    def add(self, values: ArrayLike | Iterable[ArrayLike]) -> None:
        """Take in values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            As for `IQAgent.add`.

        Examples
        --------
        >>> heap = og.HeapSelect(2, largest=False)
        >>> heap.add(4)
        >>> heap.add(range(10))
        >>> heap.count
        11
        """
        self._add_unweighted(values)

    @property
    def values(self) -> FloatArray:
        """A new array of the values kept, most extreme first: `m` of them, or all if fewer came."""
        return self._native.values()

    def report(self, k: int) -> float:
        """Give the k-th most extreme value so far.

        Parameters
        ----------
        k : int
            From 0, the most extreme, to one less than the number of values kept.

        Examples
        --------
        >>> heap = og.HeapSelect(3)
        >>> heap.add([5, 1, 9, 7, 3])
        >>> heap.report(0), heap.report(2)
        (9.0, 5.0)
        """
        self._native.require_data()
        return self._native.report(checks.integer(k, "k", 0, min(self._native.m, self.count) - 1))
