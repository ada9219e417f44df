"""The two agents beside other sketches."""

import copy
import ctypes
import functools
import os
import subprocess
from pathlib import Path

import datasketches
import numpy as np
import peers
import pytest
import workloads

import ogive as og


@functools.cache
def other_streams() -> dict[str, np.ndarray]:
    if workloads.has_panel():
        return dict(workloads.panel().streams())
    return dict(workloads.hard_streams(10**6))


@pytest.fixture(scope="session")
def plain_iq(tmp_path_factory):
    library = tmp_path_factory.mktemp("plain") / "plain_iq.so"
    flags = ["-std=c++17", "-O3", "-ffp-contract=off", "-shared", "-fPIC"]
    source = Path(__file__).with_name("plain_iq.cpp")
    subprocess.run([os.environ.get("CXX", "c++"), *flags, source, "-o", library], check=True)
    median = ctypes.CDLL(str(library)).plain_iq_median
    median.argtypes = ctypes.c_void_p, ctypes.c_size_t
    median.restype = ctypes.c_double
    return lambda values: median(values.ctypes.data, len(values))


def sketches(values):
    return {
        "ogive": lambda: peers.iq(values).quantile(0.5),
        "KLL": lambda: peers.kll(values).get_quantile(0.5),
        "fastdigest": lambda: peers.digest(values).quantile(0.5),
        "np.sort": lambda: np.sort(values),
        "np.sum": lambda: np.sum(values),
    }


def feed(add, items):
    for item in items:
        add(item)


@pytest.mark.parametrize("who", ["ogive", "KLL", "fastdigest", "np.sort", "np.sum"])
def test_whole_array(race, who, lognormal):
    rounds = 1 if who == "fastdigest" else 3
    work = "IQAgent.add, whole array"
    race(work, sketches(lognormal), per=len(lognormal), targets={"KLL": 10}, rounds=rounds)


@pytest.mark.parametrize("who", ["ogive", "KLL"])
@pytest.mark.parametrize("how", ["chunks of 10,000", "one float a call"])
def test_many_calls(race, how, lognormal):
    chunked = how.startswith("chunks")
    items = peers.chunks(lognormal) if chunked else lognormal[:1_000_000].tolist()
    contenders = {
        "ogive": lambda: feed(og.IQAgent().add, items),
        "KLL": lambda: feed(datasketches.kll_doubles_sketch(650).update, items),
    }
    per = len(lognormal) if chunked else len(items)
    race(f"IQAgent.add, {how}", contenders, per=per, targets={"KLL": 10 if chunked else 1})


@pytest.mark.parametrize("who", ["ogive", "KLL", "fastdigest"])
@pytest.mark.parametrize("name", list(other_streams()))
def test_other_streams(race, name):
    values = other_streams()[name]
    contenders = {
        "ogive": lambda: peers.iq(values),
        "KLL": lambda: peers.kll(values),
        "fastdigest": lambda: peers.digest(values),
    }
    rounds = 3 if len(values) > 100_000 else 30
    targets = {"KLL": 2, "fastdigest": 2}
    race(f"IQAgent.add, {name}", contenders, per=len(values), targets=targets, rounds=rounds)


@pytest.mark.parametrize("who", ["ogive", "fastdigest"])
def test_quantiles(race, lognormal):
    agent, digest = peers.iq(lognormal[:1_000_000]), peers.digest(lognormal[:1_000_000])
    p = np.linspace(0.005, 0.995, 100)
    as_list = p.tolist()
    contenders = {
        "ogive": lambda: agent.quantile(p),
        "fastdigest": lambda: digest.quantile_vec(as_list),
    }
    race("IQAgent, 100 quantiles", contenders, targets={"fastdigest": 1}, rounds=2000)


@pytest.mark.parametrize("who", ["ogive", "fastdigest"])
def test_merge(race, who, lognormal):
    make = peers.iq if who == "ogive" else peers.digest
    first, second = make(lognormal[:1_000_000]), make(lognormal[-1_000_000:])
    race(
        "IQAgent, one merge",
        {"ogive": lambda a: a.merge(second), "fastdigest": lambda a: a.merge_inplace(second)},
        setup=lambda: ((copy.copy(first),), {}),
        targets={"fastdigest": 1},
        rounds=500,
    )


@pytest.mark.parametrize("who", ["ogive", "plain C++"])
def test_classic(race, lognormal, plain_iq):
    contenders = {
        "ogive": lambda: peers.classic(lognormal).quantile(0.5),
        "plain C++": lambda: plain_iq(lognormal),
    }
    median = race("ClassicIQAgent.add", contenders, per=len(lognormal), targets={"plain C++": 5})
    assert median == pytest.approx(peers.classic(lognormal).quantile(0.5), rel=1e-9)
