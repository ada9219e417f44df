"""The two agents beside other sketches."""

import copy
import functools

import datasketches
import numpy as np
import peers
import plain
import pytest
import workloads

import ogive as og


@functools.cache
def other_streams() -> dict[str, np.ndarray]:
    if workloads.has_panel():
        return dict(workloads.panel().streams())
    return dict(workloads.hard_streams(10**6))


def feed(add, items):
    for item in items:
        add(item)


def test_whole_array(race, lognormal):
    rivals = {
        "fastdigest": (lambda: peers.digest(lognormal), None),
        "np.sort": (lambda: np.sort(lognormal), None),
        "np.sum": (lambda: np.sum(lognormal), None),
        "KLL": (lambda: peers.kll(lognormal).get_quantile(0.5), 14),
    }
    work = "IQAgent.add, whole array"
    race(work, lambda: peers.iq(lognormal).quantile(0.5), rivals, per=len(lognormal), rounds=7)


@pytest.mark.parametrize("how", ["chunks of 10,000", "one float a call"])
def test_many_calls(race, how, lognormal):
    chunked = how.startswith("chunks")
    items = peers.chunks(lognormal) if chunked else lognormal[:1_000_000].tolist()

    def kll():
        feed(datasketches.kll_doubles_sketch(200).update, items)

    race(
        f"IQAgent.add, {how}",
        lambda: feed(og.IQAgent().add, items),
        {"KLL": (kll, 10 if chunked else 1)},
        per=len(lognormal) if chunked else len(items),
        rounds=7,
    )


@pytest.mark.parametrize("name", list(other_streams()))
def test_other_streams(race, name):
    values = other_streams()[name]
    rivals = {
        "fastdigest": (lambda: peers.digest(values), 2),
        "KLL": (lambda: peers.kll(values), 2),
    }
    rounds = 7 if len(values) > 100_000 else 51
    race(f"IQAgent.add, {name}", lambda: peers.iq(values), rivals, per=len(values), rounds=rounds)


def test_quantiles(race, lognormal):
    agent, digest = peers.iq(lognormal[:1_000_000]), peers.digest(lognormal[:1_000_000])
    p = [np.linspace(0.005, 0.995, 100)] * 100
    as_lists = [array.tolist() for array in p]
    rivals = {"fastdigest": (lambda: feed(digest.quantile_vec, as_lists), 1)}
    race("IQAgent, 100 quantiles", lambda: feed(agent.quantile, p), rivals, per=100, rounds=51)


def test_merge(race, lognormal):
    halves = lognormal[:1_000_000], lognormal[-1_000_000:]
    agents, digests = [*map(peers.iq, halves)], [*map(peers.digest, halves)]
    fresh = []

    def setup():
        fresh[:] = copy.copy(agents[0]), digests[0].copy()

    rivals = {"fastdigest": (lambda: fresh[1].merge_inplace(digests[1]), 1)}
    race("IQAgent, one merge", lambda: fresh[0].merge(agents[1]), rivals, setup=setup, rounds=501)


def test_classic(race, lognormal):
    (expected,), _ = plain.in_cpp(lognormal, [0.5])
    median = race(
        "ClassicIQAgent.add",
        lambda: peers.classic(lognormal).quantile(0.5),
        {"plain C++": (lambda: plain.in_cpp(lognormal, [0.5]), 5)},
        per=len(lognormal),
    )
    assert median == pytest.approx(expected, rel=1e-9)
