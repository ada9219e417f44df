"""A group's table has a shortcut for the intervals of keys with few values."""

import numpy as np
import pytest
from support import filled

import ogive as og
from ogive._estimates.dependence import Dependence
from ogive._estimates.level import Level


@pytest.mark.parametrize("how", Dependence)
def test_short_runs_get_their_agents_own_intervals(how, rng):
    runs = {}
    for key, n in enumerate([*range(1, 60), 998, 999, 1000, *rng.integers(20, 1000, 900)]):
        x = np.convolve(rng.normal(size=n + 1), [1, rng.uniform(0, 0.6)], "valid")
        runs[key] = [x, x.round(), x.round(1), np.sort(x), np.where(x > 2, np.inf, x)][key % 5]
    (group := og.AgentGroup()).add(runs)
    p, level = np.array([0.01, 0.25, 0.5, 0.9]), Level(0.9, "two-sided", False)
    table = group._table(p, 0, level, how)
    for key, x in runs.items():
        expected = filled(x)._intervals(p, level, len(p), how)
        np.testing.assert_array_equal(table.intervals_of(key)[1:], expected[1:])
    assert (
        how in (Dependence.IGNORE, Dependence.ASSUME)
        or 0.05 < np.mean(table.intervals.caveat > 0) < 0.9
    )
