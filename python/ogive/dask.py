"""Summarising Dask collections. This needs the extra `dask`."""

from __future__ import annotations

import copy
import reprlib
from typing import Any, TypeVar

import numpy as np

from ogive._arguments import checks
from ogive._runtime.extras import require
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent

__all__ = ["agent", "group"]

_dask = require("dask", "dask", "og.dask")

_Summary = TypeVar("_Summary", IQAgent, AgentGroup)


def _summarised(part: Any, size: int, nan_policy: str) -> IQAgent:
    summary = IQAgent(size, nan_policy=nan_policy)
    summary.add(part)
    return summary


def _grouped(values: Any, keys: Any, weights: Any, size: int, nan_policy: str) -> AgentGroup:
    summary = AgentGroup(size, nan_policy=nan_policy)
    summary.add(values, keys, weights=weights)
    return summary


def _merged(first: _Summary, *others: _Summary) -> _Summary:
    total = copy.copy(first)  # a task may be run again, so its inputs must stay as they are
    if others:
        total.merge(*others)
    return total


def _parts(collection: Any, name: str, *, may_be_frame: bool = False) -> list[Any]:
    if not hasattr(collection, "to_delayed"):
        raise TypeError(
            f"{name} must be a Dask array, series or bag, got {reprlib.repr(collection)}"
        )
    if hasattr(collection, "columns") and getattr(collection, "ndim", 1) == 2 and not may_be_frame:
        raise TypeError(f"{name} is a data frame: pick one column, as in frame['name']")
    parts = collection.to_delayed()
    return list(parts.ravel() if hasattr(parts, "ravel") else parts)


def _reduced(level: list[Any], split_every: object, scheduler: Any, collection: Any) -> Any:
    fan_in = checks.integer(split_every, "split_every", 2)
    while len(level) > 1:
        level = [
            _dask.delayed(_merged)(*level[i : i + fan_in]) for i in range(0, len(level), fan_in)
        ]
    return level[0].compute(
        scheduler=_dask.base.get_scheduler(scheduler=scheduler, collections=[collection])
    )


def agent(
    collection: Any,
    *,
    size: int = 1000,
    nan_policy: str = "raise",
    split_every: int = 8,
    scheduler: Any = None,
) -> IQAgent:
    """Reduce a Dask array, series or bag to an `IQAgent`, by a tree of merges.

    Only agents travel between workers. The result depends on the partitions, but not on the
    scheduler or on tasks that had to be run again.

    Parameters
    ----------
    collection : Dask array, series or bag
        A bag may hold numbers or arrays.
    size, nan_policy
        As for `IQAgent`.
    split_every : int, default 8
        How many agents one task merges.
    scheduler : str or distributed.Client, optional
        Passed to `dask.compute`. The default is the active client, or else the collection's own.

    Examples
    --------
    >>> import dask.array
    >>> og.dask.agent(dask.array.arange(101, chunks=10)).quantile(0.5)
    50.0
    """
    _summarised([], size, nan_policy)  # bad settings fail here, not on a worker
    level = [
        _dask.delayed(_summarised)(part, size, nan_policy)
        for part in _parts(collection, "collection")
    ]
    summary: IQAgent = _reduced(level, split_every, scheduler, collection)
    return summary


def _alongside(other: Any, name: str, values: Any, count: int) -> list[Any]:
    """Give the parts of keys or weights, one for each of the `count` parts of the values."""
    are_arrays = hasattr(other, "chunks") and hasattr(values, "chunks")
    if are_arrays and not np.isnan([*other.shape, *values.shape]).any():
        if other.shape != values.shape:
            raise ValueError(
                f"{name} must have the shape of values, {values.shape}, got {other.shape}"
            )
        other = other.rechunk(values.chunks)
    parts = _parts(other, name, may_be_frame=name == "keys")
    if len(parts) != count:
        raise ValueError(
            f"{name} must have the {count} partitions of values, got {len(parts)}; take "
            "both from one data frame"
        )
    return parts


def group(
    values: Any,
    keys: Any,
    *,
    weights: Any = None,
    size: int = 1000,
    nan_policy: str = "raise",
    split_every: int = 8,
    scheduler: Any = None,
) -> AgentGroup:
    """Reduce Dask series or arrays to an `AgentGroup`, by a tree of merges and with no shuffle.

    Parameters
    ----------
    values : Dask array, series or bag
    keys, weights : Dask array, series or bag
        A key, and optionally a weight, for each value. Keys may be a Dask data frame, whose rows
        become tuples. Arrays are rechunked to match; the rest must have the partitions of `values`.
    size, nan_policy, split_every, scheduler
        As for `agent`.

    Examples
    --------
    >>> import dask.array
    >>> x = dask.array.arange(101, chunks=10)
    >>> og.dask.group(x, x % 2).quantile(1)
    {0: 100.0, 1: 99.0}
    """
    AgentGroup(size, nan_policy=nan_policy)  # bad settings fail here, not on a worker
    parts = _parts(values, "values")
    their_keys = _alongside(keys, "keys", values, len(parts))
    their_weights = (
        [None] * len(parts)
        if weights is None
        else _alongside(weights, "weights", values, len(parts))
    )
    level = [
        _dask.delayed(_grouped)(*part, size, nan_policy)
        for part in zip(parts, their_keys, their_weights, strict=True)
    ]
    summary: AgentGroup = _reduced(level, split_every, scheduler, values)
    return summary
