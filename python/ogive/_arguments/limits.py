"""Limits on counts, far above real use. Past one, a call is refused before it starts."""

from __future__ import annotations

import math

from ogive._arguments import checks

MOST_RESAMPLES = 10**9  # also of folds, repeats, sections and other parts that each cost a call
MOST_KEPT = 2**33  # numbers in one result, which are 64 GiB
MOST_DRAWS = 10**15  # that are summarised and not kept


def resamples(value: object, name: str = "n_resamples", least: int = 1) -> int:
    """Check a number of resamples."""
    return checks.integer(value, name, least, MOST_RESAMPLES)


def draws(value: object, name: str, least: int) -> int:
    """Check a number of draws that are not kept."""
    return checks.integer(value, name, least, MOST_DRAWS)


def kept(what: str, *lengths: int) -> None:
    """Check the shape of a result. `what` names the arguments that set it, with their values."""
    if (numbers := math.prod(lengths)) > MOST_KEPT:
        raise ValueError(
            f"{what} would keep {numbers:,} numbers in memory, but the limit is {MOST_KEPT:,}"
        )


def shape(size: object) -> tuple[int, ...]:
    """Check the size of a sample: a length or a shape."""
    lengths = size if isinstance(size, tuple | list) else (size,)
    checked = tuple(checks.integer(length, "size", 0, MOST_KEPT) for length in lengths)
    kept(f"size={size}", *checked)
    return checked
