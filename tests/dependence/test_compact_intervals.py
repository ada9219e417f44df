"""A compact agent's intervals allow for dependence, and do not see it where there is none."""

import numpy as np
import pytest
from scipy import signal, stats
from subjects import heard
from support import covers, filled

import ogive as og

X = stats.norm.ppf(0.9)
QUERIES = {
    "interval": (0.9, X),
    "cdf_interval": (X, 0.9),
    "shortfall_interval": (0.9, stats.norm.pdf(X) / 0.1),
}


def autoregression(rng, phi, n):
    noise = rng.normal(size=n + 200) * np.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], noise)[200:]


def whole(x, budget):
    return filled(x).compact(budget)


def from_parts(x, budget):
    total = og.IQAgent()
    total.merge(*(whole(part, budget) for part in np.split(x, 4)))
    return total


def shares(make, budget, phi, rng, runs=60, n=40_000):
    """For each query: covered, warned, widened, and covered by the interval for i.i.d. values."""
    outcomes = []
    for _ in range(runs):
        agent = make(autoregression(rng, phi, n), budget)
        for name, (argument, truth) in QUERIES.items():
            found, text = heard(getattr(agent, name), argument)
            plain, _ = heard(getattr(agent, name), argument, dependent=False)
            widened = found.method != plain.method
            outcomes.append([covers(found, truth), bool(text), widened, covers(plain, truth)])
    return np.reshape(outcomes, (runs, len(QUERIES), -1)).mean(axis=0).T


each_way = pytest.mark.parametrize(
    ("make", "budget"), [(whole, 1000), (whole, 2000), (whole, 4000), (from_parts, 1000)]
)


@each_way
def test_intervals_cover_on_a_dependent_stream(make, budget, rng):
    covered, warned, _, covered_by_plain = shares(make, budget, 0.9, rng)
    assert covered.min() >= 0.85
    assert warned.max() <= 0.15
    assert covered_by_plain.max() <= 0.8


@each_way
def test_intervals_stay_quiet_on_an_independent_stream(make, budget, rng):
    covered, warned, widened, _ = shares(make, budget, 0, rng)
    assert covered.min() >= 0.85
    assert warned.max() <= 0.1
    assert widened.max() <= 0.25
