import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import python

import ogive as og

FORKING = """
import os, signal, threading, warnings
warnings.simplefilter("ignore", DeprecationWarning)
summary, x = {make}, np.random.default_rng(0).normal(size={n})
keys = np.arange(len(x)) % 7
def work():
    while True:
        {add}
        {query}
{add}
for _ in range(2):
    threading.Thread(target=work, daemon=True).start()
for _ in range(15):
    if (child := os.fork()) == 0:
        signal.alarm(60)
        before = summary.count
        later = threading.Thread(target=lambda: {add})
        later.start(), later.join()
        {query}
        again = type(summary).from_bytes(summary.to_bytes())
        os._exit(before % len(x) != 0 or again.count != before + len(x))
    assert os.waitpid(child, 0)[1] == 0
"""


@pytest.mark.unsanitized
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    ("make", "n", "add", "query"),
    [
        ("og.IQAgent()", 20_000, "summary.add(x)", "summary.quantile(0.5)"),
        ("og.IQAgent()", 100_000, "summary.add(x)", "summary.interval(0.5, dependent=False)"),
        ("og.Moments()", 20_000, "summary.add(iter([x]))", "summary.mean"),
        ("og.HeapSelect(5000)", 20_000, "summary.add(x)", "summary.values"),
        ("og.AgentGroup()", 20_000, "summary.add(x, keys)", "summary[3].quantile(0.5)"),
    ],
)
def test_a_child_sees_each_add_whole_or_not_at_all(make, n, add, query):
    run = python(FORKING.format(make=make, n=n, add=add, query=query))
    assert run.returncode == 0, run.stderr


def test_a_group_can_be_read_while_a_writer_waits_for_one_of_its_agents():
    group, inside = og.AgentGroup(), threading.Event()
    group.add(1.0, "a")

    def values():
        inside.set()
        time.sleep(0.1)
        yield group.count + len(group.quantile(0.5)) + bool(group.to_bytes())

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(lambda: inside.wait() and group.add(9.0, "a"))
        group["a"].add(values())
        other.result()
    assert group["a"].quantile([0, 0.5, 1]).tolist() == [1, 3, 9]


def test_of_two_threads_that_wait_for_each_other_one_is_refused():
    agents, both_inside = [og.IQAgent(), og.IQAgent()], threading.Barrier(2)

    def values(other):
        both_inside.wait()
        other.add(np.ones(2))
        yield 1.0

    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(agents[i].add, values(agents[1 - i])) for i in range(2)]
        (error,) = filter(None, (call.exception() for call in calls))
    assert "each wait for an object" in str(error)
    assert sorted(agent.count for agent in agents) == [1, 2]


@pytest.mark.parametrize("known", [[], [0.0]])
def test_a_key_cannot_be_added_to_from_inside_its_own_add(known):
    group = og.AgentGroup()
    group.add(known, ["a"] * len(known))

    def values(key):
        group.add([1, 2], key)
        yield 3

    with pytest.raises(RuntimeError, match="inside its own add"):
        group.add(values("a"), "a")
    assert group.count == len(known)
    group.add(values("b"), "a")
    assert (group["a"].count, group["b"].count) == (len(known) + 1, 2)


def test_a_busy_writer_lets_others_in(rng):
    agent, x, done = og.IQAgent(), rng.normal(size=50_000), threading.Event()

    def work():
        while not done.is_set():
            agent.add(x)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(work)
        for _ in range(30):
            agent.add(np.zeros(1))
        done.set()
    assert agent.count % len(x) == 30
