"""Easy and hard cases for the methods that take a distribution: does the interval cover, or warn?

Run alone, as `python bench/doubts_distributions.py [RUNS [PART OF A NAME]]`, it prints the
percentages of 95% intervals that cover, that warn, and that do either.
"""

import sys
import warnings
from functools import partial

import numpy as np
from scipy import stats

import ogive as og

NORMAL, LOGNORMAL = stats.norm(), stats.lognorm(1)


def _importance(h, target, proposal, n=2000, **options):
    return lambda rng: og.importance_sampling(h, target, proposal, n=n, rng=rng, **options)


def _parametric(source, n, statistic, family, method):
    known = None if family is stats.norm else {"loc": 0}

    def run(rng):
        x = source.rvs(size=n, random_state=rng)
        return og.parametric_bootstrap(
            x, statistic, family, known_params=known, method=method, n_resamples=399, rng=rng
        )

    return run


def _kernel(x):
    return -x * x / 2


def _decile(x):
    return np.sort(x)[int(0.9 * len(x)) - 1]


def _quantile_cases():
    far, plane = 1 - 1e-6, stats.multivariate_normal([0, 0])
    z, t3, poisson = NORMAL.ppf(far), stats.t(3), stats.poisson(3)
    largest = NORMAL.ppf(far**0.5)

    def shifted(*mean, variance=1):
        return stats.multivariate_normal(mean, variance)

    def total(x):
        return x.sum(axis=1)

    def most(x):
        return x.max(axis=1)

    for name, truth, target, proposal, p, h in [
        ("normal, 1 - 1e-6", z, NORMAL, stats.norm(z), far, None),
        ("normal, 1 - 1e-9", NORMAL.isf(1e-9), NORMAL, stats.norm(6), 1 - 1e-9, None),
        ("normal, 1e-9", NORMAL.ppf(1e-9), NORMAL, stats.norm(-6), 1e-9, None),
        ("the target itself, 0.9", NORMAL.ppf(0.9), NORMAL, NORMAL, 0.9, None),
        ("a proposal on the tail", z, NORMAL, stats.expon(4.5, 0.3), far, None),
        ("Student's 3 from a Cauchy", t3.ppf(far), t3, stats.cauchy(0, 100), far, None),
        ("Poisson", poisson.ppf(far), poisson, stats.poisson(14), far, None),
        ("Poisson, p by a jump", 14, poisson, stats.poisson(14), 1 - 1.01 * poisson.sf(14), None),
        ("a sum of 2", z * 2**0.5, plane, shifted(3.4, 3.4), far, total),
        ("a sum of 10", z * 10**0.5, shifted(*[0] * 10), shifted(*[1.5] * 10), far, total),
        ("the larger of 2", largest, plane, shifted(0, 0, variance=12), far, most),
        ("hard: shifted half way", z, NORMAL, stats.norm(2.4), far, None),
        ("hard: shifted too far", z, NORMAL, stats.norm(7.5), far, None),
        ("hard: not shifted", z, NORMAL, NORMAL, far, None),
        ("hard: too narrow", z, NORMAL, stats.norm(z, 0.15), far, None),
        ("hard: lighter tails", t3.ppf(far), t3, stats.norm(100, 30), far, None),
        ("hard: one tail of two", NORMAL.isf(5e-7), NORMAL, stats.norm(5), far, abs),
        ("hard: one coordinate of 2", largest, plane, shifted(5, 0), far, most),
        ("hard: between two coordinates", largest, plane, shifted(3, 3), far, most),
        ("hard: a sum, shifted askew", z * 2**0.5, plane, shifted(5, 2), far, total),
        ("hard: an unnormalised target", z, _kernel, stats.norm(z), far, None),
    ]:
        run = partial(og.importance_quantile, target, proposal, p, n=5000, h=h)
        yield f"importance_quantile, {name}", truth, lambda rng, run=run: run(rng=rng)


def cases():
    """Give (name, truth, run), where run(rng) gives an Estimate. Hard cases say so."""
    for name, truth, *arguments in [
        ("the target itself", np.exp(0.5), np.exp, NORMAL, NORMAL),
        ("a discrete target", 3, abs, stats.poisson(3), stats.poisson(4)),
        ("a wider proposal", 1, np.square, NORMAL, stats.norm(0, 2)),
        ("a tail from a shifted proposal", NORMAL.sf(4), lambda x: x > 4, NORMAL, stats.norm(4)),
        (
            "a tail from a proposal on it",
            NORMAL.sf(4),
            lambda x: x > 4,
            NORMAL,
            stats.expon(4, 0.25),
        ),
        ("hard: a proposal of 0.7 the width", 1, np.square, NORMAL, stats.norm(0, 0.7)),
        ("hard: a proposal of 0.4 the width", 1, np.square, NORMAL, stats.norm(0, 0.4)),
        ("hard: a proposal with lighter tails", 5 / 3, np.square, stats.t(5), NORMAL),
        ("hard: a proposal on part of the target", 1, np.square, NORMAL, stats.uniform(-2, 4)),
        ("hard: an event seldom drawn", NORMAL.sf(3.5), lambda x: x > 3.5, NORMAL, NORMAL),
        ("hard: an unnormalised target", 1, np.square, _kernel, stats.norm(0, 2)),
    ]:
        yield f"importance_sampling, {name}", truth, _importance(*arguments)
    for name, proposal in ("wider", stats.norm(0, 2)), ("hard: narrower", stats.norm(0, 0.6)):
        run = _importance(np.square, _kernel, proposal, self_normalized=True)
        yield f"importance_sampling, self-normalized, {name}", 1, run
    yield from _quantile_cases()
    for name, truth, *arguments in [
        ("mean of 30 normal", 0, NORMAL, 30, np.mean, stats.norm),
        ("mean of 50 exponential", 1, stats.expon(), 50, np.mean, stats.expon),
        (
            "hard: 0.9 quantile of 200",
            LOGNORMAL.ppf(0.9),
            LOGNORMAL,
            200,
            _decile,
            stats.lognorm,
        ),
        ("hard: 0.9 quantile of 30", LOGNORMAL.ppf(0.9), LOGNORMAL, 30, _decile, stats.lognorm),
        ("hard: mean of 5 normal", 0, NORMAL, 5, np.mean, stats.norm),
        ("hard: variance of 15 normal", 1, NORMAL, 15, np.var, stats.norm),
        ("hard: mean of 15 lognormal", LOGNORMAL.mean(), LOGNORMAL, 15, np.mean, stats.lognorm),
        ("hard: variance of 100, wrong family", 1, stats.expon(), 100, np.var, stats.norm),
    ]:
        for method in "percentile", "basic":
            yield f"parametric_bootstrap, {method}, {name}", truth, _parametric(*arguments, method)


def covers_and_warns(truth, run, seed):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", og.OgiveWarning)
        low, high = run(np.random.default_rng(seed)).confidence_interval
    return low <= truth <= high, any(one.category is og.OgiveWarning for one in caught)


def main(runs=200, part=""):
    for name, truth, run in cases():
        if part in name:
            covers, warns = np.array([covers_and_warns(truth, run, i) for i in range(int(runs))]).T
            shares = (f"{100 * one.mean():.0f}" for one in (covers, warns, covers | warns))
            print(f"| {name} | {', '.join(shares)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
