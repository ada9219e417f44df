"""Matching a statistic's pandas results by label, since a resample may reorder or lack groups."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ogive._arguments.arrays import library_of
from ogive._arguments.samples import Table


def labels_of(result: Any) -> list[Any]:
    """Give the index, and any columns, of a pandas result. Other results have none."""
    return list(result.axes) if hasattr(result, "iloc") and library_of(result) == "pandas" else []


def matched(result: Any, labels: Sequence[Any], table: Table) -> Any:
    """Put a result in the order of `labels`, with NaN for any that it lacks.

    Labels that repeat, or that only say which of the table's rows were picked, as those of
    `nlargest` do, name no component. Those are matched by position.
    """
    if len(own := labels_of(result)) != len(labels):
        return result
    row_names = table.index.names if hasattr(table, "iloc") else [None]
    for axis, (found, wanted) in enumerate(zip(own, labels, strict=True)):
        if found.equals(wanted) or not (found.is_unique and wanted.is_unique):
            continue
        like_rows = found.names == row_names and len(found) == len(wanted)
        if not like_rows or found.isin(wanted).all():
            result = result.reindex(wanted, axis=axis) if axis else result.reindex(wanted)
    return result
