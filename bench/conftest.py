"""A benchmark is one contender's time at one piece of work. speed.py turns those into ratios."""

from collections.abc import Callable

import numpy as np
import pytest


@pytest.fixture(scope="session")
def lognormal() -> np.ndarray:
    return np.random.default_rng(1).lognormal(0, 2, 10_000_000)


@pytest.fixture
def race(benchmark, who: str) -> Callable:
    """Time `contenders[who]`, for a test that is parametrised by `who`.

    `targets` gives, for each peer that has one, how many times as fast ogive should be.
    """

    def run(work, contenders, *, per=1, targets=None, rounds=3, setup=None):
        benchmark.group = work
        benchmark.extra_info.update(who=who, per=per, target=(targets or {}).get(who))
        return benchmark.pedantic(contenders[who], rounds=rounds, setup=setup)

    return run
