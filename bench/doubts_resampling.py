"""Hard and easy cases for the bootstrap, the jackknife and sectioning.

Run by itself, it prints the percentage of 95% intervals that cover, that warn, and that do either.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import stats

import ogive as og

Draw = Callable[[np.random.Generator], Any]
Run = Callable[[np.random.Generator], og.Estimate]


def _sample(distribution: str, n: int, *parameters: float) -> Draw:
    return lambda rng: getattr(rng, distribution)(*parameters, size=n)


def _bootstrap(draw: Draw, statistic: Any, **options: Any) -> Run:
    return lambda rng: og.bootstrap(draw(rng), statistic, n_resamples=499, rng=rng, **options)


def _without_draws(method: Any, draw: Draw, statistic: Any, **options: Any) -> Run:
    return lambda rng: method(draw(rng), statistic, **options)


def _means() -> Iterator[tuple[str, float, Draw]]:
    for n in 5, 10, 30:
        yield f"mean of {n} normal", 0, _sample("normal", n)
    for n in 15, 100:
        yield f"mean of {n} exponential", 1, _sample("exponential", n)
    for n in 20, 100, 1000:
        yield f"mean of {n} lognormal", np.exp(0.5), _sample("lognormal", n)
    yield "mean of 1000 Pareto(1.5)", 2, _sample("pareto", 1000, 1.5)
    for p in 0.002, 0.03:
        yield f"share {p} of 1000", p, _sample("binomial", 1000, 1, p)


def _tails() -> Iterator[tuple[str, float, Draw, Any]]:
    for p, n in (0.5, 15), (0.5, 200), (0.99, 100), (0.99, 400), (0.99, 1000), (0.9, 1000):
        draw = _sample("exponential", n)
        yield f"{p} quantile of {n}", stats.expon.ppf(p), draw, og.stats.Quantile(p)
    for p, n in (0.99, 200), (0.99, 2000), (0.9, 1000):
        draw = _sample("exponential", n)
        yield f"{p} shortfall of {n}", stats.expon.ppf(p) + 1, draw, og.stats.ExpectedShortfall(p)


def cases() -> Iterator[tuple[str, float, Run]]:
    """Give each case's name, its true value, and a function from a generator to an `Estimate`."""
    for name, truth, draw in _means():
        yield f"bootstrap, {name}", truth, _bootstrap(draw, np.mean)
        yield f"jackknife, {name}", truth, _without_draws(og.jackknife, draw, np.mean)
    for name, truth, draw, statistic in _tails():
        yield f"bootstrap, {name}", truth, _bootstrap(draw, statistic)
        yield f"basic bootstrap, {name}", truth, _bootstrap(draw, statistic, method="basic")
        for label, leave_out in ("jackknifed sections", True), ("sections", False):
            run = _without_draws(og.sectioning, draw, statistic, jackknife=leave_out)
            if leave_out or "of 15" not in name:
                yield f"{label}, {name}", truth, run
    skewness = og.stats.Skewness()
    for size in 1, 2, 5:
        strata = np.r_[np.arange(60).repeat(size), np.full(25 * (size == 1), 60)]
        run = _bootstrap(_sample("normal", len(strata)), np.mean, strata=strata)
        yield f"bootstrap, 60 strata of {size}", 0, run
    yield "bootstrap, maximum of 100 uniform", 1, _bootstrap(_sample("uniform", 100), np.max)
    yield "bootstrap, median of 100 Poisson", 3, _bootstrap(_sample("poisson", 100, 3.5), np.median)
    yield "bootstrap, variance of 100 normal", 1, _bootstrap(_sample("normal", 100), np.var)
    yield "bootstrap, skewness of 200 normal", 0, _bootstrap(_sample("normal", 200), skewness)
