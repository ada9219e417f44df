"""Samplers that other processes can import."""

import numpy as np


def lognormal(rng, size):
    return rng.lognormal(size=size)


def portfolio(rng, size):
    return np.maximum(rng.gamma(2, 100, size) + rng.gamma(2, 200, size) - 400, 0)


def two_outputs(rng, size):
    x = rng.normal(1, 1, size)
    return np.c_[x, 10 * x + rng.exponential(size=size)]


def failing(sampler, after, how):
    """Give `how(size)` from call number `after` on."""
    calls = []

    def draw(rng, size):
        calls.append(size)
        return sampler(rng, size) if len(calls) <= after else how(size)

    return draw
