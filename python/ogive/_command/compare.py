"""`ogive compare`: the ratios of two runs' quantiles, and the gate on them."""

from __future__ import annotations

import argparse
import dataclasses
import re
import warnings
from collections.abc import Sequence

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.arguments import (
    agent_size,
    confidence_level,
    files_named,
    most_ratio,
    probabilities,
    reading_options,
)
from ogive._command.formats import Results, write
from ogive._command.inputs import is_saved, merged, name_of, summarise
from ogive._command.messages import note
from ogive._command.options import Options
from ogive._command.report import advice
from ogive._command.summary import Summary
from ogive._estimates.dependence import Caveat, way_out
from ogive._estimates.level import Level
from ogive._estimates.results import as_table
from ogive._intervals.compare import compare_sides
from ogive._intervals.sides import Side
from ogive._runtime.warning import OgiveWarning

REGRESSION = 3  # the exit status

_FIELDS = ("before", "after", "ratio", "low", "high")
_MOST_SHOWN = 20  # regressions

# The library's warnings in the command's terms.
_REWORDED = {
    "; pass dependent=True" + way_out(Caveat.DEPENDENT, "dependent=False"): advice(
        Caveat.DEPENDENT
    ),
    "dependent=False": "--independent",
    "; compare the difference": "",
}


def _read(paths: Sequence[str], options: Options, size: int) -> list[Summary]:
    if len(paths) != 2:
        raise ValueError(f"name two files to compare, BEFORE and AFTER; got {len(paths)}")
    if set(paths) == {"-"}:
        raise ValueError("only one side can be standard input")
    if options.weights is not None:
        raise ValueError("--weights does not go with compare: weighted values have no intervals")
    saved = [path for path in paths if is_saved(path)]
    if len(saved) == 2 and dataclasses.replace(options, column=None, by=(), workers=1) != Options():
        raise ValueError(
            "both files are saved agents, so the options for reading rows cannot apply"
        )
    unit = options.measure.unit
    sides = []
    for path in paths:
        side = Summary.of(merged([path])) if path in saved else summarise([path], options, size)
        if side.group.count == 0:
            raise ValueError(f"no data: {name_of(path)} holds no numbers")
        if options.by and len(side.keys) != len(options.by):
            raise ValueError(f"{path} was saved with {len(side.keys)} --by, not {len(options.by)}")
        sides.append(side._replace(names=options.by or side.names))
    if saved and options.where:
        note(f"--where does not apply to {saved[0]}, which is taken as it was saved")
    if saved and unit != options.measure.unit:
        note(
            f"the durations are in {options.measure.unit}, but {saved[0]} does not record its "
            "unit; pass the --unit that it was saved in"
        )
    if (depths := [len(side.keys) for side in sides])[0] != depths[1]:
        raise ValueError(
            f"both sides need the same --by, but {name_of(paths[0])} has {depths[0]} and "
            f"{name_of(paths[1])} has {depths[1]}"
        )
    return sides


def _paired(before: Summary, after: Summary) -> list[list[int]]:
    """Give each side's rows of the keys that have values on both, and note the other keys."""
    rows = []
    for side in before, after:
        keys = zip(*side.keys, strict=True) if side.keys else [()]
        counts = side.group._table(np.empty(0), 0).count_.tolist()
        rows.append({key: row for row, key in enumerate(keys) if counts[row]})
    for name, side, own, other in zip(
        ("before", "after"), (before, after), rows, rows[::-1], strict=True
    ):
        if alone := [row for key, row in own.items() if key not in other]:
            note(f"only {name}, and so not compared ({len(alone):,}): {side.listed(alone)}")
    if not (shared := [key for key in rows[0] if key in rows[1]]):
        raise ValueError("no key is on both sides")
    return [[own[key] for key in shared] for own in rows]


def _ratios(
    before: Side, after: Side, p: FloatArray, level: Level, dependent: bool | None
) -> FloatArray:
    """Give a row for each field. Unless both quantiles are positive, the last three are NaN."""
    table = np.full((len(_FIELDS), len(p)), np.nan)
    for row, side in zip(table, (before, after), strict=False):
        if side.source._native.distribution().weighted:
            raise ValueError(f"{side.name} was saved with weights, and so has no intervals")
        row[:] = side.source.cdfinv(p)
    if (positive := (table[:2] > 0).all(axis=0)).any():
        result = compare_sides(before, after, p[positive], level, ratio=True, dependent=dependent)
        table[2:, positive] = as_table(result)
    return table


def _rises_from_zero(
    before: Side, after: Side, p: FloatArray, level: Level, dependent: bool | None, most: float
) -> RealArray:
    """There is no ratio, so the two sides' own intervals must lie apart."""
    first, second = (as_table(side.interval(p, level, dependent)) for side in (before, after))
    return np.asarray(second[1] > most * first[2])


class _Warnings:
    """The library's warnings. Those that differ only in their figures are noted once."""

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[str, dict[int, None]]] = {}

    def take(self, row: int, caught: list[warnings.WarningMessage]) -> None:
        while caught:
            text = str(caught.pop(0).message)
            kind = re.sub(r"[0-9][0-9.,e+-]*", "", text)
            self._kinds.setdefault(kind, (text, {}))[1][row] = None

    def tell(self, summary: Summary) -> None:
        for text, rows in self._kinds.values():
            for old, new in _REWORDED.items():
                text = text.replace(old, new)
            note(summary.for_keys(list(rows), text))


def _compare(
    sides: Sequence[Summary],
    rows: list[list[int]],
    p: FloatArray,
    level: Level,
    dependent: bool | None,
    most: float | None,
) -> tuple[FloatArray, RealArray]:
    """Give the fields by key and p, and where the rise is confidently more than `most`."""
    table = np.empty((len(_FIELDS), len(rows[0]), len(p)))
    risen, gathered = np.zeros(table.shape[1:], bool), _Warnings()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", OgiveWarning)
        for i, (first, second) in enumerate(zip(*rows, strict=True)):
            pair = Side("before", sides[0].agent(first)), Side("after", sides[1].agent(second))
            before, after, _, low, _ = table[:, i] = _ratios(*pair, p, level, dependent)
            if most is not None:
                risen[i] = low > most
                if (zero := (before == 0) & (after > 0)).any():
                    risen[i, zero] = _rises_from_zero(*pair, p[zero], level, dependent, most)
            gathered.take(first, caught)
    gathered.tell(sides[0])
    return table, risen


def _note_undefined(
    table: FloatArray, summary: Summary, rows: RealArray, p: FloatArray, *, gated: bool
) -> None:
    if not (undefined := (table[:2] <= 0).any(axis=0)).any():
        return
    negative = (table[:2] < 0).any(axis=0)
    fatal = negative.any() and (gated or undefined.all())
    keys, places = np.nonzero(negative if fatal else undefined)
    before, after = table[:2, keys[0], places[0]]
    message = summary.for_keys(
        rows[np.unique(keys)],
        f"a ratio needs positive values, but the {p[places[0]]:.15g} quantile is {before:.6g} "
        f"before and {after:.6g} after",
    )
    if fatal:
        raise ValueError(message)
    note(message)


def _note_verdict(
    table: FloatArray,
    risen: RealArray,
    summary: Summary,
    rows: RealArray,
    p: FloatArray,
    most: float,
) -> None:
    before, after, ratio, low, high = table
    limit = f"the limit of {100 * (most - 1):+.10g}%"
    for key, place in np.argwhere(risen)[:_MOST_SHOWN]:
        at = key, place
        rise = f"by {ratio[at] - 1:+.1%}, and at least {low[at] - 1:+.1%}"
        change = f"from 0 to {after[at]:.6g}" if before[at] == 0 else rise
        text = f"the {p[place]:.15g} quantile changed {change}, which is above {limit}"
        note(summary.for_keys([rows[key]], text))
    if (more := np.count_nonzero(risen) - _MOST_SHOWN) > 0:
        note(f"and {more:,} more are above {limit}")
    possible = (high > most) | ((before == 0) & (after > 0))  # the latter has no ratio
    if not risen.any() and len(keys := np.flatnonzero(possible.any(axis=1))):
        text = f"the values are too few to show or to rule out a rise above {limit}"
        note(summary.for_keys(rows[keys], text))


def run_compare(arguments: argparse.Namespace) -> int:
    p, confidence = probabilities(arguments), confidence_level(arguments)
    most = most_ratio(arguments.fail_above)
    sides = _read(files_named(arguments), reading_options(arguments), agent_size(arguments))
    paired = _paired(*sides)
    rows, n = np.array(paired[0]), len(paired[0]) * len(p)
    each = confidence
    if most is not None and n > 1:
        each = 1 - Level(confidence, "two-sided", True).miss(n)
        note(f"for --fail-above, the {n:,} intervals are widened so that they hold together")
    dependent = False if arguments.independent else None
    table, risen = _compare(sides, paired, p, Level(each, "two-sided", False), dependent, most)
    _note_undefined(table, sides[0], rows, p, gated=most is not None)
    keys = [[texts[row] for row in paired[0]] for texts in sides[0].keys]
    results = Results(keys, sides[0].names, {}, {}, p, dict(zip(_FIELDS, table, strict=True)))
    write(results, arguments.format, [*_FIELDS[:3], f"{100 * confidence:g}% low", "high"])
    if most is not None:
        _note_verdict(table, risen, sides[0], rows, p, most)
    return REGRESSION if risen.any() else 0
