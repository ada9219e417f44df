"""Streams that are given a few values a call, beside the cheapest call of the kind."""

import itertools

import numpy as np
import pytest
from peers import feed

import ogive as og

CALLS = 20_000
STREAMS = {
    "IQAgent()": og.IQAgent,
    "IQAgent(100_000)": lambda: og.IQAgent(100_000),
    "ClassicIQAgent()": og.ClassicIQAgent,
    "WindowAgent(10**6)": lambda: og.WindowAgent(10**6),
    "HeapSelect(100)": lambda: og.HeapSelect(100),
    "HeapSelect(10**6)": lambda: og.HeapSelect(10**6),
    "Moments()": og.Moments,
}
FEW = {
    "np.float64": lambda rows: list(rows[:, 0]),
    "np.float32": lambda rows: list(rows[:, 0].astype(np.float32)),
    "np.int64": lambda rows: list(rows[:, 0].astype(np.int64)),
    "a list of ten": lambda rows: rows.tolist(),
}


def started(stream, lognormal):
    stream.add(lognormal[:1_000_000])
    return stream


@pytest.mark.parametrize("few", FEW)
@pytest.mark.parametrize("name", STREAMS)
def test_add_of_a_few(race, name, few, lognormal):
    """At most three times as long as an array of ten takes, or a microsecond."""
    ours, other = (started(STREAMS[name](), lognormal) for _ in range(2))
    rows = lognormal[-10 * CALLS :].reshape(CALLS, 10)
    items, arrays = FEW[few](rows), list(rows)
    rivals = {"an array of ten": (lambda: feed(other.add, arrays), 1 / 3)}
    race(f"{name}.add, {few}", lambda: feed(ours.add, items), rivals, per=CALLS, enough=1e-6)


@pytest.mark.parametrize("length", [10_000, 1_000_000])
def test_window_add_and_query(race, length, lognormal):
    window, agent = started(og.WindowAgent(length), lognormal), started(og.IQAgent(), lognormal)
    rounds = iter(lognormal[-10_000:].reshape(5, -1).tolist())
    values = []

    def setup():
        values[:] = next(rounds)

    def watch(stream):
        for value in values:
            stream.add(value)
            stream.quantile(0.99)

    rivals = {"IQAgent": (lambda: watch(agent), 1 / 1.5)}
    work = f"WindowAgent({length:,}), add and query"
    race(work, lambda: watch(window), rivals, per=2000, setup=setup)


@pytest.mark.parametrize("panes", [100, 1000])
def test_timed_add(race, panes, lognormal):
    """Every pane is full, with 1,000 values. The target leaves a tenth for noise."""
    values = lognormal[-CALLS:].tolist()

    def adder(panes):
        window = og.WindowAgent(1000 * panes, panes=panes)
        window.add(lognormal[:1_000_000], np.arange(-1_000_000, 0))
        clock = itertools.count(0.0)
        return lambda: feed(lambda value: window.add(value, next(clock)), values)

    rivals = {"10 panes": (adder(10), 0.9)}
    race(f"WindowAgent.add with a time, {panes:,} panes", adder(panes), rivals, per=CALLS)
