"""Each warning about the order of the values comes when it should, and its advice works."""

import re

import numpy as np
import pytest
from processes import USUAL
from subjects import SMOOTH, each_array, each_stream, each_subject, facts, heard
from support import covers, filled

import ogive as og

SLOW = USUAL["autoregression 0.995"]


def advised_length(text):
    found = re.search(r"too short.*about ([\d,.]+) times as long, to ([\d,]+) values", text)
    return found and int(found[2].replace(",", ""))


@each_subject
def test_following_the_advice_on_length_works(subject, rng):
    texts = [heard(subject.of(SLOW.draw(rng, 8000)), dependent=True)[1] for _ in range(40)]
    lengths = [n for n in map(advised_length, texts) if n]
    assert len(lengths) >= 30
    assert min(lengths) > 8000
    assert np.median(lengths) < 300_000
    longer = [heard(subject.of(SLOW.draw(rng, n)), dependent=True) for n in lengths]
    assert np.mean([not text for _, text in longer]) >= 0.6
    assert np.mean([covers(result, subject.truth(SLOW)) for result, _ in longer]) >= 0.85


def test_the_warning_names_the_quantile_that_needs_most(rng):
    agent = filled(SMOOTH.draw(rng, 20_000))
    assert agent.interval(0.5).method == "batch"
    with pytest.warns(og.OgiveWarning, match=r"too short for the 0\.999 quantile: its 20,000") as w:
        agent.interval([0.5, 0.999, 0.995])
    assert [warning.filename for warning in w] == [__file__]


@each_subject
@pytest.mark.parametrize("shape", ["trend", "step", "warm-up"])
def test_a_drift_warns(subject, shape, rng):
    t = np.linspace(0, 1, 30_000)
    level = {"trend": t, "step": t > 0.5, "warm-up": 3 * np.exp(-10 * t)}[shape]
    interval = subject.of(level + rng.normal(size=t.size))
    with pytest.warns(og.OgiveWarning, match="drifts and has no steady state"):
        interval(dependent=True)
    assert interval(dependent=False).method == subject.independent_method


@each_stream
def test_a_drift_warns_by_default(subject, rng):
    with pytest.warns(og.OgiveWarning, match="drifts.*dependent=False"):
        subject.of(np.linspace(0, 1, 30_000) + rng.normal(size=30_000))()


def in_both_orders(rng, n):
    x = np.sort(rng.normal(size=n))
    return x, x[::-1], x.round(1)


@each_stream
@pytest.mark.parametrize("n", [1000, 50_000])
def test_a_long_sorted_stream_warns_and_keeps_the_independent_interval(subject, n, rng):
    for interval in map(subject.of, in_both_orders(rng, n)):
        with pytest.warns(og.OgiveWarning, match="sorted.*trend.*means nothing.*dependent=False"):
            result = interval()
        assert facts(result) == facts(interval(dependent=False))


@each_stream
def test_a_short_sorted_stream_is_quiet(subject, rng):
    for interval in map(subject.of, in_both_orders(rng, 999)):
        assert facts(interval()) == facts(interval(dependent=False))


@each_array
@pytest.mark.parametrize("n", [100, 1000, 50_000])
def test_a_sorted_array_never_warns(subject, n, rng):
    for interval in map(subject.of, in_both_orders(rng, n)):
        assert facts(interval()) == facts(interval(dependent=False))


def test_a_sorted_column_does_not_hide_the_dependence_of_another(rng):
    rows = np.column_stack([np.arange(5000), SMOOTH.draw(rng, 5000)])
    with pytest.warns(og.OgiveWarning, match="dependent=True"):
        og.mean_ci(rows)


@each_stream
def test_a_stream_of_under_1000_values_warns_as_an_array_does(subject, rng):
    x = SMOOTH.draw(rng, 1000)
    interval = subject.of(x[:999])
    with pytest.warns(og.OgiveWarning, match="serial dependence.*dependent=True"):
        result = interval()
    assert facts(result) == facts(interval(dependent=False))
    assert heard(subject.of(x))[0].method == "batch"


@pytest.mark.parametrize("n", [3, 16, 49])
def test_too_few_values_cannot_be_taken_as_dependent(n, rng):
    with pytest.warns(og.OgiveWarning, match="too little is known of the order"):
        og.mean_ci(rng.normal(size=n), dependent=True)
