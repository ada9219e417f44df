"""Writing a record to a file atomically, and reading one back."""

from __future__ import annotations

import contextlib
import errno
import os
import reprlib
import stat
from typing import BinaryIO, TypeAlias

from ogive import _core
from ogive._runtime.system import flush_to_disk, when_free

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

MAGIC = b"\x89OGIVE"


def _name_of(path: Path) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a string or a path object, got {reprlib.repr(path)}")
    return os.fsdecode(path)


def _sync_folder(folder: str) -> None:
    """Make a rename survive a power cut, where the system can."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            flush_to_disk(descriptor)
        finally:
            os.close(descriptor)


def _take_over(name: str, old: os.stat_result, new: str) -> None:
    """Give a new file the old one's group, owner, access lists and mode, as far as is allowed."""
    if hasattr(os, "chown"):
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with contextlib.suppress(OSError):
                os.chown(new, owner, group)
    if hasattr(os, "listxattr"):
        with contextlib.suppress(OSError):
            for attribute in os.listxattr(name):
                with contextlib.suppress(OSError):
                    os.setxattr(new, attribute, os.getxattr(name, attribute))
    os.chmod(new, stat.S_IMODE(old.st_mode))


def _require_writable(name: str, old: os.stat_result) -> None:
    """A rename asks only the folder. A file that nobody may write stops the superuser too."""
    if not old.st_mode & 0o222:
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), name)
    os.close(when_free(lambda: os.open(name, os.O_WRONLY)))


def _opened(path: Path) -> BinaryIO:
    return when_free(lambda: open(_name_of(path), "rb"))


def is_foreign(path: Path) -> bool:
    """Whether this is a file that holds something which ogive did not save."""
    if not os.path.isfile(_name_of(path)):
        return False
    with _opened(path) as file:
        return file.read(len(MAGIC)) not in (b"", MAGIC)


def write_record(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that any failure leaves the old one whole."""
    name = _name_of(path)
    old = os.stat(name) if os.path.exists(name) else None
    if old is not None and not stat.S_ISREG(old.st_mode):
        with open(name, "wb") as stream:  # a pipe or a device must not be replaced
            stream.write(data)
        return
    if old is not None:
        _require_writable(name, old)

    target = os.path.realpath(name)  # through a link, not over it
    folder = os.path.dirname(target)
    temporary = os.path.join(folder, f".ogive-{os.urandom(8).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if old is not None:
                _take_over(target, old, temporary)
            file.write(data)
            file.flush()
            flush_to_disk(file.fileno())
        when_free(lambda: os.replace(temporary, target))
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
    _sync_folder(folder)


def read_record(path: Path) -> bytes:
    """Read a file, but no further than its header justifies."""
    with _opened(path) as file:
        parts = [file.read(_core.HEADER_SIZE)]
        wanted = _core.stored_length(parts[0]) - len(parts[0]) + 1  # one more shows trailing bytes
        while wanted > 0 and (part := file.read(min(wanted, 1 << 20))):
            parts.append(part)
            wanted -= len(part)
    return b"".join(parts)
