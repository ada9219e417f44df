"""The record of batches depends on the sequence of values alone, is small, and is saved."""

import copy
import functools
import pickle
from pathlib import Path

import numpy as np
import pytest
from subjects import QUEUE, SMOOTH, facts, heard
from support import filled, python

import ogive as og

TESTS = Path(__file__).parents[1]
KINDS = {
    "IQAgent": og.IQAgent,
    "small IQAgent": functools.partial(og.IQAgent, 50),
    "WindowAgent": functools.partial(og.WindowAgent, 70_000, panes=4),
    "Moments": og.Moments,
}
each_kind = pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)


def interval(summary, **options):
    p = () if isinstance(summary, og.Moments) else ([0.01, 0.5, 0.9, 0.999],)
    result, text = heard(summary.interval, *p, **options)
    return facts(result), text


def everything(summary):
    return summary.to_bytes(), interval(summary), interval(summary, dependent=True)


def reloaded(summary):
    return type(summary).from_bytes(summary.to_bytes())


def queried(summary):
    if summary.count > 1:
        interval(summary)
        interval(summary, dependent=True)
    return summary


BETWEEN = {
    "cut": lambda summary: summary,
    "queried": queried,
    "copied": copy.copy,
    "pickled": lambda summary: pickle.loads(pickle.dumps(summary)),
    "saved": reloaded,
}


@pytest.mark.kernels
@each_kind
@pytest.mark.parametrize("between", BETWEEN.values(), ids=BETWEEN)
def test_the_bits_depend_on_the_values_alone(make, between, rng):
    smooth = SMOOTH.draw(rng, 100_000)
    for x in smooth, QUEUE.draw(rng, 100_000), np.sort(smooth), smooth[:3000].round():
        cuts = np.r_[0, 1, 999, 1000, 1024, np.geomspace(2, x.size, 12), rng.random(8) * x.size]
        summary = make()
        for part in np.split(x, np.sort(cuts.astype(int))):
            summary.add(part)
            summary = between(summary)
        assert everything(summary) == everything(filled(x, make))


@pytest.mark.kernels
@each_kind
def test_single_values_and_single_precision_give_the_same_bits(make, rng):
    x = SMOOTH.draw(rng, 30_000).astype(np.float32)
    singly = make()
    for value in x.tolist():
        singly.add(value)
    assert everything(singly) == everything(filled(x, make))
    assert everything(singly) == everything(filled(x.astype(float), make))


@each_kind
def test_a_failed_add_leaves_the_record_as_it_was(make, rng):
    first, second = np.split(SMOOTH.draw(rng, 100_000), [12_345])
    summary = filled(first, make)
    with pytest.raises(ValueError, match="NaN"):
        summary.add(iter([second[:50_000], np.append(second, np.nan)]))
    assert everything(summary) == everything(filled(first, make))
    summary.add(second)
    assert everything(summary) == everything(filled(np.r_[first, second], make))


@pytest.mark.kernels
@pytest.mark.parametrize("kind", [og.IQAgent, og.Moments])
def test_saving_between_merges_changes_no_bit(kind, rng):
    parts = np.split(QUEUE.draw(rng, 90_000), [0, 3, 700, 1500, 30_000, 30_010, 60_000, 85_000])
    direct, saved = kind(), kind()
    for i, part in enumerate(parts):
        if i % 3 == 2:
            direct.add(part)
            saved.add(part)
        else:
            direct.merge(filled(part, kind))
            saved.merge(reloaded(filled(part, kind)))
        saved = reloaded(saved)
    assert everything(saved) == everything(direct)


DIGEST = """
import hashlib, pickle, warnings
warnings.simplefilter("ignore", og.OgiveWarning)
rng, p = np.random.default_rng(1), [0.01, 0.5, 0.9, 0.999]
x = np.convolve(rng.integers(1000, size=150_000), np.ones(40, int), "valid") / 7
x += rng.random(x.size)
digest = hashlib.sha256()
for y in x, x.astype(np.float32), x // 100, x[:900], np.sort(x):
    agent, window, moments = og.IQAgent(), og.WindowAgent(50_000), og.Moments()
    for summary in agent, window, moments:
        summary.add(y)
    agent.merge(agent.from_bytes(agent.to_bytes()))
    results = [s.interval(p, dependent=True) for s in (agent, window)]
    results += moments.interval(dependent=True), og.quantile_ci(y, p, dependent=True)
    digest.update(pickle.dumps([agent, window, moments, results]))
print(digest.hexdigest())
"""


def test_every_cpu_level_gives_the_same_intervals():
    levels = ["baseline", "avx2", "avx512"]
    runs = [python(DIGEST, OGIVE_CPU=level) for level in levels[: levels.index(og.cpu_level()) + 1]]
    assert [run.stderr for run in runs] == [""] * len(runs)
    assert len({run.stdout for run in runs}) == 1


# The bytes that the last release without a record saved for n values of `uniform`.
WITHOUT_RECORD = {
    ("IQAgent", 999): 8083,
    ("IQAgent", 100_000): 47_099,
    ("IQAgent", 3_000_000): 46_651,
    ("WindowAgent", 999): 8173,
    ("WindowAgent", 100_000): 291_401,
    ("WindowAgent", 3_000_000): 288_529,
    ("Moments", 999): 4005,
    ("Moments", 100_000): 1389,
    ("Moments", 3_000_000): 1645,
}


def uniform(n):
    return np.random.default_rng(1).random(n)


@pytest.mark.parametrize(("name", "n"), WITHOUT_RECORD)
def test_the_record_takes_at_most_8_kib_for_each_pane(name, n):
    panes = 5 if name == "WindowAgent" else 1
    saved = filled(uniform(n), KINDS[name]).to_bytes()
    assert len(saved) <= WITHOUT_RECORD[name, n] + 8192 * panes


@pytest.mark.parametrize("name", ["IQAgent", "WindowAgent"])
def test_under_1000_values_an_agent_saves_only_a_few_flags_more(name):
    assert len(filled(uniform(999), KINDS[name]).to_bytes()) <= WITHOUT_RECORD[name, 999] + 8


def test_merging_does_not_grow_the_record(rng):
    moments, first = og.Moments(), None
    for _ in range(2000):
        moments.merge(part := filled(rng.random(50), og.Moments))
        first = first or len(part.to_bytes())
    assert len(moments.to_bytes()) <= first + 8192


def version_1(name):
    path = TESTS / "fixtures" / "v1" / name
    if path.suffix == ".pickle":
        return pickle.loads(path.read_bytes())
    return (og.Moments if name == "moments.ogive" else og.IQAgent).load(path)


each_old_file = pytest.mark.parametrize(
    "name", ["iq.ogive", "iq.pickle", "iq_merged.ogive", "iq_exact.ogive", "moments.ogive"]
)


@each_old_file
def test_version_1_is_independent_under_none_and_warns_under_true(name):
    for summary in version_1(name), reloaded(version_1(name)):
        assert interval(summary) == interval(summary, dependent=False)
        assert "format version 1" in interval(summary, dependent=True)[1]


@each_old_file
def test_version_1_goes_on_and_sees_the_dependence_of_what_follows(name, rng):
    old = version_1(name)
    count, x = old.count, SMOOTH.draw(rng, 200_000)
    if name == "moments.ogive":
        x = 2 + x.reshape(2, -1).T
    saved, merged = reloaded(old), copy.copy(old)
    old.add(x)
    for part in np.array_split(x, 7):
        saved.add(part)
        saved = reloaded(saved)
    assert everything(saved) == everything(old)
    merged.merge(filled(x, og.Moments, dim=2) if x.ndim == 2 else filled(x))
    for summary in old, reloaded(merged):
        result = summary.interval() if x.ndim == 2 else summary.interval(0.5)
        assert (result.method, result.n) == ("batch", count + len(x))
        assert np.all(result.effective_sample_size < result.n / 5)


def test_a_version_1_window_and_group_go_on(rng):
    window = og.WindowAgent.load(TESTS / "fixtures" / "v1" / "window.ogive")
    assert window.interval(0.5).method == "order"
    window.add(rng.random(3))
    assert everything(reloaded(window)) == everything(window)
    group = og.AgentGroup.load(TESTS / "fixtures" / "v1" / "group.ogive")
    key = next(iter(group))
    group.add(QUEUE.draw(rng, 30_000), key)
    assert heard(reloaded(group)[key].interval, 0.5)[0].method == "batch"
