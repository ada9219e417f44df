"""Print how often 95% intervals cover and warn: with automatic blocks, clusters and chains.

A cell is the percentage of runs that cover, that warn of their data, and that do one or the other.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import processes
from dependent_coverage import heading, listed, row
from scipy import stats

import ogive as og

Trial = Iterator[tuple[Callable[[], og.Estimate], float]]  # each column's call and true value


def blocks(process: processes.Process, n: int, rng: np.random.Generator) -> Trial:
    options = {"block_size": "auto", "n_resamples": 399, "rng": rng}
    run = partial(og.bootstrap, process.draw(rng, n), **options)
    yield partial(run, np.mean), process.mean
    for p in 0.5, 0.99:
        yield partial(run, og.stats.Quantile(p)), process.quantile(p)


def clusters(count: int, equal: bool, rng: np.random.Generator) -> Trial:
    """Normal values, whose correlation within a cluster is 0.7."""
    sizes = 12 if equal else np.ceil(rng.lognormal(2, 1, count)).astype(int)
    labels = np.arange(count).repeat(sizes)
    x = np.sqrt(0.7) * rng.normal(size=count)[labels] + np.sqrt(0.3) * rng.normal(size=len(labels))
    run = partial(og.bootstrap, clusters=labels, n_resamples=399, rng=rng)
    yield partial(run, x, np.mean), 0
    yield partial(run, x, np.mean, method="studentized"), 0
    yield partial(run, np.exp(x), np.mean), np.exp(0.5)
    for p in 0.5, 0.95:
        yield partial(run, x, og.stats.Quantile(p)), stats.norm.ppf(p)


def chains(process: processes.Process, n: int, rng: np.random.Generator) -> Trial:
    draws = np.array([process.draw(rng, n) for _ in range(4)])
    result = og.mcmc.ChainResult(draws=draws, acceptance_rate=1, effective_sample_size=0, r_hat=1)
    for p in 0.5, 0.9, 0.99:
        yield partial(result.quantile_interval, p), process.quantile(p)


def outcome(call: Callable[[], og.Estimate], truth: float) -> tuple[bool, bool, bool]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        low, high = call().confidence_interval
    messages = [str(one.message) for one in caught]
    warned = any("replicate" not in text and "acceleration" not in text for text in messages)
    return low <= truth <= high, warned, low <= truth <= high or warned


TABLES = {
    "blocks": ("Mean", "Median", "0.99 quantile"),
    "clusters": ("Mean", "Mean, studentized", "Lognormal mean", "Median", "0.95 quantile"),
    "chains": ("p = 0.5", "0.9", "0.99"),
}


def study(table: str, runs: int = 300, n: int = 10_000) -> None:
    if table == "clusters":
        rows = {
            f"{count} {'equal' if equal else 'unequal'}": partial(clusters, count, equal)
            for equal, counts in ((True, (10, 20, 30, 100)), (False, (30, 100, 300)))
            for count in counts
        }
    else:
        kind = blocks if table == "blocks" else chains
        rows = {name: partial(kind, process, n) for name, process in processes.USUAL.items()}
    heading(f"With {table}: covers, warns, either", *TABLES[table])
    for name, trial in rows.items():
        rng = np.random.default_rng(list(name.encode()))
        outcomes = [[outcome(*column) for column in trial(rng)] for _ in range(runs)]
        row(name, *map(listed, 100 * np.mean(outcomes, 0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("-n", type=int, default=10_000, help="rows, or draws of each of 4 chains")
    parser.add_argument("--runs", type=int, default=300)
    study(**vars(parser.parse_args()))


if __name__ == "__main__":
    main()
