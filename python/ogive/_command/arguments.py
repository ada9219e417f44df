"""The command line: its options, and their checks."""

from __future__ import annotations

import argparse
import codecs
import math
import re
import sys
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

import ogive
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._command.columns import folded
from ogive._command.options import MAX_KEYS, MAX_LINE, Condition, Measure, Options
from ogive._runtime.system import expanded

_T = TypeVar("_T")

_DEFAULT_P = [0.01, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99]
_UNITS = ["ns", "us", "ms", "s", "m", "h", "d"]


def _unit(text: str) -> str:
    return "us" if folded(text) == "\N{GREEK SMALL LETTER MU}s" else text


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("what to read").add_argument
    add("--column", metavar="NAME", help="the column of values, by name or position from 1")
    add("--by", action="append", metavar="NAME", help="a column of keys; may be repeated")
    add(
        "--where",
        action="append",
        metavar="NAME=TEXT",
        help="keep only such rows, or with != the others; may be repeated",
    )
    add("--weights", metavar="NAME", help="a column of weights, with which there are no intervals")
    add(
        "--unit",
        type=_unit,
        choices=_UNITS,
        metavar="UNIT",
        help=f"of durations: {', '.join(_UNITS)}; default: the first value's",
    )
    add("--size", type=int, default=1000, help="the most values kept; default: 1000")
    add(
        "--workers",
        type=int,
        default=1,
        metavar="N",
        help="threads that read, or -1 for all cores; default: 1",
    )

    add = command.add_argument_group("how it is written").add_argument
    add("--missing", action="append", metavar="TEXT", help="count cells such as NA as empty")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or , where it cannot be told")
    add("--delimiter", metavar="CHAR", help="one character, tab or space; default: as found")
    add("--encoding", metavar="NAME", help="default: as marked, else UTF-8, else cp1252")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row holds names; default: as found",
    )
    add("--comment", metavar="CHAR", help="skip the lines that start with this")
    add("--no-quotes", action="store_true", help='take " as an ordinary character')
    add("--skip-bad-lines", action="store_true", help="leave out malformed lines, and count them")


def _add_asking(command: argparse.ArgumentParser, files: str, meaning: str) -> None:
    add = command.add_argument
    add("files", nargs="*", metavar=files, help=meaning)
    add("-p", nargs="+", action="extend", metavar="P", help="probabilities, such as 0.5 0.99")
    add("--confidence-level", type=float, default=0.95, metavar="LEVEL", help="default: 0.95")
    add("--independent", action="store_true", help="take the values as i.i.d., in any order")
    add = command.add_mutually_exclusive_group().add_argument
    add("--json", dest="format", action="store_const", const="json", help="print JSON")
    add("--csv", dest="format", action="store_const", const="csv", help="print CSV")
    command.set_defaults(format="text", save=None)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ogive",
        description="Quantiles with confidence intervals, from files of any size, in constant "
        "memory.",
    )
    parser.add_argument("--version", action="version", version=f"ogive {ogive.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    summary = commands.add_parser(
        "summary",
        help="summarise numbers from files or standard input",
        description="Read plain numbers, .npy, CSV, TSV, logs, JSON or Parquet, gzipped or not.",
        epilog=f"Limits: {MAX_LINE:,} bytes a line, and {MAX_KEYS:,} keys.",
    )
    compare = commands.add_parser(
        "compare",
        help="give the ratios of two runs' quantiles",
        description="Give each quantile of AFTER over that of BEFORE, with its interval.",
    )
    merge = commands.add_parser("merge", help="merge saved agents, and show the result")
    show = commands.add_parser("show", help="show a saved agent")
    _add_asking(summary, "FILE", "- is standard input")
    _add_asking(compare, "BEFORE AFTER", "data files or saved agents; - is standard input")
    _add_asking(merge, "FILE", "saved agents")
    _add_asking(show, "FILE", "a saved agent")
    for command in summary, merge, show:
        command.add_argument(
            "--method",
            metavar="NAME",
            help="of the estimates: one of NumPy's names or R's types; default: inverted_cdf",
        )
    for command in summary, merge:
        command.add_argument(
            "--save", "-o", metavar="PATH", help="save the agent, or with keys the group"
        )
    compare.add_argument(
        "--fail-above",
        metavar="PERCENT",
        help="exit with status 3 if some quantile is confidently more than this much higher",
    )
    _add_reading(summary)
    _add_reading(compare)

    # Abbreviations that worked in version 0.1, and that newer options would make ambiguous.
    hidden = argparse.SUPPRESS
    summary.add_argument("--m", dest="missing", action="append", help=hidden)
    for command in merge, show:
        command.add_argument("--c", dest="confidence_level", type=float, help=hidden)
    return parser


class _Word(str):
    """A word of the command line, which knows its place."""

    place: int


def files_named(arguments: argparse.Namespace) -> list[str]:
    """Give the files in the order typed. Call `probabilities` first: some may follow -p."""
    words = sorted(arguments.files, key=lambda word: word.place)
    return [path for word in words for path in expanded(str(word))]


def parsed(argv: Sequence[str] | None) -> argparse.Namespace:
    """Files may stand anywhere among the options."""
    parser = _parser()
    words = [_Word(word) for word in (sys.argv[1:] if argv is None else argv)]
    for place, word in enumerate(words):
        word.place = place
    arguments, more = parser.parse_known_args(words)
    if unknown := [word for word in more if word.startswith("-") and word != "-"]:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    arguments.files += more
    for name, value in vars(arguments).items():  # only files need their places
        if name not in ("files", "p") and isinstance(value, str | list):
            vars(arguments)[name] = str(value) if isinstance(value, str) else [*map(str, value)]
    return arguments


def probabilities(arguments: argparse.Namespace) -> FloatArray:
    """Check -p. What follows its numbers are files."""
    p = []
    for i, word in enumerate(arguments.p or ()):
        try:
            p.append(float(word))
        except ValueError:
            if not p:
                raise ValueError(f"-p must be numbers such as 0.5 0.99, got {word!r}") from None
            arguments.files += arguments.p[i:]
            break
    return np.array(checks.probabilities(p or _DEFAULT_P, "-p", strict=True))


def _checked(check: Callable[[object], _T], value: object) -> _T:
    """The library's message starts with its argument's name, which is made the option's."""
    try:
        return check(value)
    except ValueError as error:
        name, rest = str(error).split(" ", 1)
        raise ValueError(f"--{name.replace('_', '-')} {rest}") from None


def confidence_level(arguments: argparse.Namespace) -> float:
    return _checked(checks.confidence_level, arguments.confidence_level)


def agent_size(arguments: argparse.Namespace) -> int:
    return _checked(checks.agent_size, arguments.size)


def method_number(method: str | None) -> int:
    """Check --method."""
    if method is None:
        return checks.INVERTED_CDF
    named = int(method) if method.isdecimal() else method
    return _checked(lambda name: checks.quantile_method(name, weighted=False), named)


def most_ratio(percent: str | None) -> float | None:
    """Check --fail-above."""
    if percent is None:
        return None
    try:
        ratio = 1 + float(percent.removesuffix("%")) / 100
    except ValueError:
        ratio = math.nan
    if not 0 < ratio < math.inf:
        raise ValueError(f"--fail-above must be a percentage such as 5, got {percent!r}")
    return ratio


def _condition(text: str) -> Condition:
    if not (parts := re.fullmatch(r"(.+?)(!?=)(.*)", text, re.DOTALL)):
        raise ValueError(f"--where must be NAME=TEXT or NAME!=TEXT, got {text!r}")
    return Condition(parts[1], parts[3], parts[2] == "=")


def _character(text: str | None, option: str, others: str = "") -> str | None:
    if text is not None and (len(text) != 1 or not text.isascii() or text in '"\r\n'):
        raise ValueError(f"{option} must be one ASCII character{others}, got {text!r}")
    return text


def _encoding(name: str | None) -> str | None:
    try:
        "".encode(name or "utf-8")
        codecs.getincrementaldecoder(name or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding must be a name such as cp1250, got {name!r}") from None
    return name


def reading_options(arguments: argparse.Namespace) -> Options:
    named = {"tab": "\t", "\\t": "\t", "space": " "}.get(arguments.delimiter, arguments.delimiter)
    delimiter = _character(named, "--delimiter", " or tab or space")
    comment = _character(arguments.comment, "--comment")
    if comment is not None and comment == delimiter:
        raise ValueError(f"--comment and --delimiter must differ, got {comment!r} for both")
    return Options(
        column=arguments.column,
        by=tuple(dict.fromkeys(arguments.by or ())),
        where=tuple(map(_condition, arguments.where or ())),
        weights=arguments.weights,
        delimiter=delimiter,
        decimal=arguments.decimal,
        encoding=_encoding(arguments.encoding),
        missing=frozenset(map(folded, arguments.missing or ())),
        header=arguments.header,
        comment=comment,
        quotes=not arguments.no_quotes,
        skip_bad_lines=arguments.skip_bad_lines,
        workers=_checked(checks.workers, arguments.workers),
        measure=Measure(unit=arguments.unit),
    )
