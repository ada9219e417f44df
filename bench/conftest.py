"""Each benchmark is a race: ogive and its peers take turns, so that noise strikes them alike."""

import time
from collections.abc import Callable

import numpy as np
import pytest


@pytest.fixture(scope="session")
def lognormal() -> np.ndarray:
    return np.random.default_rng(1).lognormal(0, 2, 10_000_000)


@pytest.fixture
def race(benchmark) -> Callable:
    """Time `ours`, and each peer just before it in every round. Gives what `ours` returned.

    `peers` maps a name to a callable and how many times as fast ogive should be, or None. `per` is
    the number of values or calls in a round, and `setup` runs untimed before each round. A time of
    at most `enough` seconds for each meets the targets whatever the peers take.
    """

    def run(work, ours, peers, *, per=1, rounds=5, setup=lambda: None, enough=0.0):
        times = {name: [] for name in peers}

        def time_peers():
            setup()
            for name, (peer, _) in peers.items():
                start = time.perf_counter()
                peer()
                times[name].append(time.perf_counter() - start)

        benchmark.group = work
        targets = {name: target for name, (_, target) in peers.items()}
        benchmark.extra_info.update(per=per, enough=enough, peers=times, targets=targets)
        return benchmark.pedantic(ours, setup=time_peers, rounds=rounds)

    return run
