"""The report of `summary`, `merge` and `show`, and its warnings."""

from __future__ import annotations

from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._command.formats import Results, write
from ogive._command.messages import note
from ogive._command.summary import Summary
from ogive._estimates.dependence import LEAST_TO_DETECT, Caveat, Dependence, way_out
from ogive._estimates.level import Level

_KEYS_AT_A_TIME = 1 << 15  # a table takes four times the memory of what is printed of it


def advice(caveat: Caveat) -> str:
    """End the message of a caveat."""
    more = f"; it takes {LEAST_TO_DETECT:,} values to allow for that" * (caveat is Caveat.DEPENDENT)
    return more + way_out(caveat, "--independent")


def _tabulate(
    summary: Summary, p: FloatArray, level: Level, method: int, how: Dependence
) -> list[Any]:
    """Give the columns that are printed. Each kind of warning is noted once, with its keys."""
    n = len(summary.group)
    columns = [np.empty(n, np.int64), *np.empty((2, n)), *np.empty((4, n, len(p)))]
    worst, doubts = np.empty(n), dict[float, str]()
    for start in range(0, n, _KEYS_AT_A_TIME):
        rows = slice(start, start + _KEYS_AT_A_TIME)
        table = summary.group._table(p, method, level, how, rows)
        found = table.intervals
        assert found is not None
        parts = table.count_, table.min, table.max, table.quantile, found.low, found.high
        for column, part in zip(columns, (*parts, found.effective_sample_size), strict=True):
            column[rows] = part
        worst[rows] = found.caveat.max(axis=1)
        for caveat in dict.fromkeys(worst[rows].tolist()):
            if caveat and caveat not in doubts:
                first = table.intervals_of(int((worst[rows] == caveat).argmax()))
                doubts[caveat] = first.doubt(p) + advice(first.worst)
    for caveat, doubt in doubts.items():
        note(summary.for_keys(np.flatnonzero(worst == caveat), doubt))
    return columns


def print_report(
    summary: Summary, p: FloatArray, level: float, method: int, *, independent: bool, style: str
) -> None:
    how = Dependence.IGNORE if independent else Dependence.DETECT
    count, least, most, estimate, low, high, size = _tabulate(
        summary, p, Level(level, "two-sided", False), method, how
    )
    means = summary.estimated_means() if summary.means is None else summary.means
    results = Results(
        summary.keys,
        summary.names,
        {"count": count},
        {"mean": np.clip(means, least, most), "min": least, "max": most},
        p,
        {"estimate": estimate, "low": low, "high": high, "effective_sample_size": size},
    )
    write(results, style, ["quantile", f"{100 * level:g}% low", "high", "effective n"], n_sizes=1)
    if style == "text" and (np.isinf(low).any() or np.isinf(high).any()):
        note("an infinite end is one that the values cannot bound: too few, or weighted")
