"""`Moments`, `simulate` and the simulation toolkit beside NumPy and SciPy."""

import numpy as np
import pytest

import ogive as og


def draw_lognormal(rng, size):
    return rng.lognormal(size=size)


def test_moments(race, lognormal):
    rivals = {"np.mean + np.var": (lambda: (np.mean(lognormal), np.var(lognormal)), 2)}
    race("Moments.add", lambda: og.Moments().add(lognormal), rivals, per=len(lognormal), rounds=9)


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


def test_simulate_on_two_workers(race):
    def run(workers):
        return og.simulate(draw_lognormal, n=3 * 10**7, rng=1, workers=workers)

    race("simulate, workers=2", lambda: run(2), {"1 worker": (lambda: run(1), None)}, per=3 * 10**7)
