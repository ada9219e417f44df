"""Showing progress: a bar through tqdm where it is installed, and a plain line otherwise."""

from __future__ import annotations

import contextlib
import importlib
import sys
import time
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress_bar(total: int, unit: str, *, shown: bool) -> Iterator[Callable[[int], object]]:
    """Give a function to call with each amount of work done. It writes to standard error."""
    if not shown:
        yield lambda amount: None
        return
    tqdm = None
    with contextlib.suppress(ImportError):
        tqdm = importlib.import_module("tqdm.auto").tqdm
    if tqdm is not None:
        with tqdm(total=total, unit=f" {unit}") as bar:
            yield bar.update
        return

    done, due = 0, 0.0

    def advance(amount: int) -> None:
        nonlocal done, due
        done += amount
        if done >= total or time.monotonic() >= due:
            due = time.monotonic() + 0.2
            print(f"\r{done:,} of {total:,} {unit}", end="", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        print(file=sys.stderr)
