"""Quantiles with confidence intervals, from files of any size, in constant memory."""

from __future__ import annotations

import argparse
import codecs
import contextlib
import io
import os
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import ogive
from ogive._arguments import checks
from ogive._command.columns import folded
from ogive._command.messages import note
from ogive._command.options import MAX_KEYS, MAX_LINE, Options
from ogive._command.report import MeanOf, print_report
from ogive._command.sources import read_source
from ogive._command.tally import Tally
from ogive._runtime.progress import progress_bar
from ogive._storage.files import is_foreign, read_record
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent

_DEFAULT_P = [0.01, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99]

_MOST_HELD = 1000  # agents that wait to be merged in one pass


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ogive", description=__doc__)
    parser.add_argument("--version", action="version", version=f"ogive {ogive.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    summary = commands.add_parser(
        "summary",
        help="summarise numbers from files or standard input",
        description="Read plain numbers, .npy, CSV, TSV or Parquet, gzipped or not.",
        epilog=f"Limits: {MAX_LINE:,} bytes a line, and {MAX_KEYS:,} keys.",
    )
    merge = commands.add_parser("merge", help="merge saved agents, and show the result")
    show = commands.add_parser("show", help="show a saved agent")
    for command in summary, merge, show:
        add = command.add_argument
        add(
            "files",
            nargs="*",
            metavar="FILE",
            help="- is standard input" * (command is summary) or None,
        )
        add("-p", nargs="+", action="extend", metavar="P", help="probabilities, such as 0.5 0.99")
        add("--confidence-level", type=float, default=0.95, metavar="LEVEL", help="default: 0.95")
        add(
            "--independent",
            action="store_true",
            help="take the values as i.i.d., whatever their order",
        )
        add("--json", action="store_true", help="print JSON")
        if command is not show:
            add("--save", "-o", metavar="PATH", help="save the agent, or with keys the group")
    add = summary.add_argument
    add("--column", metavar="NAME", help="the column of values, by name or position from 1")
    add("--by", metavar="NAME", help="a column of keys: summarise each key's values")
    add("--size", type=int, default=1000, help="the most knots kept; default: 1000")
    add("--missing", action="append", metavar="TEXT", help="count cells such as NA as empty")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or , where it cannot be told")
    add("--delimiter", metavar="CHAR", help="default: a tab, semicolon, bar or comma, as found")
    add("--encoding", metavar="NAME", help="default: as marked, else UTF-8, else cp1252")
    return parser


def _probabilities(arguments: argparse.Namespace) -> list[float]:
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
    return [float(x) for x in checks.probabilities(p or _DEFAULT_P, "-p", strict=True)]


def _options(arguments: argparse.Namespace) -> Options:
    delimiter = "\t" if arguments.delimiter in ("tab", "\\t") else arguments.delimiter
    if delimiter is not None and (
        len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n'
    ):
        raise ValueError(f"--delimiter must be one ASCII character or tab, got {delimiter!r}")
    try:
        "".encode(arguments.encoding or "utf-8")
        codecs.getincrementaldecoder(arguments.encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f"--encoding must be a name such as cp1250, got {arguments.encoding!r}"
        ) from None
    missing = frozenset(map(folded, arguments.missing or ()))
    return Options(
        arguments.column, arguments.by, delimiter, arguments.decimal, arguments.encoding, missing
    )


@contextlib.contextmanager
def _about(path: str) -> Iterator[None]:
    """Put a file's name before what goes wrong with it."""
    try:
        yield
    except (OSError, ValueError, TypeError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ValueError(f"{'standard input' if path == '-' else path}: {cause}") from None


def _summarise(arguments: argparse.Namespace) -> tuple[IQAgent | AgentGroup, MeanOf]:
    options = _options(arguments)
    tally = Tally(arguments.size, by_key=options.by is not None)
    if not arguments.files and sys.stdin.isatty():
        note("reading numbers from the keyboard, one a line, until Ctrl-D")
    with progress_bar(None, "values", shown=sys.stderr.isatty()) as advance:
        for path in arguments.files or ["-"]:
            with _about(path):
                for block in read_source(path, options):
                    tally.add(block)
                    advance(len(block.values))
    if tally.empty:
        note(f"{tally.empty:,} empty {'cell was' if tally.empty == 1 else 'cells were'} left out")
    return tally.summary, tally.mean


def _load(path: str) -> IQAgent | AgentGroup:
    data = read_record(path)
    try:
        return IQAgent.from_bytes(data)
    except ValueError as error:
        if "found AgentGroup" not in str(error):
            raise
    return AgentGroup.from_bytes(data)


def _merge(arguments: argparse.Namespace) -> tuple[IQAgent | AgentGroup, MeanOf]:
    if not arguments.files or (arguments.command == "show" and len(arguments.files) > 1):
        raise ValueError("name one saved agent to show, or one or more to merge")
    loaded: list[Any] = []
    for number, path in enumerate(arguments.files, 1):
        with _about(path):
            loaded.append(_load(path))
            if type(loaded[-1]) is not type(loaded[0]):
                raise ValueError("an agent with keys and one without cannot be merged")
        held = sum(len(one) if isinstance(one, AgentGroup) else 1 for one in loaded[1:])
        if len(loaded) > 1 and (held >= _MOST_HELD or number == len(arguments.files)):
            loaded[0].merge(*loaded[1:])
            del loaded[1:]
    total = loaded[0]
    if total.n_omitted:
        note(f"{total.n_omitted:,} missing values were left out")
    note("a saved agent holds no sum, so beyond its size in distinct values the mean is estimated")
    return total, lambda _, agent: float(agent.expected_shortfall(0))


def _check_target(path: str) -> None:
    if is_foreign(path):
        raise ValueError(
            "--save replaces only an empty file or a saved agent, and this holds something else; "
            "name another, or remove it first"
        )


def _run(arguments: argparse.Namespace) -> None:
    p, level = _probabilities(arguments), checks.confidence_level(arguments.confidence_level)
    if path := getattr(arguments, "save", None):
        inputs = arguments.files if arguments.command == "summary" else []
        if os.path.realpath(path) in map(os.path.realpath, inputs):
            raise ValueError(f"--save would overwrite the input {path}")
        with _about(path):
            _check_target(path)
    summary, mean_of = (_summarise if arguments.command == "summary" else _merge)(arguments)
    if summary.count == 0:
        raise ValueError("no data: the input holds no numbers")
    try:
        if path:
            with _about(path):
                _check_target(path)
                summary.save(path)
    finally:  # a long read is not lost to a mistyped path
        print_report(
            summary, mean_of, p, level, independent=arguments.independent, as_json=arguments.json
        )
        sys.stdout.flush()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    arguments, more = _parser().parse_known_args(argv)
    if unknown := [word for word in more if word.startswith("-") and word != "-"]:
        _parser().error(f"unrecognized arguments: {' '.join(unknown)}")
    arguments.files += more
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(arguments)
    except (ValueError, ImportError) as error:
        note(str(error))
        return 1
    except BrokenPipeError:  # the reader has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 0
