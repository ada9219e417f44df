"""The two agents beside other sketches."""

import copy
import functools

import datasketches
import fastdigest
import numpy as np
import peers
import plain
import pytest
import workloads
from peers import feed

import ogive as og


@functools.cache
def other_streams() -> dict[str, np.ndarray]:
    if workloads.has_panel():
        return dict(workloads.panel().streams())
    return dict(workloads.hard_streams(10**6))


def test_whole_array(race, lognormal):
    rivals = {
        "fastdigest": (lambda: peers.digest(lognormal), None),
        "np.sort": (lambda: np.sort(lognormal), None),
        "np.sum": (lambda: np.sum(lognormal), None),
        "KLL": (lambda: peers.kll(lognormal).get_quantile(0.5), 14),
    }
    work = "IQAgent.add, whole array"
    race(work, lambda: peers.iq(lognormal).quantile(0.5), rivals, per=len(lognormal), rounds=7)


@pytest.mark.parametrize(("n", "target"), [(10_000, 5), (100_000, 7)])
def test_short_stream(race, n, target, lognormal):
    streams = lognormal[:1_000_000].reshape(-1, n)
    rivals = {"KLL": (lambda: [peers.kll(x).get_quantile(0.5) for x in streams], target)}
    work = f"IQAgent.add and a query, {n:,} values"
    race(
        work,
        lambda: [peers.iq(x).quantile(0.5) for x in streams],
        rivals,
        per=streams.size,
        rounds=11,
    )


@pytest.mark.parametrize("kind", ["real", "whole"])
def test_weights(race, kind, lognormal):
    weights = np.random.default_rng(2).uniform(1, 10, len(lognormal))
    if kind == "whole":
        weights = weights.round()

    def ours():
        agent = og.IQAgent()
        agent.add(lognormal, weights)
        return agent.quantile(0.5)

    rivals = {"KLL, without weights": (lambda: peers.kll(lognormal).get_quantile(0.5), 2)}
    race(f"IQAgent.add, {kind} weights", ours, rivals, per=len(lognormal))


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
        "fastdigest": (lambda: peers.digest(values).quantile(0.5), 2),
        "KLL": (lambda: peers.kll(values).get_quantile(0.5), 2),
    }
    rounds = 7 if len(values) > 100_000 else 51
    work = f"IQAgent.add and a query, {name}"  # without one, a short stream is only buffered
    race(work, lambda: peers.iq(values).quantile(0.5), rivals, per=len(values), rounds=rounds)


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


@pytest.mark.parametrize("n", [1000, 10_000, 100_000])
def test_merge_of_many(race, n, lognormal):
    shards = lognormal[: 100 * n].reshape(100, n)
    agents, digests = [*map(peers.iq, shards)], [*map(peers.digest, shards)]
    for digest in digests:
        digest.quantile(0.5)  # empties its buffer
    fresh = []

    def setup():  # copies, so that no round gains by what an earlier one left in a cache
        fresh[:] = map(copy.copy, agents)

    def ours():
        fresh[0].merge(*fresh[1:])
        return fresh[0].quantile(0.5)

    def in_turn():
        total = digests[0].copy()
        feed(total.merge_inplace, digests[1:])
        return total.quantile(0.5)

    rivals = {
        "fastdigest.merge_all": (lambda: fastdigest.merge_all(digests).quantile(0.5), 1.5),
        "fastdigest, in turn": (in_turn, 1.5),
    }
    race(f"IQAgent, merging 100 of {n:,} values", ours, rivals, setup=setup, rounds=21)


def test_classic(race, lognormal):
    (expected,), _ = plain.in_cpp(lognormal, [0.5])
    median = race(
        "ClassicIQAgent.add",
        lambda: peers.classic(lognormal).quantile(0.5),
        {"plain C++": (lambda: plain.in_cpp(lognormal, [0.5]), 5)},
        per=len(lognormal),
    )
    assert median == pytest.approx(expected, rel=1e-9)
