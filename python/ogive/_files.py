"""Writing a record to a file atomically, and reading one back."""

from __future__ import annotations

import contextlib
import os
import reprlib
import stat
from typing import TypeAlias

from ogive import _core

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"


def _name_of(path: Path) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a string or a path object, got {reprlib.repr(path)}")
    return os.fsdecode(path)


def _sync_folder(folder: str) -> None:
    """Make a rename survive a power cut, where the system can."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_record(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that any failure leaves the old one whole."""
    name = _name_of(path)
    mode = os.stat(name).st_mode if os.path.exists(name) else None
    if mode is not None and not stat.S_ISREG(mode):
        with open(name, "wb") as stream:  # a pipe or a device must not be replaced
            stream.write(data)
        return

    target = os.path.realpath(name)  # through a link, not over it
    folder = os.path.dirname(target)
    temporary = os.path.join(folder, f".ogive-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
    _sync_folder(folder)


def read_record(path: Path) -> bytes:
    """Read a file, but no further than its header justifies."""
    with open(_name_of(path), "rb") as file:
        parts = [file.read(_core.HEADER_SIZE)]
        wanted = _core.stored_length(parts[0]) - len(parts[0]) + 1  # one more shows trailing bytes
        while wanted > 0 and (part := file.read(min(wanted, 1 << 20))):
            parts.append(part)
            wanted -= len(part)
    return b"".join(parts)
