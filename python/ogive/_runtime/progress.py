"""Showing progress: a bar through tqdm where it is installed, and a plain line otherwise."""

from __future__ import annotations

import contextlib
import importlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

_PERIOD = 0.2  # seconds between two showings


class Progress:
    """Call it with each amount of work done, and perhaps a function that gives a note to show."""

    def __init__(self, total: int | None, unit: str, done: int, bar: Any) -> None:
        self._total, self._unit, self._bar = total, unit, bar
        self._first = self._done = done
        self._start = self._due = time.monotonic()
        self._note: Callable[[], str] = str
        self._width = 0

    def __call__(self, amount: int, note: Callable[[], str] = str) -> None:
        self._done += amount
        self._note = note
        if time.monotonic() >= self._due:
            self.show()

    def show(self) -> None:
        note = self._note()
        self._due = (now := time.monotonic()) + _PERIOD
        if self._bar is not None:
            self._bar.set_postfix_str(note, refresh=False)
            self._bar.update(self._done - self._bar.n)
            return
        goal = "" if self._total is None else f" of {self._total:,}"
        rate = (self._done - self._first) / max(now - self._start, 1e-9)
        line = f"{self._done:,}{goal} {self._unit}, {rate:,.0f}/s{', ' * bool(note)}{note}"
        self._width = max(self._width, len(line))
        print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress_bar(
    total: int | None, unit: str, *, shown: bool, done: int = 0
) -> Iterator[Callable[..., None]]:
    """Give a `Progress` that writes to standard error, or a stand-in that does nothing."""
    if not shown:
        yield lambda amount, note=None: None
        return
    bar = None
    with contextlib.suppress(ImportError):
        tqdm = importlib.import_module("tqdm.auto").tqdm
        bar = tqdm(total=total, initial=done, unit=f" {unit}")
    progress = Progress(total, unit, done, bar)
    try:
        yield progress
        progress.show()
    finally:
        print(file=sys.stderr) if bar is None else bar.close()
