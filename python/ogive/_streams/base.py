"""What every summary of a stream can do: take values, merge, and be stored."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Iterator
from typing import Any, ClassVar, TypeVar

import numpy as np

from ogive import _core
from ogive._arguments.arrays import RealArray, is_native
from ogive._arguments.blocks import blocks, is_short
from ogive._runtime.hints import Self
from ogive._storage.stored import Stored

_Class = TypeVar("_Class", bound="type[Stream]")


def native_add(cls: _Class) -> _Class:
    """Put a native `add` before the class's own, so that one number costs no Python frame."""
    add = vars(cls)["add"]
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(add).parameters.values()]
    signature = str(inspect.Signature(bare)).replace("(self", "($self")
    cls._add = add  # type: ignore[attr-defined]
    cls.add = _core.native_add(cls, add, f"add{signature}\n--\n\n{inspect.getdoc(add)}")  # type: ignore[attr-defined]
    return cls


class Stream(_core.Inlet, Stored):
    """The Python side of a native summary, which does all the locking."""

    _native_type: ClassVar[type[_core.Sink]]

    def _add_unweighted(self, values: object) -> None:
        if type(values) is np.ndarray and is_native(values, np.float64, np.float32):
            self._native.add_array(values)
        elif not self._native.add_if_few(values):
            self._add_blocks(((block, None) for block in blocks(values, "values")), values)

    def _add_blocks(self, pairs: Iterator[tuple[RealArray, Any]], *sources: object) -> None:
        """Add blocks with their weights or pane numbers. Several need a copy to fall back on."""
        try:
            if all(map(is_short, sources)):
                pairs = iter(listed := list(pairs))
                if len(listed) == 1:
                    return self._native.add_block(*listed[0])
            self._native.add_blocks(pairs)
        except RecursionError:
            raise ValueError("values is nested too deeply, or contains itself") from None

    @property
    def count(self) -> int:
        """The number of values taken."""
        return self._native.count

    @property
    def n_omitted(self) -> int:
        """The number of NaN, masked and null entries left out under ``nan_policy="omit"``."""
        return self._native.n_omitted

    def merge(self, other: Self, *others: Self) -> None:
        """Take in all that other objects of this class have seen: all of them, or none.

        An `IQAgent` merges many in one pass, which is quicker and more accurate than each in turn.

        Parameters
        ----------
        other, *others : same class
            They are not changed, and may include this object. Their settings may differ: the
            receiver keeps its own.

        Examples
        --------
        >>> first, second = og.IQAgent(), og.IQAgent()
        >>> first.add([1, 2])
        >>> second.add([3, 4])
        >>> first.merge(second)
        >>> first.quantile(0.5)
        2.5
        """
        for addend in other, *others:
            self._require_mergeable(addend)
        self._native.merge([addend._native for addend in (other, *others)])

    def _require_mergeable(self, other: Stream) -> None:
        if not isinstance(other, Stream) or other._native_type is not self._native_type:
            raise TypeError(
                f"other must be of class {self._native_type.__name__}, got {reprlib.repr(other)}"
            )

    def _encode(self) -> bytes:
        return self._native.to_bytes()

    @classmethod
    def _decode(cls, data: bytes) -> Self:
        return cls._around(cls._native_type.from_bytes(data))

    @classmethod
    def _around(cls, native: _core.Sink) -> Self:
        stream = cls.__new__(cls)
        stream._native = native
        return stream

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),), vars(self) or None

    def __copy__(self) -> Self:
        twin = self._around(self._native.copy())
        vars(twin).update(vars(self))
        return twin

    def _describe(self, **settings: object) -> str:
        if self._native.omits_nan:
            settings["nan_policy"] = "omit"
        shown = ", ".join(f"{name}={value!r}" for name, value in settings.items())
        return f"<{type(self).__name__}({shown}) of {self.count:,} values>"
