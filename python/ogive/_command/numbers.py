"""Cells as numbers: which decimal mark a file uses, and the spellings that the core leaves.

Any format reads cells of text with one `NumberReader` for each column. That applies --missing and
--decimal, and reads durations and money through `options.measure`. Values that are already binary
go through `without_missing` and then `in_unit`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np

from ogive import _core
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.cells import Cells
from ogive._command.columns import folded
from ogive._command.messages import note, shown
from ogive._command.options import Measure, Options
from ogive._command.text import Decoder

_SPACES = " \u00a0\u2009\u202f"
_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # a fraction, or thousands
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII)
_INFINITE = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<group>[{other}'\u2019{_SPACES}])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_CURRENCY = (
    r"[A-Z]{0,2}[$]|[¢-¥֏฿\u20a0-\u20c0\uffe5]|kr\.?|zł|Kč"
    r"|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|KRW|HKD|SGD|ZAR"
)
_MONEY = re.compile(
    rf"(?P<sign>[+-]?)\s*(?:(?P<before>{_CURRENCY})\s*)?"
    rf"(?P<digits>[(+-]?[\d.,](?:[\d.,'\u2019{_SPACES}]*\d)?\)?)(?:\s*(?P<after>{_CURRENCY}))?"
)
_LAST_DIGITS = re.compile(r"(?<![\d.,])([\d.,]+)\s*[a-zµμ]+$")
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


def _amount(text: str) -> tuple[str, str | None, bool]:
    """Give the signed number in a cell, its currency, and whether brackets made it negative."""
    outer = text[:1] == "(" and text[-1:] == ")"
    match = _MONEY.fullmatch(text[1:-1].strip() if outer else text)
    if not match or (match["before"] and match["after"]):
        return text, None, False
    digits = match["digits"]
    inner = digits[0] == "(" and digits[-1] == ")"
    number = "-" * (outer + inner) + match["sign"] + (digits[1:-1] if inner else digits)
    currency = match["before"] or match["after"]
    return (number, currency, outer or inner) if currency or outer else (text, None, False)


def _nanoseconds(text: str, mark: str) -> float:
    cell = text.encode(errors="replace")
    return float(_core.parse_durations(cell, np.array([0, len(cell)], np.int32), mark)[0][0])


def is_measured(cell: str) -> bool:
    """Whether this is a duration or an amount of money."""
    text = _bare(cell)
    if _LAST_DIGITS.search(text) and not all(math.isnan(_nanoseconds(text, x)) for x in ".,"):
        return True
    number, currency, bracketed = _amount(text)
    return bool(currency or bracketed) and is_number(number)


def _first_mixed(plain: FloatArray, timed: RealArray, measure: Measure) -> int | None:
    """Give the index of a value that cannot be compared with those before it, in any file.

    `plain` has the numbers without a unit, and `timed` the places of the durations.
    """
    if not measure.plain and (found := np.isfinite(plain) & (plain != 0)).any():
        measure.plain = True
        if measure.unit and (measure.currency or not measure.unit_given):
            return int(timed[0] if len(timed) and timed[0] == 0 else found.argmax())
        if measure.unit:
            note(f"numbers that have no unit are taken to be in {measure.unit}")
    if len(timed) and (measure.currency or (measure.plain and not measure.unit_given)):
        return int(timed[0])
    return None


def _mixture(measure: Measure) -> str:
    if measure.currency:
        return "mixes durations with money"
    return "mixes durations with numbers that have no unit; pass --unit to name theirs"


def in_unit(
    values: FloatArray, unit: str | None, measure: Measure, place: Callable[[int], str]
) -> FloatArray:
    """Convert to the run's unit from a key of NANOSECONDS, or from None for plain numbers."""
    if unit is None:
        mixed = _first_mixed(values, np.empty(0, np.intp), measure)
    else:
        mixed = _first_mixed(values[:0], np.flatnonzero(~np.isnan(values)), measure)
    if mixed is not None:
        raise ValueError(f"{place(mixed)}: it {_mixture(measure)}")
    if unit is None:
        return values
    old, new = NANOSECONDS[unit], NANOSECONDS[_settle_unit(measure, unit)]
    return values * (old / new) if old >= new else values / (new / old)


def _settle_unit(measure: Measure, unit: str) -> str:
    if measure.unit is None:
        measure.unit = unit
        note(f"durations are given in {unit}, as the first is; for another unit, pass --unit")
    return measure.unit


def without_missing(values: FloatArray, options: Options) -> FloatArray:
    """Put NaN for the numbers that --missing names."""
    words = (word.replace(options.decimal or ".", ".") for word in options.missing)
    codes = [float(word) for word in words if _PLAIN.fullmatch(word)]
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


class _NoNumberError(ValueError):
    """A cell that no choice of options would read, unlike one that is ambiguous."""


class NumberReader:
    """Reads one column. The first cell that can be read in only one way fixes the decimal mark.

    If the first block with marks has no such cell, as where all are like 1.234, the delimiter's
    custom decides, or else that is an error. A later cell that contradicts the mark always is.
    """

    def __init__(
        self, options: Options, delimiter: str | None, decode: Decoder, *, weights: bool = False
    ) -> None:
        self.mark = options.decimal or ""
        self._certain = options.decimal is not None
        self._options, self._delimiter, self._decode = options, delimiter, decode
        self._weights, self._measure = weights, Measure() if weights else options.measure
        self._brackets_noted = False

    def read(
        self, cells: Cells, line_of: Callable[[int], int], excused: RealArray
    ) -> tuple[FloatArray, RealArray]:
        """Give the values, NaN if empty, and mark the cells with no number, as excused ones may."""

        def refusal(i: int, cause: object) -> ValueError:
            return ValueError(f"line {line_of(i)}: {shown(self._text(cells, i))} {cause}")

        if not self.mark and (i := self._settle_mark(cells)) is not None:
            raise refusal(i, "could be a fraction or thousands; pass --decimal . or --decimal ,")
        values, odd = cells.numbers(self.mark)
        bad, timed, durations = np.zeros(len(values), bool), odd[:0], values[:0]
        if len(odd) and not self._weights:
            timed, durations, odd = self._read_durations(cells, odd)
        if len(odd):
            codes, firsts = cells.take(odd).firsts()
            found, failed = np.full(len(firsts), np.nan), np.zeros(len(firsts), bool)
            causes = {}
            for code, i in enumerate(odd[firsts].tolist()):
                try:
                    found[code] = self._read_odd(self._text(cells, i))
                except _NoNumberError as cause:
                    failed[code], causes[code] = True, cause
                    if not excused[i]:
                        break
                except ValueError as cause:
                    raise refusal(i, cause) from None
            values[odd], bad[odd] = found[codes], failed[codes]
            if (refused := bad[odd] & ~excused[odd]).any():
                raise refusal(odd[refused.argmax()], causes[int(codes[refused.argmax()])])
        values = without_missing(values, self._options)
        if self._weights and (wrong := (values < 0) | np.isinf(values)).any():
            raise refusal(int(wrong.argmax()), "is no weight, which is finite and not negative")
        if (i := _first_mixed(values, timed, self._measure)) is not None:
            raise refusal(i, _mixture(self._measure))
        values[timed] = durations
        return values, bad

    def _text(self, cells: Cells, i: int) -> str:
        return _bare(self._decode(cells[i], quiet=True))

    def _settle_mark(self, cells: Cells) -> int | None:
        """Fix the mark if these cells can. Give the index of a cell that stays ambiguous."""
        if b"." not in cells.text and b"," not in cells.text:
            return None
        whole, odd = cells.numbers("")
        first, example = None, ""
        for i in odd.tolist():
            text = _amount(self._text(cells, i))[0]
            if (digits := _LAST_DIGITS.search(text)) and is_measured(text):
                text = digits[1]
            marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
            if len(marks) == 1:
                self.mark, self._certain = marks[0], True
                return None
            if first is None and _EITHER.fullmatch(text):
                first, example = i, text
        if first is None:
            return None
        mark = example[-4]
        customary = mark == ("," if self._delimiter == ";" else ".")
        if not customary or (self._delimiter in (";", "\t") and (abs(whole) > 0).any()):
            return int(first)
        if self._delimiter != ",":
            note(f"{example} is read as a fraction; for thousands, pass --decimal {_OTHER[mark]}")
        self.mark = mark
        return None

    def _read_durations(
        self, cells: Cells, odd: RealArray
    ) -> tuple[RealArray, FloatArray, RealArray]:
        """Give the places of the durations, their values, and the places of the other odd cells."""
        some = cells.take(odd)
        found, unit = _core.parse_durations(some.text, some.offsets, self.mark)
        if not unit:
            return odd[:0], found[:0], odd
        missing = [_nanoseconds(word, self.mark or ".") for word in self._options.missing]
        timed = ~np.isnan(found) & ~np.isin(found, missing)
        if timed.any():
            found /= NANOSECONDS[_settle_unit(self._measure, unit)]
        return odd[timed], found[timed], odd[~timed]

    def _read_odd(self, cell: str) -> float:
        """Read what the core does not: missing words, infinity, money and grouped thousands."""
        if not cell or folded(cell) in self._options.missing:
            return math.nan
        if _INFINITE.fullmatch(cell):
            return float(cell)
        text, currency, bracketed = _amount(cell)
        mark = self.mark or "."
        match = _SPELLINGS[mark].fullmatch(text)
        group = match and match["group"]
        if group == " " and self._delimiter is None and not currency:
            raise ValueError(
                "could be several numbers; pass --column with a position, or --delimiter"
            )
        if match and (self._certain or group != _OTHER[mark]):
            value = float(text.replace(group or "_", "").replace(mark, "."))
            if math.isinf(value):
                raise ValueError("is too large for float64")
            self._check_money(cell, currency, bracketed=bracketed)
            return value
        if is_number(text) or (is_measured(cell) and not self._weights):
            raise ValueError(
                f"does not go with the decimal mark {mark!r} of the other cells; "
                "if it is they that were misread, pass --decimal"
            )
        hint = f"; to count it as empty, pass --missing={cell}" * (folded(cell) in STAND_INS)
        raise _NoNumberError(f"is not a number{hint}")

    def _check_money(self, cell: str, currency: str | None, *, bracketed: bool) -> None:
        measure = self._measure
        measure.currency = measure.currency or currency
        if currency not in (None, measure.currency):
            raise ValueError(f"is in another currency than the {measure.currency} before it")
        if bracketed and not measure.currency and not self._brackets_noted:
            self._brackets_noted = True
            note(
                f"a number in brackets, such as {shown(cell)}, is read as negative, as in accounts"
            )
