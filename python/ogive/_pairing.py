"""Arguments that are paired by position, though pandas would pair them by label."""

from __future__ import annotations

from typing import Any

from ogive._input import is_collection, library_of, refuse_set
from ogive._results import warn


def warn_of_indexes(**paired: object) -> None:
    """Warn if two of these pandas objects are equally long, but have different indexes.

    A set has no positions, and is refused beside another collection.
    """
    collections = {name: item for name, item in paired.items() if is_collection(item)}
    if len(collections) < 2:
        return
    labelled: list[tuple[str, Any]] = []
    for name, item in collections.items():
        refuse_set(item, name)
        if hasattr(item, "iloc") and library_of(item) == "pandas":
            labelled.append((name, item))
    for name, item in labelled[1:]:
        first_name, first = labelled[0]
        if len(item) == len(first) and not item.index.equals(first.index):
            warn(
                f"{first_name} and {name} have different pandas indexes, but are paired by "
                "position; to pair them by label use .align() or .reindex(), or to keep the "
                "positions pass .to_numpy()"
            )
            return
