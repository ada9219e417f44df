"""Writing results for each key: for people, as JSON, or as CSV. The core writes the numbers."""

from __future__ import annotations

import itertools
import json
import operator
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.messages import escaped

_CELLS_AT_A_TIME = 1 << 16

_NEEDS_CARE = re.compile(r"""^[\s=+\-@\uff1d\uff0b\uff0d\uff20]|[",;\x00-\x1f\x7f-\x9f]""")
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


class Results(NamedTuple):
    """Each array has a row for each key."""

    keys: list[list[str]]  # a column for each --by
    names: Sequence[str]  # of those
    counts: dict[str, RealArray]
    totals: dict[str, FloatArray]
    p: FloatArray
    quantiles: dict[str, FloatArray]  # with a column for each p

    def chunks(self, order: RealArray | None = None) -> Iterator[RealArray]:
        """Give the rows some at a time, so that the whole text is never held."""
        rows = np.arange(len(next(iter(self.quantiles.values())))) if order is None else order
        step = max(_CELLS_AT_A_TIME // (len(self.p) * len(self.quantiles)), 1)
        return (rows[start : start + step] for start in range(0, len(rows), step))

    def totals_at(self, rows: RealArray) -> FloatArray:
        return np.array([x[rows] for x in self.totals.values()]).reshape(-1, len(rows)).T.copy()

    def quantiles_at(self, rows: RealArray) -> FloatArray:
        return np.stack([x[rows] for x in self.quantiles.values()], axis=-1)


def _objects(items: Iterable[str]) -> Any:
    return np.array(list(items), object)


def _interleaved(*columns: Iterable[str]) -> str:
    return "".join(itertools.chain.from_iterable(zip(*columns, strict=False)))


def _counts(results: Results, rows: RealArray, template: str) -> list[Iterable[str]]:
    return [
        map(template.replace("NAME", name).format, column[rows].tolist())
        for name, column in results.counts.items()
    ]


def _nesting(keys: list[list[str]]) -> tuple[RealArray, Any]:
    """Give the order in which JSON nests the keys, and what stands before each one's object."""
    firsts: list[RealArray] = []  # for each depth, the first row that has the same keys so far
    for depth in range(1, len(keys)):
        seen: dict[tuple[str, ...], int] = {}
        outer = zip(*keys[:depth], strict=True)
        firsts.append(np.fromiter(map(seen.setdefault, outer, itertools.count()), np.intp))
    order = np.lexsort([np.arange(len(keys[0])), *firsts[::-1]])
    quoted = [_objects(map(json.encoder.encode_basestring_ascii, texts))[order] for texts in keys]
    heads, closers = quoted[-1] + ": ", np.full(len(order), ", ", object)
    for first, texts in zip(firsts[::-1], quoted[-2::-1], strict=True):
        opens = np.diff(first[order], prepend=-1) != 0
        heads[opens] = texts[opens] + ": {" + heads[opens]
        closers[opens] = "}" + closers[opens]
    closers[0] = "{"
    return order, closers + heads


def as_json(results: Results) -> Iterator[str]:
    order, heads = _nesting(results.keys) if results.keys else (np.arange(1), _objects([""]))
    fields = "".join(f', "{name}": #' for name in results.quantiles)
    quantiles = ", ".join(f'{{"p": {p!r}{fields}}}' for p in results.p.tolist())
    totals = "".join(f'"{name}": #, ' for name in results.totals)
    pieces = f'{totals}"quantiles": [{quantiles}]}}'.split("#")
    done = 0
    for rows in results.chunks(order):
        numbers = [results.totals_at(rows), results.quantiles_at(rows).reshape(len(rows), -1)]
        yield _interleaved(
            heads[done : (done := done + len(rows))] + "{",
            *_counts(results, rows, '"NAME": {}, '),
            _core.number_rows(np.hstack(numbers), pieces, "null"),
        )
    yield "}" * len(results.keys) + "\n"


def _cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula."""
    text = _CONTROL.sub(lambda found: escaped(found[0]), text)
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def _mended(texts: Sequence[str], faulty: Iterable[object], mend: Callable[[str], str]) -> Any:
    """Give the texts as an array. Only the few that need it pass through Python."""
    column = _objects(texts)
    places = list(itertools.compress(itertools.count(), faulty))
    column[places] = _objects(map(mend, column[places]))
    return column


def as_csv(results: Results) -> Iterator[str]:
    fields = [*results.counts, *results.totals, "p", *results.quantiles]
    names = [f"key_{name}" if name in fields else name for name in results.names]
    yield ",".join(map(_cell, names + fields)) + "\n"
    keys = [_mended(texts, map(_NEEDS_CARE.search, texts), _cell) + "," for texts in results.keys]
    p = [repr(p) for p in results.p.tolist()]
    for rows in results.chunks():
        totals = _core.number_rows(results.totals_at(rows), ["", *"," * len(results.totals)], "")
        starts = zip(*(x[rows] for x in keys), *_counts(results, rows, "{},"), totals, strict=True)
        numbers = results.quantiles_at(rows).reshape(-1, len(results.quantiles))
        yield _interleaved(
            _objects(map("".join, starts)).repeat(len(p)).tolist(),
            itertools.cycle(p),
            _core.number_rows(numbers, [*"," * len(results.quantiles), "\n"], ""),
        )


def as_text(results: Results, headings: list[str], n_sizes: int) -> Iterator[str]:
    """The last `n_sizes` columns are rounded to whole numbers."""
    keys = [
        _mended(texts, map(operator.not_, map(str.isprintable, texts)), escaped)
        for texts in results.keys
    ]
    totals = [f"{name:<7}" for name in results.totals]
    for rows in results.chunks():
        tables = _core.number_tables(
            results.totals_at(rows),
            totals,
            results.p,
            results.quantiles_at(rows),
            headings,
            n_sizes,
        )
        title = "\n" + " ".join(["[{}]"] * len(keys)) + "\n"
        text = _interleaved(
            map(title.format, *(texts[rows] for texts in keys)) if keys else [""],
            *_counts(results, rows, "NAME  {:,}\n"),
            tables,
        )
        yield text.removeprefix("\n") if rows[0] == 0 else text


def write(results: Results, style: str, headings: list[str], n_sizes: int = 0) -> None:
    if sys.stdout is None:
        raise ValueError("standard output is closed")
    if style == "text":
        sys.stdout.writelines(as_text(results, headings, n_sizes))
    else:
        sys.stdout.writelines((as_json if style == "json" else as_csv)(results))
    sys.stdout.flush()
