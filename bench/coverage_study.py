"""Print how often 95% intervals cover. Name the parts to run, or none for all.

iid          each method on four distributions at two sizes, with its median width over that of the
             table's first method on the same sample
dependent    summaries and arrays of serially dependent processes, and the cells that miss a target
independent  how often independent values keep the i.i.d. interval, with no warning
real         contiguous fifths of real streams, against the whole
blocks       the bootstrap with block_size="auto"
clusters     the bootstrap of clusters
chains       quantiles of Markov chains
compare      false alarms, coverage and power of og.compare
doubts       how often hard cases cover or warn, and how often sound ones warn
importance   the draws that importance_quantile and simulate need for one precision
steady       steady_state, from far starts and on processes that never settle
tails        cdf_interval and shortfall_interval
"""

import argparse
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import compare_coverage
import dependent_coverage
import dependent_resampling
import doubts
import importance_draws
import numpy as np
import steady_coverage
import tail_coverage
from scipy import stats

import ogive as og

LAWS = {
    "normal": stats.norm(10, 2),
    "lognormal": stats.lognorm(1),
    "Pareto 2.5": stats.lomax(2.5),
    "Poisson 2": stats.poisson(2),
}
SIZES = (50, 2000)
P = 0.9

Method = Callable[[np.ndarray, np.random.Generator], og.Estimate]


def bootstraps(statistic: object, *names: str) -> dict[str, Method]:
    return {
        f"bootstrap, {name}": lambda x, rng, name=name: og.bootstrap(
            x, statistic, method=name, n_resamples=199 if name == "studentized" else 999, rng=rng
        )
        for name in names
    }


def by_agent(x: np.ndarray, _: object) -> og.Estimate:
    agent = og.IQAgent(200)  # small, so that it is not exact on the larger sample
    agent.add(x)
    return agent.interval(P)


def tables() -> dict[str, tuple[Callable, dict[str, Method]]]:
    """Give each table's true value as a function of the law, and its methods."""
    mean, quantile = og.stats.Mean(), og.stats.Quantile(P, 1)
    log_mean = og.stats.OfMeans(np.log)
    of_mean = {
        **{
            f"mean_ci, {name}": lambda x, _, name=name: og.mean_ci(x, method=name)
            for name in ("t", "normal", "chebyshev")
        },
        "sectioning": lambda x, _: og.sectioning(x, mean),
        **bootstraps(mean, "normal", "basic", "pivot", "percentile", "bca", "studentized"),
    }
    of_log = {
        "delta": lambda x, _: og.delta(x, np.log),
        "root_ci": lambda x, _: og.root_ci(x, lambda x, t: x - np.exp(t), (-9, 9)),
        "jackknife": lambda x, _: og.jackknife(x, log_mean),
        **bootstraps(log_mean, "bca"),
    }
    of_quantile = {
        **{
            f"quantile_ci, {name}": lambda x, rng, name=name: og.quantile_ci(
                x, P, method=name, n_resamples=999, rng=rng
            )
            for name in ("order", "clt", "sectioning", "jackknife", "bootstrap")
        },
        "order, maxima of 5": lambda x, _: og.quantile_ci(x, P, block_maxima=5),
        "IQAgent(200).interval": by_agent,
        **bootstraps(quantile, "percentile", "bca"),
    }
    return {
        "The mean": (lambda law: law.mean(), of_mean),
        "The log of the mean": (lambda law: np.log(law.mean()), of_log),
        f"The {P} quantile": (lambda law: law.ppf(P), of_quantile),
    }


def fresh_draws(law: object, n: int) -> dict[str, tuple[float, Method]]:
    """The methods that draw for themselves. They are given a budget or a precision like n's."""
    mean, at_p = law.mean(), law.ppf(P)
    error = 2 * law.std() / np.sqrt(n)
    return {
        "simulate, mean": (mean, lambda _, rng: og.simulate(law, abs_error=error, rng=rng).mean),
        "simulate, quantile": (
            at_p,
            lambda _, rng: og.simulate(law, quantiles=P, abs_error=2 * error, rng=rng).quantiles,
        ),
        "unbiased, log of mean": (
            np.log(mean),
            lambda _, rng: og.unbiased(law, np.log, n=max(n // 10, 16), n0=6, rng=rng),
        ),
    }


def column(name: str, n: int, samples: int) -> dict[tuple[str, str], str]:
    warnings.simplefilter("ignore", og.OgiveWarning)
    law, rng = LAWS[name], np.random.default_rng([n, *name.encode()])
    data = law.rvs((samples, n), random_state=rng).astype(float)
    cells = {}
    for title, (truth_of, methods) in tables().items():
        truth, unit = truth_of(law), None
        for label, method in methods.items():
            low, high = np.transpose([method(x, rng).confidence_interval for x in data])
            unit = high - low if unit is None else unit
            with np.errstate(all="ignore"):
                width = np.median(np.where(high - low == unit, 1, (high - low) / unit))
            cells[title, label] = f"{np.mean((low <= truth) & (truth <= high)):.0%} {width:.2f}"
    for label, (truth, method) in fresh_draws(law, n).items():
        low, high = np.transpose([method(None, rng).confidence_interval for _ in data[::4]])
        covered = np.mean((low <= truth) & (truth <= high))
        cells["Fresh draws, a quarter as many runs", label] = f"{covered:.0%}"
    return cells


def iid(runs: int = 1000, mapper: Callable = map) -> None:
    cases = [(name, n, runs) for name in LAWS for n in SIZES]
    columns = list(mapper(column, *zip(*cases, strict=True)))
    heading = None
    for title, label in columns[0]:
        if title != heading:
            heading = title
            print(f"\n| {title} |", *(f"{name}, {n} |" for name, n, _ in cases))
            print("|---" * (len(cases) + 1) + "|")
        print(f"| {label} |", *(f"{cells[title, label]} |" for cells in columns))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--runs", "--samples", type=int, help="for a cell; each part has a default")
    parser.add_argument("--workers", type=int, help="processes, for the parts that can share")
    arguments = parser.parse_args()
    if arguments.runs is not None and arguments.runs < 2:
        parser.error("--runs must be 2 or more")
    options = {} if arguments.runs is None else {"runs": arguments.runs}
    with ProcessPoolExecutor(arguments.workers) as pool:
        parts = {
            "iid": partial(iid, mapper=pool.map),
            "dependent": partial(dependent_coverage.dependent, mapper=pool.map),
            "independent": dependent_coverage.independent,
            "real": dependent_coverage.real,
            "blocks": partial(dependent_resampling.study, "blocks"),
            "clusters": partial(dependent_resampling.study, "clusters", runs=500),
            "chains": partial(dependent_resampling.study, "chains", n=5000),
            "compare": partial(compare_coverage.study, mapper=pool.map),
            "doubts": partial(doubts.study, mapper=pool.map),
            "importance": importance_draws.study,
            "tails": partial(tail_coverage.study, mapper=pool.map),
            "steady": steady_coverage.study,
        }
        if unknown := [name for name in arguments.parts if name not in parts]:
            parser.error(f"there is no part {unknown[0]!r}; choose from {', '.join(parts)}")
        for name in arguments.parts or parts:
            parts[name](**options)


if __name__ == "__main__":
    main()
