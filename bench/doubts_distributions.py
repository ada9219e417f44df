"""Easy and hard cases for the methods that take a distribution: does the interval cover, or warn?

Run alone, as `python bench/doubts_distributions.py [RUNS [PART OF A NAME]]`, it prints the
percentages of 95% intervals that cover, that warn, and that do either.
"""

import sys
import warnings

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
