"""Whatever `save` writes, `load` opens, and the object goes on as the original would."""

import datetime as dt
import decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import ogive as og

OMIT = {"nan_policy": "omit"}
HOURS = pd.date_range("2025-11-02 04:00", periods=4, freq="h", tz="UTC")
LOCAL = HOURS.tz_convert("America/New_York")
SKIPPED = dt.datetime(2025, 3, 9, 2, 30, tzinfo=ZoneInfo("America/New_York"))
KEYS = [
    *(0, False, -0.0, 1, 1.0, True, decimal.Decimal("1.00"), 0.1, decimal.Decimal("0.1")),
    *(2**53 + 1, 2.0**53, 10**40, np.inf, np.float32(0.1), np.uint64(2**64 - 1), None, np.nan),
    *("", "1", "a", "a\0", b"a", np.str_("a"), "\U0001f600", "\ud83d" + "\ude00", "\ud83d", ()),
    *(dt.date.min, dt.datetime.min, dt.datetime.max, dt.timedelta.max, dt.timedelta.min),
    *(dt.time(1), dt.time(1, fold=1), dt.time(1, tzinfo=dt.timezone.utc), np.datetime64("2025")),
    *(*HOURS, *LOCAL, *LOCAL.to_pydatetime(), *HOURS.tz_localize(None)),
    *(SKIPPED, SKIPPED.replace(fold=1), SKIPPED.astimezone(dt.timezone.utc)),
]


def values(rng, infinite=True):
    n = rng.choice([0, 1, 3, 40, 2500])
    x = rng.normal(size=n) if rng.random() < 0.5 else rng.integers(-2, 3, n).astype(float)
    x *= rng.choice([1, 1, 5e-324, 1e-160, 1e70, 1e307])
    odd = rng.choice([np.nan, -0.0, *[np.inf, -np.inf] * infinite], n)
    return np.where(rng.random(n) < rng.choice([0, 0.1, 1]), odd, x)


def weighted(agent, rng):
    x = values(rng)
    weights = rng.random(len(x)).round(1) * rng.choice([1, 10, 1e-30, 1e30])
    agent.add(x, weights if rng.random() < 0.5 else None)


def keyed(group, rng):
    x = values(rng)[:40]
    keys = [KEYS[i] for i in rng.integers(len(KEYS), size=len(x))]
    group.add(x, [(key, 1) for key in keys] if rng.random() < 0.3 else keys)


def timed(window, rng):
    x = values(rng)
    window.add(x, rng.normal(size=len(x)) * rng.choice([1, 100, 1e9]))


def dated(window, rng):
    x = values(rng)
    window.add(x, rng.integers(-(10**5), 10**5, len(x)).astype("M8[s]"))


def plain(stream, rng):
    stream.add(values(rng))


def finite(stream, rng):
    stream.add(values(rng, False))


def rows(moments, rng):
    x = values(rng, False)
    moments.add(np.c_[x, x[::-1]])


STORED = {
    "IQAgent": (lambda: og.IQAgent(12, **OMIT), weighted),
    "AgentGroup": (lambda: og.AgentGroup(12, **OMIT), keyed),
    "count window": (lambda: og.WindowAgent(100, size=12, **OMIT), plain),
    "time window": (lambda: og.WindowAgent(7.5, size=12, **OMIT), timed),
    "dated window": (lambda: og.WindowAgent(dt.timedelta(1), size=12, **OMIT), dated),
    "HeapSelect": (lambda: og.HeapSelect(5, **OMIT), plain),
    "ClassicIQAgent": (lambda: og.ClassicIQAgent(buffer_size=30, **OMIT), finite),
    "logit": (lambda: og.ClassicIQAgent(interpolation="logit", **OMIT), finite),
    "Moments": (lambda: og.Moments(**OMIT), finite),
    "Moments of rows": (lambda: og.Moments(2, **OMIT), rows),
    "LCG": (lambda: og.random.LCG(5, 1, 2**64, 2**64 - 1), lambda g, r: g.integers(r.integers(99))),
}


@pytest.mark.parametrize("name", STORED)
def test_what_is_saved_opens_and_goes_on(name):
    make, feed = STORED[name]
    for seed in range(100):
        original, loaded = make(), make()
        for step in range(4):
            for each in original, loaded:
                rng = np.random.default_rng([seed, step])
                if rng.random() < 0.3 and hasattr(each, "merge") and "window" not in name:
                    feed(other := make(), rng)
                    each.merge(other)
                else:
                    feed(each, rng)
            loaded = type(loaded).from_bytes(loaded.to_bytes())
            assert loaded.to_bytes() == original.to_bytes(), (seed, step)


@pytest.mark.parametrize("keys", [LOCAL, list(LOCAL), LOCAL.to_pydatetime()])
def test_an_hour_that_the_clocks_repeat_is_two_keys(keys, tmp_path):
    group = og.AgentGroup()
    for count in 1, 2, 3:
        group.add([1, 2, 3, 4], keys)
        group.save(tmp_path / "group")
        group = og.AgentGroup.load(tmp_path / "group")
        assert len(group) == 4
        for names in keys, HOURS:
            assert [(group[k].count, group[k].max) for k in names] == [
                (count, value) for value in (1, 2, 3, 4)
            ]


def test_a_file_that_holds_one_instant_twice_opens_merged():
    group = og.AgentGroup.load(Path(__file__).parents[1] / "fixtures/v1/group_instant_twice.ogive")
    found = {key.timestamp(): (agent.count, agent.min, agent.max) for key, agent in group.items()}
    first, second, _, last = (hour.timestamp() for hour in HOURS)
    assert found == {first: (2, 1, 10), second: (4, 2, 30), last: (2, 4, 40)}
