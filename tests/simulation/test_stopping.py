"""Ctrl-C reaches every worker, and a count past its limit is refused."""

import time

import numpy as np
import pytest
from support import interrupted

import ogive as og

CALLS = {
    "metropolis": lambda f: og.mcmc.metropolis(lambda x: f(-x * x), 0.0, 10**5, workers=2),
    "gibbs": lambda f: og.mcmc.gibbs([lambda rng, x: f(rng.normal())], [0], 10**5, workers=2),
    "unbiased": lambda f: og.unbiased(lambda r, n: f(r.random(n)), np.log, n=99, workers=2),
    "simulate": lambda f: og.simulate(lambda r, n: f(r.random(n)), n=10**6, workers=2),
    "bootstrap": lambda f: og.bootstrap(np.arange(99.0), lambda x: f(x.mean()), workers=2),
}


@pytest.mark.parametrize("name", CALLS)
def test_ctrl_c_reaches_every_worker(name):
    calls, steps = [], []

    def slow(value):
        calls.append(None)
        for _ in range(500 * (len(calls) > 1)):
            time.sleep(0.01)
            steps.append(None)
        return value

    with pytest.raises(ZeroDivisionError):  # and the imports are done
        CALLS[name](lambda _: 1 / 0)
    with interrupted():
        CALLS[name](slow)
    time.sleep(0.3)
    done = len(steps)
    time.sleep(0.1)
    assert len(steps) == done < 400


@pytest.mark.parametrize(
    "call",
    [
        lambda: og.mcmc.metropolis(abs, 0.0, 10**11),
        lambda: og.mcmc.metropolis(abs, 0.0, 10, warmup=10**11),
        lambda: og.mcmc.gibbs([abs], [0], 10, chains=10**11),
        lambda: og.unbiased(lambda rng, n: rng.random(n), np.log, n=10**11),
        lambda: og.unbiased(lambda rng, n: rng.random(n), np.log, n=10**4, n0=40),
        lambda: og.simulate(lambda rng, n: rng.random(n), n=2 * 10**15),
    ],
)
def test_counts_past_their_limit(call):
    with pytest.raises(ValueError, match=r"the limit is|to 1000000000"):
        call()
