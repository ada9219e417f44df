"""Arguments that are paired by position, though their library would pair them by label."""

from __future__ import annotations

from typing import Any

import numpy as np

from ogive._arguments.arrays import is_collection, library_of, refuse_set
from ogive._runtime.warning import warn

_UNLABELLED = frozenset({np.ndarray, list, tuple, float, int, str, type(None)})


def _conflict(first: Any, second: Any) -> tuple[str, str] | None:
    """Say which labels of two objects disagree, and what would pair them by label."""
    if all(hasattr(item, "iloc") and library_of(item) == "pandas" for item in (first, second)):
        for a, b in zip(first.axes, second.axes, strict=False):
            if len(a) == len(b) and not a.equals(b):
                return "pandas indexes", ".align() or .reindex()"
    elif all(hasattr(item, "xindexes") for item in (first, second)):
        if first.dims != second.dims and {*first.dims} == {*second.dims}:
            return "orders of xarray dimensions", ".transpose()"
        for dim in {*first.indexes} & {*second.indexes}:
            if not first.indexes[dim].equals(second.indexes[dim]):
                return "xarray coordinates", ".reindex_like()"
    return None


def warn_of_indexes(**paired: object) -> None:
    """Warn if two of these pandas or xarray objects are equally long, but labelled differently.

    Only the first may be a set: the others can follow its order, but a set can follow none.
    """
    earlier: list[tuple[str, object]] = []
    for position, (name, item) in enumerate(paired.items()):
        if type(item) in _UNLABELLED:
            continue
        if position and is_collection(next(iter(paired.values()))):
            refuse_set(item, name)
        for other_name, other in earlier:
            if conflict := _conflict(other, item):
                labels, remedy = conflict
                warn(
                    f"{other_name} and {name} have different {labels}, but are paired by "
                    f"position; to pair them by label use {remedy}, or to keep the positions "
                    "pass .to_numpy()"
                )
                return
        earlier.append((name, item))
