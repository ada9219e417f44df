"""Running the command, and turning what goes wrong into one line and a status."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence

from ogive._arguments import checks
from ogive._command.arguments import (
    agent_size,
    confidence_level,
    files_named,
    method_number,
    parsed,
    probabilities,
    reading_options,
)
from ogive._command.inputs import about_file, merged, summarise
from ogive._command.messages import abandon, note
from ogive._command.report import print_report
from ogive._command.summary import Summary
from ogive._runtime.system import is_closed_pipe
from ogive._storage.files import is_foreign
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent


def _check_target(path: str) -> None:
    if is_foreign(path):
        raise ValueError(
            "--save replaces only an empty file or a saved agent, and this holds something else; "
            "name another, or remove it first"
        )


def _read(
    arguments: argparse.Namespace, files: list[str]
) -> tuple[Summary, Callable[[], IQAgent | AgentGroup]]:
    """Give a summary, and the way to what --save writes."""
    if arguments.command == "summary":
        summary = summarise(files, reading_options(arguments), agent_size(arguments))
        return summary, summary.to_save
    if not files or (arguments.command == "show" and len(files) > 1):
        raise ValueError("name one saved agent to show, or one or more to merge")
    total = merged(files)
    note("a saved agent holds no sum, so its mean is estimated unless it has kept every value")
    return Summary.of(total), lambda: total


def _report(arguments: argparse.Namespace) -> None:
    p, level = probabilities(arguments), confidence_level(arguments)
    method, files = method_number(arguments.method), files_named(arguments)
    if getattr(arguments, "weights", None) is not None and method != checks.INVERTED_CDF:
        raise ValueError(f"with --weights, --method must be inverted_cdf, got {arguments.method!r}")
    if path := arguments.save:
        inputs = files if arguments.command == "summary" else []
        if os.path.realpath(path) in map(os.path.realpath, inputs):
            raise ValueError(f"--save would overwrite the input {path}")
        with about_file(path):
            _check_target(path)
    summary, to_save = _read(arguments, files)
    if summary.group.count == 0:
        kept = " in the rows that --where keeps" * bool(getattr(arguments, "where", None))
        raise ValueError(f"no data: the input holds no numbers{kept}")
    try:
        if path:
            with about_file(path):
                _check_target(path)
                to_save().save(path)
    finally:  # a long read is not lost to a mistyped path
        print_report(
            summary, p, level, method, independent=arguments.independent, style=arguments.format
        )


def _run(argv: Sequence[str] | None) -> int:
    arguments = parsed(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments.command == "compare":
        from ogive._command.compare import run_compare  # the other commands start sooner without

        return run_compare(arguments)
    _report(arguments)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    try:
        try:
            return _run(argv)
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except (ValueError, ImportError) as error:
        note(str(error))
    except MemoryError:
        note("out of memory; with many keys, a smaller --size needs less")
    except OSError as error:  # those of other files have become ValueErrors
        abandon(sys.stdout)
        if is_closed_pipe(error):  # the reader has had enough
            return 141
        note(f"standard output: {error.strerror or error}")
    except KeyboardInterrupt:
        return 130
    return 1
