"""The part of the coverage study that judges `og.compare`: false alarms, coverage and power.

Each run is compared with the next, so every draw serves in two comparisons.
"""

import warnings
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from dependent_coverage import PROCESSES, P, summaries

import ogive as og

RISE = 1.1
COLUMNS = (
    "False alarms",
    "Those with no warning",
    "False alarms, arrays",
    "False alarms, i.i.d.",
    "Covers the difference",
    "Covers the ratio",
    "Finds the rise",
)


def ask(before: Sequence, after: Sequence, **options: object) -> np.ndarray:
    """Give the low ends, the high ends and who warned, for each of P and the mean."""
    rows = []
    for p in *P, None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", og.OgiveWarning)
            result = og.compare(before[p is None], after[p is None], p, **options)
        rows.append((*result.confidence_interval, bool(caught)))
    return np.transpose(rows)


def misses(answer: np.ndarray, truth: np.ndarray | float) -> np.ndarray:
    slack = 1e-12 * abs(truth)  # tied values put an end on the truth, but for rounding
    return (answer[0] > truth + slack) | (answer[1] < truth - slack)


def rates(name: str, n: int, runs: int) -> np.ndarray:
    """Give the percentages of COLUMNS, for each of P and the mean."""
    process, rng = PROCESSES[name], np.random.default_rng([n, *name.encode()])
    shift = 5.0 if process.quantile(np.array(0.01)) < 0 else 0.0  # a ratio needs positive values
    truth = np.append(process.quantile(np.array(P)), process.mean) + shift
    x = process.draw(rng, n) + shift
    before, rows = summaries(x), []
    for _ in range(runs):
        y = process.draw(rng, n) + shift
        after, slower = summaries(y), summaries(RISE * y[: n // 2])
        same, risen = ask(before, after), ask(before, slower)
        rows.append(
            [
                misses(same, 0),
                misses(same, 0) & (same[2] == 0),
                misses(ask((x, x), (y, y), dependent=True), 0),
                misses(ask(before, after, dependent=False), 0),
                ~misses(risen, (RISE - 1) * truth),
                ~misses(ask(before, slower, scale="ratio"), RISE),
                risen[0] > 0,
            ]
        )
        x, before = y, after
    return 100 * np.mean(rows, axis=0)


def study(
    runs: int = 400, n: int = 100_000, mapper: Callable = map, names: Sequence[str] = (*PROCESSES,)
) -> None:
    print(f"\ncompare: % of {runs} pairs, at p = {', '.join(map(str, P))} and for the mean")
    print(f"\n| {n:,} values |", *(f"{column} |" for column in COLUMNS))
    print("|---" * (len(COLUMNS) + 1) + "|")
    for name, table in zip(names, mapper(partial(rates, n=n, runs=runs), names), strict=True):
        print(f"| {name} |", *(", ".join(f"{x:.0f}" for x in row) + " |" for row in table))
