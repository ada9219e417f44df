"""Reading JSON lines and arrays: which fields the options name, and their values and keys."""

from __future__ import annotations

import collections
import dataclasses
import itertools
import json
import unicodedata
from collections.abc import Iterator
from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._command.columns import choose_columns, folded
from ogive._command.json_text import Cells, Kind, Place, Scan, Scanner, as_utf8
from ogive._command.labels import Labels
from ogive._command.messages import listed, note, shown
from ogive._command.numbers import STAND_INS, NumberReader, is_measured, is_number
from ogive._command.options import Block, Options
from ogive._command.text import Decoder
from ogive._command.unsuited import refuse_options

_SAMPLE_RECORDS = 1000  # these show which fields there are


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if not isinstance(value, dict):
        yield path, value
        return
    for name, inner in value.items():
        yield from _leaves(inner, f"{path}.{name}" if path else name)


def _sample(text: bytes, place: Place, options: Options) -> dict[str, list[Any]]:
    """Give the values of each field in the first records. What is not an object has the name ""."""
    scanner = Scanner([b""], [], dataclasses.replace(options, skip_bad_lines=True))
    cells = scanner(text, place).columns[0]
    fields = collections.defaultdict(list)
    for i, kind in enumerate(cells.kinds[:_SAMPLE_RECORDS].tolist()):
        if kind == Kind.OBJECT:
            record = _text_of(cells, i)
            for name, value in _leaves(json.loads(record, parse_int=float)):
                if name:
                    fields[name].append(value)
        elif kind != Kind.NULL:
            fields[""].append(None)
    return fields


def _text_of(cells: Cells, row: int) -> str:
    return cells.text[cells.offsets[row] : cells.offsets[row + 1]].decode()


def _is_numeric(value: Any) -> bool:
    return isinstance(value, float) or (isinstance(value, str) and is_number(value))


def _choose_fields(sample: dict[str, list[Any]], options: Options) -> list[str]:
    """Give the paths of the values, each --by, each --where and the weights, in that order."""

    def path(name: str) -> str:
        if not name:
            raise ValueError("a JSON field cannot be asked for by an empty name")
        alike = [field for field in sample if folded(field) == folded(name)]
        if name in sample or not alike:  # it may yet come
            return name
        if len(alike) > 1:
            raise ValueError(f"{shown(name)} could be any of the fields {listed(alike)}")
        return alike[0]

    named = [*options.by, *(condition.name for condition in options.where)]
    others = [path(name) for name in named + [options.weights] * (options.weights is not None)]  # type: ignore[list-item]
    if options.column is not None:
        return [path(options.column), *others]
    names = list(dict.fromkeys([*sample, *others]))
    empty = {"", *STAND_INS, *options.missing}
    filled = [
        [x for x in sample.get(name, ()) if x is not None and folded(str(x)) not in empty]
        for name in names
    ]
    numeric = [any(map(_is_numeric, values)) for values in filled]
    measured = [any(isinstance(x, str) and is_measured(x) for x in values) for values in filled]
    return [names[choose_columns(names, numeric, options, measured).value], *others]


class _Numbers:
    """Reads a field. JSON's own numbers have a decimal point, whatever its strings have."""

    def __init__(self, options: Options, *, weights: bool = False) -> None:
        self._strings, self._bare = (
            NumberReader(chosen, ",", Decoder(), weights=weights)
            for chosen in (options, dataclasses.replace(options, decimal="."))
        )

    def __call__(self, cells: Cells, scan: Scan) -> FloatArray:
        quoted = cells.kinds == Kind.STRING
        if not quoted.any():
            return self._bare(cells.text, cells.offsets, scan.line_of)
        values, lengths = np.empty(len(quoted)), np.diff(cells.offsets)
        for read, chosen in (self._strings, quoted), (self._bare, ~quoted):
            rows = np.flatnonzero(chosen)
            text = np.frombuffer(cells.text, np.uint8)[np.repeat(chosen, lengths)].tobytes()
            offsets = np.append(0, lengths[rows].cumsum()).astype(np.int32)
            values[rows] = read(text, offsets, lambda i, rows=rows: scan.line_of(rows[i]))  # type: ignore[misc]
        return values


def _refuse_containers(scan: Scan, paths: list[str]) -> None:
    for cells, path in zip(scan.columns, paths, strict=True):
        if (nested := cells.kinds >= Kind.ARRAY).any():
            row = int(nested.argmax())
            what = f"the field {shown(path)}" if path else "an element"
            hint = f"; name a field within it as {shown(path + '.NAME')}"
            raise ValueError(
                f"line {scan.line_of(row)}: {what} holds {shown(_text_of(cells, row))}, "
                f"not one value{hint * bool(path and cells.kinds[row] == Kind.OBJECT)}"
            )


class _Account:
    """Counts what was not read, for the notes at the end."""

    def __init__(self, paths: list[str]) -> None:
        self._paths, self._present = paths, np.zeros(len(paths), np.int64)
        self._counts: collections.Counter[str] = collections.Counter()
        self._first_bad = 0

    def add(self, scan: Scan) -> None:
        self._present += [cells.present for cells in scan.columns]
        if scan.bad and not self._first_bad:
            self._first_bad = scan.line_at(scan.first_bad)
        for name in "records", "filtered", "lacking", "nonfinite", "comments", "bad":
            self._counts[name] += getattr(scan, name)

    def close(self, place: Place, fields: list[str]) -> None:
        counts = self._counts
        if counts["bad"] and place == Place.LINES:
            note(f"bad lines left out: {counts['bad']:,}, the first being line {self._first_bad}")
        elif counts["bad"]:
            note(f"line {self._first_bad}: the JSON is cut short, so any last record is left out")
        if counts["records"] and not self._present.all():
            raise ValueError(
                f"no record has the field {shown(self._paths[self._present.argmin()])}; "
                f"the first records have {listed(fields) or 'none'}"
            )
        for name, what in (
            ("comments", "comment lines left out"),
            ("filtered", "rows left out by --where"),
            ("lacking", f"rows left out for lack of the field {shown(self._paths[0])}"),
            ("nonfinite", "records with NaN or Infinity, which strict JSON does not allow"),
        ):
            if counts[name]:
                note(f"{what}: {counts[name]:,}")


def _spellings(text: str) -> list[bytes]:
    forms = text, unicodedata.normalize("NFC", text), unicodedata.normalize("NFD", text)
    return [form.strip().encode(errors="replace") for form in dict.fromkeys(forms)]


def read_json(pieces: Iterator[bytes], place: Place, options: Options) -> Iterator[Block]:
    """Read text whose form `form_of` gave."""
    refuse_options(options, "JSON", "delimiter", "header", "quotes")
    if place != Place.LINES:
        refuse_options(options, "JSON that is not one object a line", "comment")
    pieces = as_utf8(pieces)
    head = [next(pieces)]
    if not (sample := _sample(head[0], place, options)):  # a record may be as long as a piece
        head += itertools.islice(pieces, 1)
        sample = _sample(b"".join(head), place, options)
    if next(iter(sample), None) == "":
        refuse_options(options, "a JSON array of numbers", "column", "by", "where", "weights")
        paths = [""]
    elif sample or options.column is not None:
        sample.pop("", None)
        paths = _choose_fields(sample, options)
    else:  # there is nothing to read, or else the scan will say what is wrong
        options, paths = dataclasses.replace(options, by=(), where=(), weights=None), [""]
    by = slice(1, 1 + len(options.by))
    filters = [(j, _spellings(c.text), c.equal) for j, c in enumerate(options.where, by.stop)]
    scanner = Scanner([path.encode(errors="replace") for path in paths], filters, options)
    values, weights = _Numbers(options), _Numbers(options, weights=True)
    labels, account = [Labels(tidy=True) for _ in options.by], _Account(paths)
    for scan in scanner.scans(itertools.chain(head, pieces), place):
        account.add(scan)
        _refuse_containers(scan, paths)
        if len(scan.starts):
            yield Block(
                values(scan.columns[0], scan),
                tuple(
                    label(c.text, c.offsets)
                    for label, c in zip(labels, scan.columns[by], strict=True)
                ),
                None if options.weights is None else weights(scan.columns[-1], scan),
            )
    account.close(place, list(sample))
