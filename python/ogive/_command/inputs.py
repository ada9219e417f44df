"""Making a summary from the files named: data, or saved agents."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ogive import _core
from ogive._command.messages import note
from ogive._command.options import Block, Options
from ogive._command.sources import read_source
from ogive._command.summary import Summary
from ogive._command.tally import Tally
from ogive._runtime.progress import progress_bar
from ogive._runtime.system import WINDOWS
from ogive._storage.files import is_foreign, read_record
from ogive._storage.records import stored_type
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent

_MOST_HELD = 1000  # agents that wait to be merged in one pass


def name_of(path: str) -> str:
    return "standard input" if path == "-" else path


@contextlib.contextmanager
def about_file(path: str) -> Iterator[None]:
    """Put a file's name before what goes wrong with it."""
    try:
        yield
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise ValueError(f"{name_of(path)}: {getattr(error, 'strerror', None) or error}") from None


def _counted(blocks: Iterable[Block], advance: Callable[[int], None]) -> Iterator[Block]:
    for block in blocks:
        yield block
        advance(len(block.values))


def summarise(paths: Sequence[str], options: Options, size: int) -> Summary:
    """Without paths, read standard input."""
    tally = Tally(size, options)
    if sys.stdin is None and "-" in (paths or ["-"]):
        raise ValueError("standard input is closed")
    if not paths and sys.stdin.isatty():
        end = "Ctrl-Z" if WINDOWS else "Ctrl-D"
        note(f"reading numbers from the keyboard, one a line, until {end}")
    with progress_bar(None, "values", shown=bool(sys.stderr and sys.stderr.isatty())) as advance:
        for path in paths or ["-"]:
            with about_file(path):
                tally.read(_counted(read_source(path, options), advance))
    if tally.empty:
        note(f"{tally.empty:,} empty {'cell was' if tally.empty == 1 else 'cells were'} left out")
    if n := tally.weightless:
        note(f"{n:,} {'row of weight 0 was' if n == 1 else 'rows of weight 0 were'} left out")
    return tally.summary()


def is_saved(path: str) -> bool:
    with about_file(path):
        is_file = path != "-" and os.path.isfile(path) and os.path.getsize(path) > 0
        return is_file and not is_foreign(path)


def _load(path: str) -> IQAgent | AgentGroup:
    data = read_record(path)
    kind = AgentGroup if stored_type(data) == _core.AGENT_GROUP else IQAgent
    return kind.from_bytes(data)


def merged(paths: Sequence[str]) -> IQAgent | AgentGroup:
    loaded: list[Any] = []
    for number, path in enumerate(paths, 1):
        with about_file(path):
            loaded.append(_load(path))
            if type(loaded[-1]) is not type(loaded[0]):
                raise ValueError("an agent with keys and one without cannot be merged")
        held = sum(len(one) if isinstance(one, AgentGroup) else 1 for one in loaded[1:])
        if len(loaded) > 1 and (held >= _MOST_HELD or number == len(paths)):
            loaded[0].merge(*loaded[1:])
            del loaded[1:]
    total: IQAgent | AgentGroup = loaded[0]
    if total.n_omitted:
        note(f"{total.n_omitted:,} missing values were left out")
    return total
