"""Arguments that are paired by position, though pandas would pair them by label."""

from __future__ import annotations

from ogive._input import library_of
from ogive._results import warn


def warn_of_indexes(**paired: object) -> None:
    """Warn if two of these pandas objects are equally long, but have different indexes."""
    indexes = [
        (name, index)
        for name, item in paired.items()
        if hasattr(item, "iloc") and library_of(item) == "pandas"
        for index in [item.index]  # type: ignore[attr-defined]
    ]
    for name, index in indexes[1:]:
        first_name, first = indexes[0]
        if len(index) == len(first) and not index.equals(first):
            warn(
                f"{first_name} and {name} have different pandas indexes, but are paired by "
                "position; to pair them by label use .align() or .reindex(), or to keep the "
                "positions pass .to_numpy()"
            )
            return
