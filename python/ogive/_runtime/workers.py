"""Threads that run the user's Python code, and stop with the caller on Ctrl-C."""

from __future__ import annotations

import contextlib
import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

BATCH_VALUES = 1 << 17  # resampled values held at a time, for each worker

T = TypeVar("T")


def _raise_in(thread: int, error: type[BaseException] | None) -> None:
    """Have a thread raise at its next Python instruction. None takes that back."""
    pending = None if error is None else ctypes.py_object(error)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), pending)


class Crew:
    """Python signals only the main thread. This passes the interrupt on to the others."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._busy: set[int] = set()
        self._stopped = False

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a function in this thread, which is interrupted only until it returns."""
        thread = threading.get_ident()
        try:
            with self._lock:
                if self._stopped:
                    raise KeyboardInterrupt
                self._busy.add(thread)
            return function(*arguments)
        finally:
            with self._lock:
                self._busy.discard(thread)
                if self._stopped:
                    _raise_in(thread, None)

    def stop(self) -> None:
        """Interrupt each call in progress, and refuse further ones."""
        with self._lock:
            self._stopped = True
            while self._busy:
                _raise_in(self._busy.pop(), KeyboardInterrupt)


def run_tasks(count: int, workers: int, task: Callable[[int], None]) -> None:
    """Call task(0), task(1)... in threads, this one among them. The earliest error is raised."""
    numbers, crew = iter(range(count)), Crew()
    errors: dict[int, BaseException] = {}

    def work(caught: type[BaseException]) -> None:
        while not errors and (i := next(numbers, None)) is not None:
            try:
                task(i)
            except caught as error:
                errors[i] = error

    with ThreadPoolExecutor(workers) as pool:
        try:
            others = []
            with contextlib.suppress(RuntimeError):  # the threads that did start share the work
                for _ in range(min(workers, count) - 1):
                    others.append(pool.submit(crew.run, work, BaseException))
            work(Exception)
            while wait(others, timeout=0.05).not_done:  # a wait without end can miss a signal
                pass
        except BaseException:
            crew.stop()
            raise
    if errors:
        raise errors[min(errors)]


def in_batches(
    count: int, size: int, workers: int, make: Callable[[int, int], NDArray[np.float64]]
) -> NDArray[np.float64]:
    """Join make(start, length) along the last axis, in batches that `workers` cannot change."""
    parts: list[Any] = [None] * -(-count // size)

    def task(i: int) -> None:
        parts[i] = make(i * size, min(size, count - i * size))

    if workers > 1:
        run_tasks(len(parts), workers, task)
    else:
        for i in range(len(parts)):
            task(i)
    return np.concatenate(parts, axis=-1)
