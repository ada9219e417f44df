"""Where the intervals of `quantile_ci` other than "order" cannot be trusted."""

from __future__ import annotations

import math

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.dependence import Caveat, Found
from ogive._runtime.warning import warn

_SHUFFLE = "shuffle them first, with numpy.random.default_rng().permutation"


def warn_of_sorting(x: RealArray, option: str) -> bool:
    """Warn if the values are sorted, for an option that cuts them into consecutive parts."""
    # Fewer values may be sorted by chance.
    if len(x) < 8 or ((x[1:] >= x[:-1]).all() == (x[1:] <= x[:-1]).all()):
        return False
    warn(f"the values are sorted, but {option} needs them in random order; {_SHUFFLE}")
    return True


def warn_of_order(found: Found, option: str) -> None:
    """Warn of dependence, for such an option: `dependent=False` would only hide the fault."""
    if found.worst is not Caveat.NONE:
        warn(
            f"{found.doubt()}; pass dependent=True in place of {option}. If the order means "
            f"nothing, it is still not random: {_SHUFFLE}"
        )


def _least_in_tail(method: str, sections: int) -> int:
    """Give the values beyond the quantile with which a method covers about 90%.

    Sectioning's bias, in standard errors, is up to sections / sqrt(those values).
    """
    return {"clt": 3, "sectioning": 2 * sections**2, "jackknife": 500, "bootstrap": 200}[method]


def warn_of_tail(x: RealArray, p: FloatArray, method: str, sections: int) -> bool:
    """Warn if too few values lie in the tail."""
    share, needed = np.minimum(p, 1 - p).min(), _least_in_tail(method, sections)
    if (beyond := len(x) * share) < needed * (1 - 1e-9):
        warn(
            f"too few values in the tail: about {beyond:.3g} lie beyond the quantile, and method "
            f"{method!r} needs {needed:,}; take {needed / beyond:.2g} times as many values, or "
            "use method 'order', which always covers"
        )
        return True
    return False


def warn_of_ties(x: RealArray, p: FloatArray, estimate: FloatArray, method: str) -> None:
    for one, value in zip(p.flat, np.ravel(estimate), strict=True):
        # The rank of the true quantile has this standard deviation.
        if (ties := np.count_nonzero(x == value)) > 2 * math.sqrt(len(x) * one * (1 - one)):
            warn(
                f"{ties:,} values are tied at the {one:.15g} quantile, but method {method!r} needs "
                "a density there; use method 'order', which always covers"
            )
            return
