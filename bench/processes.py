"""Stationary processes with known quantiles and means, for the coverage study and the tests."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import signal, special, stats

Draw = Callable[[np.random.Generator, int], np.ndarray]


class Process(NamedTuple):
    draw: Draw  # n consecutive values
    quantile: Callable[[np.ndarray], np.ndarray]
    mean: float


def _with_margin(draw: Draw, distribution) -> Process:
    return Process(draw, distribution.ppf, float(distribution.mean()))


def _gaussian(rng: np.random.Generator, n: int, phi: float) -> np.ndarray:
    shocks = rng.normal(size=n)
    shocks[1:] *= np.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], shocks)


def autoregression(phi: float) -> Process:
    return _with_margin(lambda rng, n: _gaussian(rng, n, phi), stats.norm())


def queue(load: float) -> Process:
    """Waiting times in an M/M/1 queue with service rate 1, started in its steady state."""

    def draw(rng: np.random.Generator, n: int) -> np.ndarray:
        steps = rng.exponential(size=n) - rng.exponential(1 / load, n)
        steps[0] = rng.exponential(1 / (1 - load)) if rng.random() < load else 0
        walk = steps.cumsum()
        return walk - np.minimum.accumulate(np.minimum(walk, 0))

    return Process(draw, lambda p: np.log(load / (1 - p)).clip(0) / (1 - load), load / (1 - load))


def _levels(rng: np.random.Generator, n: int, stay: float) -> np.ndarray:
    """A normal level that jumps after `stay` values on average."""
    regime = (rng.random(n) < 1 / stay).cumsum()
    return rng.normal(size=regime[-1] + 1)[regime]


def regimes(stay: float, share: float = 0.36) -> Process:
    """Lognormal latencies, of whose logarithm's variance `share` is that of a jumping level."""

    def draw(rng: np.random.Generator, n: int) -> np.ndarray:
        return np.exp(share**0.5 * _levels(rng, n, stay) + (1 - share) ** 0.5 * rng.normal(size=n))

    return _with_margin(draw, stats.lognorm(1))


def cycle(period: float) -> Process:
    """A normal signal that swings with about this period, and keeps its phase for five swings."""
    pole = np.exp((2j * np.pi - 0.2) / period)

    def draw(rng: np.random.Generator, n: int) -> np.ndarray:
        shocks = rng.normal(size=n) + 1j * rng.normal(size=n)
        shocks[1:] *= np.sqrt(1 - abs(pole) ** 2)
        return signal.lfilter([1], [1, -pole], shocks).real

    return _with_margin(draw, stats.norm())


def daily(period: int) -> Process:
    """A strict cycle: each period goes once through the quantiles of a level, with noise."""
    level = special.ndtri((np.arange(period) + 0.5) / period)
    level = np.r_[level[::2], level[1::2][::-1]]

    def draw(rng: np.random.Generator, n: int) -> np.ndarray:
        return 0.6 * level[(np.arange(n) + rng.integers(period)) % period] + rng.normal(0, 0.8, n)

    return _with_margin(draw, stats.norm())


def tail_bursts(length: int, share: float = 0.02) -> Process:
    """Exponential values, of which only the top `share` come in runs."""
    edge = -np.log(share)

    def draw(rng: np.random.Generator, n: int) -> np.ndarray:
        burst = (rng.random(n // length + 1) < share).repeat(length)[:n]
        return np.where(
            burst, edge + rng.exponential(size=n), -np.log1p(-(1 - share) * rng.random(n))
        )

    return _with_margin(draw, stats.expon())


def runs(length: int) -> Process:
    """Each exponential value comes `length` times in a row."""
    return _with_margin(
        lambda rng, n: rng.exponential(size=n // length + 1).repeat(length)[:n], stats.expon()
    )


def pareto(shape: float, phi: float) -> Process:
    return _with_margin(
        lambda rng, n: special.ndtr(_gaussian(rng, n, phi)) ** (-1 / shape), stats.pareto(shape)
    )


def counts(phi: float) -> Process:
    """Whole numbers from a geometric distribution, and so heavily tied."""
    distribution = stats.geom(0.1)

    def draw(rng: np.random.Generator, n: int) -> np.ndarray:
        return np.ceil(special.log_ndtr(_gaussian(rng, n, phi)) / np.log(0.9))

    return _with_margin(draw, distribution)


INDEPENDENT = _with_margin(lambda rng, n: rng.exponential(size=n), stats.expon())

USUAL = {
    "independent": INDEPENDENT,
    "autoregression 0.3": autoregression(0.3),
    "autoregression 0.9": autoregression(0.9),
    "autoregression 0.995": autoregression(0.995),
    "queue 0.8": queue(0.8),
    "queue 0.9": queue(0.9),
    "regimes": regimes(500),
}

HARDER = {
    "faint regimes": regimes(500, 0.001),
    "loose cycle": cycle(300),
    "strict cycle": daily(1440),
    "bursts in the tail": tail_bursts(50),
    "runs of 64": runs(64),
    "Pareto 2.5, 0.9": pareto(2.5, 0.9),
    "ties, 0.95": counts(0.95),
    "autoregression -0.9": autoregression(-0.9),
}
