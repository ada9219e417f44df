"""Values and weights of many shapes, and the check that an agent's bounds hold for them."""

import numpy as np
from support import LARGEST, never_decreases


def gapped(rng, n):
    x = rng.uniform(240, 250, n)
    x[99::100] = rng.uniform(50_000, 60_000, n // 100)
    return x


def _infinite(rng, n):
    return np.where(rng.random(n) < 0.03, rng.choice([-np.inf, np.inf], n), rng.normal(size=n))


SHAPES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy": lambda rng, n: rng.standard_cauchy(n) ** 3,
    "sorted": lambda rng, n: np.sort(rng.exponential(size=n)),
    "cents": lambda rng, n: rng.lognormal(3, 1, n).round(2),
    "tenths multiplied": lambda rng, n: rng.integers(-3000, 3000, n) * 0.1,
    "float32": lambda rng, n: rng.normal(size=n).astype(np.float32).astype(float),
    "few": lambda rng, n: rng.choice([-0.0, 0.0, 1, np.pi, -7], n),
    "ties on no grid": lambda rng, n: np.sqrt(rng.zipf(1.3, n) % 5000),
    "an atom": lambda rng, n: np.maximum(rng.normal(size=n), 0),
    "gapped": gapped,
    "long integers": lambda rng, n: rng.integers(-(2**62), 2**62, n).astype(float),
    "neighbours": lambda rng, n: 1 + rng.integers(3000, size=n) * 2.0**-52,
    "huge": lambda rng, n: rng.uniform(-1, 1, n) * LARGEST,
    "denormal": lambda rng, n: rng.integers(-2000, 2000, n) * 5e-324,
    "every scale": lambda rng, n: rng.choice([-1, 1], n) * 10 ** rng.uniform(-320, 308, n),
    "infinite": _infinite,
}

WEIGHTS = {
    "whole": lambda rng, n: rng.integers(1, 9, n).astype(float),
    "tenths": lambda rng, n: rng.integers(1, 30, n) / 10,
    "skewed": lambda rng, n: rng.lognormal(0, 4, n),
    "tiny": lambda rng, n: (1 + rng.random(n)) * 1e-200,
    "vast": lambda rng, n: (1 + rng.random(n)) * 1e200,
}

P = np.r_[0, 1e-4, 1e-3, np.linspace(0.00713, 0.98287, 150), 0.99, 0.999, 0.9999, 1]


def assert_bounds_hold(agent, x, weights=None):
    """Counts and extremes are exact, and bounds hold the true quantiles and the estimates."""
    assert (agent.count, agent.min, agent.max) == (len(x), x.min(), x.max())
    order = np.argsort(x)
    ranks = np.cumsum(np.ones(len(x)) if weights is None else weights[order])

    def truth(rounding):
        places = np.searchsorted(ranks, (P + rounding) * ranks[-1])
        return x[order][np.minimum(places, len(x) - 1)]

    low, high = agent.bounds(P, method="inverted_cdf")
    estimate = agent.quantile(P, method="inverted_cdf")
    assert np.all(low <= truth(1e-11))
    assert np.all(truth(-1e-11) <= high)
    assert np.all((low <= estimate) & (estimate <= high))
    assert never_decreases(agent.cdf(estimate))
