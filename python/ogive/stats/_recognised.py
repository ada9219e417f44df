"""NumPy's functions that have a native twin."""

from __future__ import annotations

from typing import Any

import numpy as np

from ogive.stats._moments import Mean, Std, Variance
from ogive.stats._quantiles import Median

_TWINS = (np.mean, Mean()), (np.median, Median()), (np.var, Variance(0)), (np.std, Std(0))


def native_for(function: Any) -> Any:
    """Give the native twin of a function, or else the function."""
    return next((ours for theirs, ours in _TWINS if theirs is function), function)
