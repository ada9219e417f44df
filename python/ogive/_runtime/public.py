"""Pickling by public names, so that a pickle outlives the private layout.

A function takes its public module as its own. A class cannot, since `inspect` and `typing` look
there for its source and its annotations, so its instances are pickled through `restore`.
"""

from __future__ import annotations

import copyreg
import functools
import importlib
from typing import Any


def restore(module: str, name: str, method: str | None, *arguments: object) -> Any:
    """Make an instance of a public class. Pickles hold this call, so it must never change."""
    cls = getattr(importlib.import_module(module), name)
    if method == "__new__":
        return cls.__new__(cls, *arguments)
    return (cls if method is None else getattr(cls, method))(*arguments)


restore.__module__, restore.__qualname__ = "ogive", "_restore"


def _reduce(module: str, instance: Any) -> tuple[Any, ...]:
    cls = type(instance)
    make, arguments, *rest = instance.__reduce_ex__(4)
    if make is cls:
        call = None, *arguments
    elif getattr(make, "__self__", None) is cls:
        call = make.__name__, *arguments
    elif getattr(make, "__name__", None) == "__newobj__":
        call = "__new__", *arguments[1:]
    else:
        return make, arguments, *rest
    return restore, (module, cls.__name__, *call), *rest


def publish(module: str, *things: Any) -> None:
    """Have these functions, and instances of these classes, pickled as that module's."""
    for thing in things:
        if isinstance(thing, type):
            copyreg.pickle(thing, functools.partial(_reduce, module))
        else:
            thing.__module__ = module
