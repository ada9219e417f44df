"""`Moments`, `simulate` and the simulation toolkit beside NumPy and SciPy."""

import itertools

import numpy as np
import pytest
from scipy import stats

import ogive as og


def draw_lognormal(rng, size):
    return rng.lognormal(size=size)


def test_moments(race, lognormal):
    rivals = {"np.mean + np.var": (lambda: (np.mean(lognormal), np.var(lognormal)), 2)}
    race("Moments.add", lambda: og.Moments().add(lognormal), rivals, per=len(lognormal), rounds=9)


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize("dependent", [None, False])
@pytest.mark.parametrize("rows", [100, 1000, 5000])
def test_mean_ci_of_many_columns(race, rows, dependent):
    x = np.random.default_rng(1).normal(size=(rows, 2000))
    target = 1 if rows >= 1000 else None
    race(
        f"mean_ci, {rows:,} rows of 2,000 columns, dependent={dependent}",
        lambda: og.mean_ci(x, dependent=dependent),
        {"np.mean + np.std": (lambda: (x.mean(axis=0), x.std(axis=0, ddof=1)), target)},
        per=x.size,
        rounds=25,
    )


@pytest.mark.parametrize("n", [10**6, 10**7, 10**8])
def test_simulate(race, n):
    """The draws alone are made in pieces that fit the cache, which is NumPy at its best."""

    def draws_alone():
        rng = np.random.default_rng(1)
        for _ in range(n // 50_000):
            draw_lognormal(rng, 50_000)

    race(
        f"simulate, {n:,} lognormals",
        lambda: og.simulate(draw_lognormal, n=n, quantiles=0.99, rng=1),
        {"the draws alone": (draws_alone, 1 / 1.3)},
        per=n,
        rounds=3 if n > 10**7 else 9,
    )


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize(("n", "lone"), [(10**6, True), (10**7, False), (10**8, False)])
def test_steady_state(race, lognormal, n, lone):
    """The outputs are made beforehand, so that only the summarising is timed."""
    items = lognormal[:n].tolist() if lone else [lognormal] * (n // len(lognormal))

    def add_alone():
        agent, moments = og.IQAgent(), og.Moments()
        for item in items:
            agent.add(item)
            moments.add(item)

    race(
        f"steady_state, {n:,} outputs {'one by one' if lone else 'in arrays'}",
        lambda: og.steady_state(lambda rng: itertools.cycle(items), n=n, quantiles=0.99),
        {"IQAgent.add + Moments.add": (add_alone, None)},
        per=n,
    )


def test_simulate_on_two_workers(race):
    def run(workers):
        return og.simulate(draw_lognormal, n=3 * 10**7, rng=1, workers=workers)

    race("simulate, workers=2", lambda: run(2), {"1 worker": (lambda: run(1), None)}, per=3 * 10**7)


@pytest.mark.parametrize(("n_values", "size"), [(5, 10), (5, 10**6), (1000, 10**6), (10**6, 10**6)])
def test_discrete(race, n_values, size):
    rng = np.random.default_rng(1)
    values, shares = np.arange(n_values), rng.dirichlet(np.ones(n_values))
    law = og.random.Discrete(values, shares)
    rivals = {"Generator.choice": (lambda: rng.choice(values, size, p=shares), 1)}
    work = f"Discrete, {size:,} draws of {n_values:,} values"
    race(work, lambda: law.rvs(size, rng), rivals, per=size, rounds=7 if size > 10 else 501)


@pytest.mark.parametrize(
    ("family", "known", "n", "count"),
    [
        (stats.norm, {"loc": 0, "scale": 1}, 100, 9999),
        (stats.norm, {"loc": 0, "scale": 1}, 1000, 9999),
        (stats.norm, {}, 1000, 9999),
        (stats.gamma, {"loc": 0}, 1000, 999),
        (stats.lomax, {"loc": 0}, 1000, 99),
        (stats.weibull_min, {"loc": 0}, 1000, 99),
    ],
)
def test_ks(race, family, known, n, count):
    x = np.random.default_rng(1).pareto(3, n)
    frozen = "scale" in known
    law, given = (family(**known), None) if frozen else (family, known)

    def peer():
        stats.goodness_of_fit(family, x, known_params=known, statistic="ks", n_mc_samples=count)

    race(
        f"ks_test, {'frozen' if frozen else 'fitted'} {family.name}, n = {n}",
        lambda: og.ks_test(x, law, known_params=given, n_resamples=count),
        {"SciPy": (peer, 5 if frozen else 1)},
        per=count,
    )


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize("start", [0.0, np.zeros(3)], ids=["scalar", "vector"])
def test_metropolis(race, start):
    """The whole call, with its warm-up and diagnostics, may take 2 microseconds a step more."""
    density = (lambda x: -x @ x / 2) if np.ndim(start) else (lambda x: -x * x / 2)
    steps = 4 * 150_000

    def density_alone():
        for _ in range(steps):
            density(start)

    race(
        f"metropolis, a step in {np.size(start)} dimensions",
        lambda: og.mcmc.metropolis(density, start, 100_000, rng=1),
        {"the density alone": (density_alone, None)},
        per=steps,
    )
