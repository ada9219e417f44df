"""Coverage of `cdf_interval` and `shortfall_interval`, on the processes of processes.py."""

import functools
import warnings
from collections.abc import Callable

import numpy as np
import processes
from scipy import stats

import ogive as og

P = (0.9, 0.99, 0.999)
SIZES = (10_000, 200_000)


def _independent(distribution) -> processes.Process:
    draw = lambda rng, n: distribution.rvs(n, random_state=rng)  # noqa: E731
    return processes.Process(draw, distribution.ppf, distribution.mean())


PROCESSES = {
    name: (processes.USUAL | processes.HARDER)[name]
    for name in (
        "independent",
        "autoregression 0.9",
        "autoregression 0.995",
        "queue 0.8",
        "queue 0.9",
        "regimes",
        "bursts in the tail",
        "Pareto 2.5, 0.9",
    )
} | {
    "independent lognormal": _independent(stats.lognorm(1)),
    "independent Pareto 1.5": _independent(stats.pareto(1.5)),
}


@functools.cache
def shortfall(name: str, p: float) -> float:
    """Integrate the quantile function over log(1 - p)."""
    depth = np.arange(0.0005, 28, 0.001)
    return np.average(
        PROCESSES[name].quantile(1 - (1 - p) * np.exp(-depth)), weights=np.exp(-depth)
    )


def outcomes(name: str, n: int, runs: int) -> np.ndarray:
    """Give whether each interval covers and warns, by run, p and query."""
    process, rng, found = PROCESSES[name], np.random.default_rng([n, *name.encode()]), []
    for _ in range(runs):
        agent = og.IQAgent()
        agent.add(process.draw(rng, n))
        for p in P:
            queries = (
                (agent.cdf_interval, process.quantile(np.array(p)), p),
                (agent.shortfall_interval, p, shortfall(name, p)),
            )
            for query, at, truth in queries:
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always", og.OgiveWarning)
                    low, high = query(at).confidence_interval
                found.append((low <= truth <= high, bool(caught)))
    return np.reshape(found, (runs, len(P), 2, 2))


def row(name: str, n: int, runs: int) -> str:
    covers, warns = np.moveaxis(outcomes(name, n, runs), -1, 0)
    shares = [100 * x.mean(axis=0)[:, query] for query in (0, 1) for x in (covers | warns, warns)]
    return (
        f"| {name} | {n:,} | " + " | ".join(", ".join(f"{x:.0f}" for x in s) for s in shares) + " |"
    )


def study(runs: int = 400, mapper: Callable = map) -> None:
    print(
        "\n| Process | Values | cdf: covers or warns | Warns | Shortfall: covers or warns | Warns |"
    )
    print("|---|---|---|---|---|---|")
    names, sizes = zip(*((name, n) for name in PROCESSES for n in SIZES), strict=True)
    for line in mapper(row, names, sizes, [runs] * len(names)):
        print(line, flush=True)
