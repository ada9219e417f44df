"""The block length for `block_size="auto"`.

Politis and White (2004), "Automatic block-length selection for the dependent bootstrap", with the
correction of Patton, Politis and White (2009).
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ogive._arguments.arrays import FloatArray, as_float_array, columns_of
from ogive._arguments.samples import Table
from ogive._problems.design import Design
from ogive._problems.problem import Problem
from ogive._resampling.spread import carriers, centred, influences

# With k blocks of the best length, the variance comes out too small by a share of about
# 1 / sqrt(1.5 k) + 1 / k. At 40 that leaves a 95% interval about 92%.
_LEAST_BLOCKS = 40
_LEAST_BLOCKS_IN_STRATUM = 15  # the second term, which each stratum suffers by itself
_LEAST_ROWS = 50  # fewer hide even a correlation of 0.4
_LEAST_CARRIERS = 8  # blocks that carry the variance; 40 normal ones count as 13
_SECTIONS = 8
_FALSE_ALARMS = 1e-3  # of drift, for each series


class Length(NamedTuple):
    rows: float
    dependent: bool  # whether any autocorrelation stood out


def best_length(x: FloatArray, block: str) -> Length:
    """Give the length that minimises the mean squared error of the variance of a mean.

    It is (2 G^2 n / D)^(1/3), where g and G are the sums of R(k) and of |k| R(k) over the
    autocovariances R under a flat-top window, and D is 4/3 g^2 for blocks that overlap and have
    one length, and otherwise 2 g^2. `x` has mean 0 and is not constant.
    """
    from scipy import fft

    n = len(x)
    padded = fft.next_fast_len(2 * n, real=True)
    spectrum = fft.rfft(x, padded)
    rho = fft.irfft(spectrum.real**2 + spectrum.imag**2, padded)[: n // 2 + 1]
    rho /= rho[0]

    # The window is flat up to the first lag that starts a run of negligible correlations. The usual
    # limit of sqrt(n) on that lag would cut long dependence short in silence.
    run = max(5, int(math.log10(n)))
    notable = np.flatnonzero(abs(rho) >= 2 * math.sqrt(math.log10(n) / n))
    notable = np.union1d(0, notable)
    flat = 1 + int(notable[np.argmax(np.diff(notable, append=n + run) > run)])

    lags = np.arange(1, min(2 * flat, len(rho)))
    terms = 2 * np.minimum(2 - lags / flat, 1) * rho[lags]
    g, big_g = 1 + terms.sum(), (lags * terms).sum()
    d = (4 / 3 if block in ("circular", "moving") else 2) * g * g
    return Length(float((2 * big_g**2 * n / max(d, 1e-300)) ** (1 / 3)), flat > 1)


def _numeric_columns(table: Table) -> Iterator[FloatArray]:
    if isinstance(table, np.ndarray):
        yield from as_float_array(table, "data").reshape(len(table), -1).T
        return
    for _, column in columns_of(table):
        with contextlib.suppress(TypeError):  # text and dates are the statistic's business
            yield as_float_array(column, "data")


def _series(problem: Problem, j: int, strata: Design) -> Iterator[FloatArray]:
    """Give each column of sample j, and its two tails where the statistic's influence is costly."""
    columns = [column for table in problem.samples[j] for column in _numeric_columns(table)]
    if not columns:
        raise TypeError("block_size='auto' needs a numeric column in data; pass a number instead")
    for column in columns:
        forms = [column]
        if not problem.leaves_out_rows_quickly:
            low, high = np.sort(column)[[len(column) // 10, -1 - len(column) // 10]]
            forms += [1.0 * (column <= low), 1.0 * (column >= high)]
        yield from (x for form in forms if (x := centred(form, strata)) is not None)


def _wanders(x: FloatArray, length: int) -> bool:
    """Whether long sections differ more than their blocks explain, by an analysis of variance.

    This finds a correlation that lasts, but is too weak to stand out at any one lag. It looks at
    which side of the median a value lies, so that an outlier hides nothing.
    """
    from scipy.special import fdtrc

    each = len(x) // (_SECTIONS * 2 * length)  # doubled blocks, which are nearly independent
    if each < 2:
        return False
    above = (x > np.median(x))[: _SECTIONS * each * 2 * length]
    shares = above.reshape(_SECTIONS, each, -1).mean(axis=-1)
    between, within = each * shares.mean(axis=1).var(ddof=1), shares.var(axis=1, ddof=1).mean()
    ratio = between / max(within, 1e-300)
    return bool(fdtrc(_SECTIONS - 1, _SECTIONS * (each - 1), ratio) < _FALSE_ALARMS)


def choose_length(problem: Problem, j: int, strata: Design, block: str) -> tuple[int, list[str]]:
    """Give the longest length that a column or an influence of sample j needs, and any warning."""
    n, sizes, own = problem.sizes[j], strata.sizes, influences(problem, j, strata)
    series = [*_series(problem, j, strata), *own]
    found = [best_length(x, block) for x in series]
    longest = max((one.rows for one in found), default=1)
    length = max(min(math.ceil(longest), n // (3 * len(sizes)), int(sizes.min())), 1)

    where, rows = "the series" if len(sizes) == 1 else "the average stratum", n // len(sizes)
    dependent = any(one.dependent for one in found)
    lack = max(_LEAST_BLOCKS, _LEAST_BLOCKS_IN_STRATUM * len(sizes)) * min(longest, n) / n
    if rows < _LEAST_ROWS:
        doubt = f"{where} is too short to judge its dependence: it takes {_LEAST_ROWS} rows or more"
    elif dependent and lack > 1:  # the best length grows as n^(1/3)
        doubt = (
            f"{where} is too short for its dependence: {rows} rows make only {rows // length} "
            f"blocks of {length}. It takes about {math.ceil(lack**1.5)} times as many rows or "
            "more, and none suffice if it drifts"
        )
    elif dependent and length < longest:
        doubt = (
            f"the smallest stratum is too short for the dependence: it limits blocks to {length} "
            f"rows, where {math.ceil(longest)} are needed"
        )
    elif any(_wanders(x, length) for x in series):
        doubt = (
            f"{where} drifts, or is too short for its dependence: its level changes more slowly "
            f"than blocks of {length} can show"
        )
    elif dependent and (few := carriers(own, np.arange(n) // length)) < _LEAST_CARRIERS:
        doubt = (
            f"{where} is too short for this statistic, whose error rests on about {few:.0f} of the "
            f"blocks. It takes about {math.ceil(2 * _LEAST_CARRIERS / few)} times as many rows"
        )
    else:
        return length, []
    return length, [f"{doubt}. The interval may be too narrow"]
