"""Intervals cover on dependent values, where those for i.i.d. values fail on the same runs."""

import functools

import numpy as np
import pytest
from processes import HARDER, INDEPENDENT, USUAL
from subjects import (
    ARRAYS,
    QUEUE,
    SMOOTH,
    P,
    assert_only_allowing_covers,
    each_array,
    each_stream,
    each_subject,
    facts,
    heard,
)
from support import covers, filled

import ogive as og


@each_subject
@pytest.mark.parametrize("name", ["autoregression 0.9", "queue 0.8", "runs of 64"])
def test_intervals_cover(subject, name, rng):
    process = (USUAL | HARDER)[name]
    intervals = [subject.of(process.draw(rng, 60_000)) for _ in range(80)]
    dependent = True if subject in ARRAYS.values() else None
    assert_only_allowing_covers(intervals, subject.truth(process), dependent)


def test_dependence_that_touches_only_the_tail_is_seen(rng):
    process = HARDER["bursts in the tail"]
    agents = [filled(process.draw(rng, 300_000)) for _ in range(60)]
    intervals = [functools.partial(agent.interval, 0.99) for agent in agents]
    assert_only_allowing_covers(intervals, process.quantile(0.99))


@each_stream
@pytest.mark.parametrize("name", ["autoregression 0.995", "queue 0.9", "regimes"])
def test_a_short_run_covers_or_warns(subject, name, rng):
    process = USUAL[name]
    intervals = [subject.of(process.draw(rng, 10_000)) for _ in range(80)]
    truth = subject.truth(process)
    assert np.mean([covers(r, truth) or bool(text) for r, text in map(heard, intervals)]) >= 0.86
    assert np.mean([covers(one(dependent=False), truth) for one in intervals]) <= 0.5


@each_subject
def test_the_effective_size_is_that_of_theory(subject, rng):
    """A value that comes k times in a row counts once."""
    draws = (rng.normal(size=2000).repeat(25) for _ in range(21))
    results = [heard(subject.of(x), dependent=True)[0] for x in draws]
    assert np.median([r.effective_sample_size for r in results]) == pytest.approx(2000, rel=0.2)


def quiet_and_unchanged(subject, draw, runs):
    intervals = (subject.of(draw()) for _ in range(runs))
    outcomes = [(*heard(one), one(dependent=False)) for one in intervals]
    return np.mean([not text and facts(got) == facts(plain) for got, text, plain in outcomes])


@each_stream
@pytest.mark.parametrize("n", [500, 3000, 40_000])
def test_an_independent_stream_keeps_the_independent_interval(subject, n, rng):
    assert quiet_and_unchanged(subject, lambda: INDEPENDENT.draw(rng, n), 100) >= 0.85


@each_array
@pytest.mark.parametrize("n", [100, 5000])
def test_an_independent_array_is_quiet(subject, n, rng):
    assert quiet_and_unchanged(subject, lambda: INDEPENDENT.draw(rng, n), 300) >= 0.98


@each_stream
def test_shuffling_removes_the_dependence(subject, rng):
    x = QUEUE.draw(rng, 20_000)
    assert heard(subject.of(x))[0].method == "batch"
    assert quiet_and_unchanged(subject, lambda: rng.permutation(x), 60) >= 0.85


@pytest.mark.parametrize("kind", [og.IQAgent, og.Moments])
def test_ten_merged_parts_cover(kind, rng):
    intervals = []
    for _ in range(80):
        total = kind()
        for part in np.array_split(QUEUE.draw(rng, 70_003), 10):
            total.merge(filled(part, kind))
        intervals.append(functools.partial(total.interval, *[P] * (kind is og.IQAgent)))
    assert_only_allowing_covers(intervals, QUEUE.mean if kind is og.Moments else QUEUE.quantile(P))


def test_merged_windows_of_time_cover(rng):
    intervals, times = [], np.linspace(0, 100, 25_000)
    for _ in range(60):
        first, second = og.WindowAgent(60), og.WindowAgent(60)
        for window in first, second:
            window.add(SMOOTH.draw(rng, times.size), times=times)
        first.merge(second)
        intervals.append(functools.partial(first.interval, P))
    assert_only_allowing_covers(intervals, SMOOTH.quantile(P))


def test_a_window_forgets_dependence_with_the_values(rng):
    methods = []
    for _ in range(20):
        window = filled(SMOOTH.draw(rng, 30_000), og.WindowAgent, length=20_000)
        assert heard(window.interval, P)[0].method == "batch"
        window.add(rng.normal(size=23_000))
        methods.append(heard(window.interval, P)[0].method)
    assert methods.count("order") >= 16


def test_each_key_of_a_group_has_the_record_of_its_own_values(rng):
    keys = rng.integers(2, size=60_000)
    x = rng.normal(size=keys.size)
    x[keys == 1] = SMOOTH.draw(rng, keys.sum())
    group = og.AgentGroup()
    group.add(x, keys)
    for again in group, og.AgentGroup.from_bytes(group.to_bytes()):
        for key in 0, 1:
            assert facts(again[key].interval(P)) == facts(filled(x[keys == key]).interval(P))
        assert [again[key].interval(P).method for key in (0, 1)] == ["order", "batch"]


def test_merged_groups_cover(rng):
    total = og.AgentGroup()
    for rows in np.split(np.transpose([SMOOTH.draw(rng, 20_000) for _ in range(80)]), 10):
        total.merge(filled(rows, og.AgentGroup))
    intervals = [functools.partial(agent.interval, P) for agent in total.values()]
    assert_only_allowing_covers(intervals, SMOOTH.quantile(P))


def test_dask_keeps_the_record(rng):
    da = pytest.importorskip("dask.array")
    arrays = (da.from_array(SMOOTH.draw(rng, 40_000), 4000, name=False) for _ in range(60))
    agents = [og.dask.agent(x, split_every=3, scheduler="synchronous") for x in arrays]
    intervals = [functools.partial(agent.interval, P) for agent in agents]
    assert_only_allowing_covers(intervals, SMOOTH.quantile(P))
