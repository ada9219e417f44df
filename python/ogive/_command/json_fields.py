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

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.cells import KeyReader
from ogive._command.columns import choose_columns, folded
from ogive._command.json_text import Column, Kind, Place, Scan, Scanner, as_utf8
from ogive._command.messages import listed, note, shown
from ogive._command.numbers import STAND_INS, NumberReader, is_measured, is_number, without_missing
from ogive._command.options import Block, Options
from ogive._command.tables import Skipped
from ogive._command.text import Decoder
from ogive._command.unsuited import flags_given, refuse_options

_NAMING = "column", "by", "where", "weights"  # the options that name a field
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
    cells, kinds, _ = scanner(text, place).columns[0]
    fields = collections.defaultdict(list)
    for i, kind in enumerate(kinds[:_SAMPLE_RECORDS].tolist()):
        if kind == Kind.OBJECT:
            for name, value in _leaves(json.loads(cells[i].decode(), parse_int=float)):
                if name:
                    fields[name].append(value)
        elif kind != Kind.NULL:
            fields[""].append(None)
    return fields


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
    others = [path(name) for name in (*named, options.weights) if name is not None]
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
        self._options = options
        self._strings, self._bare = (
            NumberReader(chosen, ",", Decoder(), weights=weights)
            for chosen in (options, dataclasses.replace(options, decimal="."))
        )

    def __call__(self, column: Column, scan: Scan) -> tuple[FloatArray, RealArray]:
        """Give the values, and mark those that --skip-bad-lines leaves out."""
        quoted = column.kinds == Kind.STRING
        excused = np.full(len(quoted), self._options.skip_bad_lines)
        if not quoted.any():
            values, bad = self._bare.read(column.cells, scan.line_of, excused)
        else:
            values, bad = np.empty(len(quoted)), np.empty(len(quoted), bool)
            for reader, chosen in (self._strings, quoted), (self._bare, ~quoted):
                rows = np.flatnonzero(chosen)
                line_of = dataclasses.replace(scan, starts=scan.starts[rows]).line_of
                values[rows], bad[rows] = reader.read(
                    column.cells.take(rows), line_of, excused[rows]
                )
        return without_missing(values, self._options) if self._options.decimal else values, bad


def _refuse_containers(scan: Scan, column: Column, path: str) -> None:
    if (nested := column.kinds >= Kind.ARRAY).any():
        row = int(nested.argmax())
        what = f"the field {shown(path)}" if path else "a record"
        hint = f"; name a field within it as {shown(path + '.NAME')}"
        raise ValueError(
            f"line {scan.line_of(row)}: {what} holds {shown(column.cells[row].decode())}, "
            f"not one value{hint * bool(path and column.kinds[row] == Kind.OBJECT)}"
        )


class _Account:
    """Counts what was not read, for the notes at the end."""

    def __init__(self, paths: list[str]) -> None:
        self._paths, self._present = paths, np.zeros(len(paths), np.int64)
        self._counts: collections.Counter[str] = collections.Counter()
        self.bad, self._comments = Skipped(), Skipped()

    def add(self, scan: Scan) -> None:
        self._present += [column.present for column in scan.columns]
        self.bad.add(scan.bad.astype(np.int64) + scan.first_line)
        self._comments.add(scan.comments.astype(np.int64) + scan.first_line)
        for name in "records", "filtered", "lacking", "nonfinite":
            self._counts[name] += getattr(scan, name)

    def close(self, place: Place, fields: list[str]) -> None:
        self._comments.note("comment")
        if place == Place.LINES:
            self.bad.note("bad")
        elif self.bad.count:
            note(f"bad records left out: {self.bad.count:,}, from line {self.bad.first} on")
        if self._counts["records"] and not self._present.all():
            raise ValueError(
                f"no record has the field {shown(self._paths[self._present.argmin()])}; "
                f"the first records have {listed(fields) or 'none'}"
            )
        for name, what in (
            ("filtered", "rows left out by --where"),
            ("lacking", f"rows left out for lack of the field {shown(self._paths[0])}"),
            ("nonfinite", "records with NaN or Infinity, which strict JSON does not allow"),
        ):
            if self._counts[name]:
                note(f"{what}: {self._counts[name]:,}")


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
        refuse_options(options, "a JSON array of numbers", *_NAMING)
        paths = [""]
    elif sample or flags_given(options, *_NAMING):
        sample.pop("", None)
        paths = _choose_fields(sample, options)
    else:  # there is nothing to read, or else the scan will say what is wrong
        paths = [""]
    by = slice(1, 1 + len(options.by))
    filters = [(j, _spellings(c.text), c.equal) for j, c in enumerate(options.where, by.stop)]
    scanner = Scanner([path.encode(errors="replace") for path in paths], filters, options)
    read_values, read_weights = _Numbers(options), _Numbers(options, weights=True)
    key_readers, account = [KeyReader(Decoder()) for _ in options.by], _Account(paths)
    for scan in scanner.scans(itertools.chain(head, pieces), place):
        account.add(scan)
        if not len(scan.starts):
            continue
        for j, path in enumerate(paths):
            if j > 0 or not options.skip_bad_lines:
                _refuse_containers(scan, scan.columns[j], path)
        (values, bad), weights = read_values(scan.columns[0], scan), None
        if options.weights is not None:
            weights, bad_weights = read_weights(scan.columns[-1], scan)
            bad |= bad_weights
        keys = tuple(read(x.cells) for read, x in zip(key_readers, scan.columns[by], strict=True))
        block = Block(values, keys, weights)
        if bad.any():
            account.bad.add(np.full(bad.sum(), scan.line_of(int(bad.argmax()))))
            block = block.rows_at(~bad)
        yield block
    account.close(place, list(sample))
