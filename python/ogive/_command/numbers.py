"""Cells as numbers: which decimal mark a file uses, and the spellings that the core leaves.

Any format reads cells of text with one `NumberReader(options, ",", Decoder())` for each column,
called as `read(text, offsets, line_of)`. That applies --missing and --decimal, and reads durations
and money through `options.measure`; pass `weights=True` for a column that has no unit. Numbers that
are already binary go through `without_missing`, and durations through `in_unit`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.columns import folded
from ogive._command.messages import shown
from ogive._command.options import Measure, Options
from ogive._command.text import Decoder

_SPACES = " \u00a0\u2009\u202f"
_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # a fraction, or thousands
_INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<group>[{other}'\u2019{_SPACES}])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
NANOSECONDS = {"ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9, "m": 6e10, "h": 3.6e12, "d": 8.64e13}
STAND_INS = frozenset({"na", "n/a", "#n/a", "nan", "-nan", "null", "none", "-", "?", "."})


def _bare(cell: str) -> str:
    text = cell.strip()
    return (text[1:-1].strip() if text[:1] == text[-1:] == '"' and len(text) > 1 else text).replace(
        "\u2212", "-"
    )


def is_number(cell: str) -> bool:
    """Whether this is a number with one decimal mark or the other."""
    text = _bare(cell)
    return any(pattern.fullmatch(text) for pattern in (_INFINITE, *_SPELLINGS.values()))


def is_measured(cell: str) -> bool:
    """Whether this is a duration or an amount of money."""
    return bool(re.fullmatch(r"[-+]?([\d.,]+ ?([nuµμm]?s|[mhd]))+|-?[$€£][\d.,]+", _bare(cell)))


def in_unit(durations: FloatArray, unit: str, measure: Measure) -> FloatArray:
    """Convert from a key of NANOSECONDS to the run's unit, which is this one if there is none."""
    measure.unit = measure.unit or unit
    old, new = NANOSECONDS[unit], NANOSECONDS[measure.unit]
    return durations * (old / new) if old >= new else durations / (new / old)


def without_missing(values: FloatArray, options: Options) -> FloatArray:
    """Put NaN for the numbers that --missing names."""
    codes = [float(word) for word in options.missing if _SPELLINGS["."].fullmatch(word)]
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


class NumberReader:
    """Reads one column. The first cell that can be read in only one way fixes the decimal mark.

    If the first block with marks has no such cell, as where all are like 1.234, the delimiter's
    custom decides, or else that is an error. A later cell that contradicts the mark always is.
    """

    def __init__(
        self, options: Options, delimiter: str | None, decode: Decoder, *, weights: bool = False
    ) -> None:
        self._mark = options.decimal or ""
        self._certain = options.decimal is not None
        self._missing, self._delimiter, self._decode = options.missing, delimiter, decode
        self._codes = [float(word) for word in options.missing if _SPELLINGS["."].fullmatch(word)]

    def _settle(self, cell: Callable[[int], str], odd: list[int], has_whole: bool) -> int | None:
        """Fix the mark if these cells can. Give the index of a cell that stays ambiguous."""
        first = None
        for i in odd:
            marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell(i))]
            if len(marks) == 1:
                self._mark, self._certain = marks[0], True
                return None
            if first is None and _EITHER.fullmatch(cell(i)):
                first = i
        if first is None:
            return None
        mark = cell(first)[-4]
        customary = mark == ("," if self._delimiter == ";" else ".")
        if not customary or (has_whole and self._delimiter in (";", "\t")):
            return first
        self._mark = mark
        return None

    def _read_odd(self, text: str) -> float:
        if not text or folded(text) in self._missing:
            return math.nan
        if _INFINITE.fullmatch(text):
            return float(text)
        mark = self._mark or "."
        match = _SPELLINGS[mark].fullmatch(text)
        group = match and match["group"]
        if group == " " and self._delimiter is None:
            raise ValueError("could be several numbers; put one on each line, or pass --delimiter")
        if match and (self._certain or group != _OTHER[mark]):
            value = float(text.replace(group or "_", "").replace(mark, "."))
            if math.isinf(value):
                raise ValueError("is too large for float64")
            return value
        if is_number(text):
            raise ValueError(
                f"does not go with the decimal mark {mark!r} of the other cells; "
                "if it is they that were misread, pass --decimal"
            )
        hint = f"; to count it as empty, pass --missing={text}" * (folded(text) in STAND_INS)
        raise ValueError(f"is not a number{hint}")

    def __call__(
        self, text: bytes, offsets: RealArray, line_of: Callable[[int], int]
    ) -> FloatArray:
        """Read the cells between neighbouring offsets. An empty one gives NaN."""

        def cell(i: int) -> str:
            return _bare(self._decode(text[offsets[i] : offsets[i + 1]], quiet=True))

        def refusal(i: int, cause: object) -> ValueError:
            return ValueError(f"line {line_of(i)}: {shown(cell(i))} {cause}")

        values, odd = _core.parse_numbers(text, offsets, self._mark)
        if not self._mark and len(odd):
            has_whole = bool((abs(values) > 0).any())
            if (i := self._settle(cell, odd.tolist(), has_whole)) is not None:
                raise refusal(
                    i, "could be a fraction or thousands; pass --decimal . or --decimal ,"
                )
            values, odd = _core.parse_numbers(text, offsets, self._mark)
        for i in odd.tolist():
            try:
                values[i] = self._read_odd(cell(i))
            except ValueError as cause:
                raise refusal(i, cause) from None
        return np.where(np.isin(values, self._codes), np.nan, values) if self._codes else values
