"""Turning the times of a `WindowAgent` into the numbers of their panes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ogive._arguments.arrays import FloatArray
from ogive._arguments.times import as_times


def pane_numbers(times: Any, length: float, panes: int, dated: bool) -> FloatArray:
    """Give floor(times * panes / length), which is exact for whole numbers and datetimes."""
    t = as_times(times, dated, "length")
    whole = t.dtype.kind == "i" or (t.dtype.kind == "u" and int(t.max(initial=0)) < 2**63)
    if not whole or not length.is_integer() or length >= 2**62:
        with np.errstate(over="ignore"):
            return np.asarray(np.floor(t.astype(np.float64) * panes / length))
    t, (width, rest) = t.astype(np.int64, copy=False), divmod(int(length), panes)
    if rest == 0:
        return np.asarray(t // width, np.float64)
    turns, part = np.divmod(t, int(length))
    part = part if length * panes < 2**63 else np.asarray(part).astype(object)
    return np.asarray(turns * float(panes) + np.asarray(part * panes // int(length), np.float64))
