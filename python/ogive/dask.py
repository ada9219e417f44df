"""Summarising Dask collections. This needs the extra `dask`."""

from __future__ import annotations

import copy
import reprlib
from typing import Any

from ogive._arguments import checks
from ogive._runtime.extras import require
from ogive._streams.iq import IQAgent

__all__ = ["agent"]

_dask = require("dask", "dask", "og.dask")


def _summarised(part: Any, size: int, nan_policy: str) -> IQAgent:
    summary = IQAgent(size, nan_policy=nan_policy)
    summary.add(part)
    return summary


def _merged(first: IQAgent, *others: IQAgent) -> IQAgent:
    total = copy.copy(first)  # a task may be run again, so its inputs must stay as they are
    if others:
        total.merge(*others)
    return total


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
    fan_in = checks.integer(split_every, "split_every", 2)
    if not hasattr(collection, "to_delayed"):
        raise TypeError(
            f"collection must be a Dask array, series or bag, got {reprlib.repr(collection)}"
        )
    if hasattr(collection, "columns") and getattr(collection, "ndim", 1) == 2:
        raise TypeError("collection is a data frame: pick one column, as in frame['name']")
    parts = collection.to_delayed()
    parts = parts.ravel() if hasattr(parts, "ravel") else parts
    level = [_dask.delayed(_summarised)(part, size, nan_policy) for part in parts]
    while len(level) > 1:
        level = [
            _dask.delayed(_merged)(*level[i : i + fan_in]) for i in range(0, len(level), fan_in)
        ]
    how = _dask.base.get_scheduler(scheduler=scheduler, collections=[collection])
    summary: IQAgent = level[0].compute(scheduler=how)
    return summary
