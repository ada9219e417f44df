"""The warning that marks a doubtful result."""

from __future__ import annotations

import contextlib
import contextvars
import os
import sys
import warnings
from collections.abc import Iterator
from types import FrameType


class OgiveWarning(UserWarning):
    """A result is usable but doubtful. The message names the cause.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", og.OgiveWarning)  # doubtful results now raise
    """


_quiet = contextvars.ContextVar("quiet", default=False)
_subject = contextvars.ContextVar("subject", default="")


@contextlib.contextmanager
def quietly(quiet: bool = True) -> Iterator[None]:
    """Drop this thread's warnings, about results that the user never sees."""
    token = _quiet.set(quiet or _quiet.get())
    try:
        yield
    finally:
        _quiet.reset(token)


@contextlib.contextmanager
def about(subject: str) -> Iterator[None]:
    """Start this thread's warnings with what they are about, after any outer subject."""
    token = _subject.set(f"{_subject.get()}{subject}: ")
    try:
        yield
    finally:
        _subject.reset(token)


def warn(message: str) -> None:
    """Issue an `OgiveWarning` at the first caller outside the package."""
    if _quiet.get():
        return
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(_subject.get() + message, OgiveWarning, stacklevel=level)
