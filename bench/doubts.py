"""How often an interval covers or warns, on hard cases and on sound ones.

Each module's `cases()` gives (name, truth, run), where run(rng) gives an Estimate.
"""

import warnings
from collections.abc import Callable

import doubts_distributions
import doubts_intervals
import doubts_resampling
import numpy as np

import ogive as og

MODULES = (doubts_intervals, doubts_resampling, doubts_distributions)


def cases() -> list[tuple]:
    return [case for module in MODULES for case in module.cases()]


def row(number: int, runs: int) -> str:
    name, truth, run = cases()[number]
    rng, outcomes = np.random.default_rng(list(name.encode())), []
    for _ in range(runs):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", og.OgiveWarning)
            low, high = run(rng).confidence_interval
        covers = np.all((low <= truth) & (truth <= high))
        warns = any(issubclass(one.category, og.OgiveWarning) for one in caught)
        outcomes.append((covers, warns, covers or warns))
    return f"| {name} | " + " | ".join(f"{x:.1f}" for x in 100 * np.mean(outcomes, axis=0)) + " |"


def study(runs: int = 400, mapper: Callable = map) -> None:
    print("\n| Case | Covers | Warns | Either |\n|---|---|---|---|")
    count = len(cases())
    for line in mapper(row, range(count), [runs] * count):
        print(line, flush=True)
