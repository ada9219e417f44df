"""IQAgent against NumPy while it is exact, and on inputs that other libraries get wrong."""

import numpy as np
import pytest
from support import GRID, KNOWN_FAULTS, METHODS, MINUTES, filled, never_decreases, require_numpy_s
from workloads import PATTERNS, merged

import ogive as og


@pytest.mark.parametrize("method", METHODS)
def test_every_method_agrees_with_numpy(method, rng):
    require_numpy_s(method)
    p = np.r_[np.arange(65) / 64, rng.random(50)]  # products that floating point gets right
    for n, distinct in (1, 1), (2, 2), (7, 4), (64, 64), (1000, 1000), (50_001, 1000):
        x = rng.permutation(np.resize(rng.normal(size=distinct), n))
        agent = filled(x)
        q = agent.quantile(p, method=method)
        np.testing.assert_allclose(q, np.quantile(x, p, method=method), rtol=0, atol=1e-12)
        np.testing.assert_array_equal(agent.bounds(p, method=method), [q, q])


def test_methods_go_by_r_s_number_and_in_any_case():
    agent = filled(MINUTES)
    for number, name in enumerate(METHODS[:9], 1):
        by_name = agent.quantile(GRID, method=name.upper())
        np.testing.assert_array_equal(agent.quantile(GRID, method=number), by_name)


@pytest.mark.kernels
@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_length_is_sorted_right(pattern, rng):
    for n in range(1, 1024):
        x = PATTERNS[pattern](rng, n)
        p = (np.arange(n) + 0.5) / n
        weighted = og.IQAgent(1024)
        weighted.add(x, weights=0.1)
        assert np.array_equal(filled(x, size=1024).cdfinv(p), np.sort(x))
        assert np.array_equal(weighted.cdfinv(p), np.sort(x))


@pytest.mark.kernels
@pytest.mark.parametrize("size", [4, 5, 100, 1000, 70_000])
def test_it_stays_exact_up_to_size_distinct_values(size, rng):
    atoms = rng.standard_cauchy(size) ** 3
    late = np.r_[rng.choice(atoms[: size // 2], 10 * size + 600), np.resize(atoms, 10 * size + 600)]
    halves = merged([filled(part, size=size) for part in np.array_split(late, 2)], tree=False)
    ordered = np.sort(late)
    for agent in filled(late, size=size), halves:
        exact = np.searchsorted(ordered, atoms, "right") / len(late)
        np.testing.assert_array_equal(agent.cdf(atoms), exact)
        np.testing.assert_array_equal(*agent.bounds(GRID))


@pytest.mark.parametrize("size", [4, 100, 1000])
def test_it_is_exact_on_twice_size_values(size, rng):
    x = rng.lognormal(size=2 * size)
    assert filled(x, size=size).quantile(GRID) == pytest.approx(np.quantile(x, GRID), 1e-14)


def test_worked_values():
    agent = filled(MINUTES)
    assert agent.quantile([0, 0.2, 0.4, 0.6, 0.8, 1]).tolist() == [21, 31, 36, 41, 46, 62]
    assert agent.quantile([0.048, 0.1]) == pytest.approx([26.4, 30])


@pytest.mark.parametrize(("values", "p", "method", "expected"), KNOWN_FAULTS)
def test_known_faults_of_other_libraries(values, p, method, expected):
    assert filled(values).quantile(p, method=method) == expected


@pytest.mark.parametrize("method", METHODS)
def test_a_constant_stays_that_constant(method):
    assert set(filled(np.full(10_000, 0.1)).quantile(GRID, method=method)) == {0.1}


def test_squares_never_decrease():
    assert never_decreases(filled(np.arange(10_000) ** 2).quantile(np.linspace(0, 1, 200_001)))


def test_die_rolls_give_whole_numbers(rng):
    assert set(filled(rng.integers(1, 7, 100_000)).cdfinv(GRID)) == {1, 2, 3, 4, 5, 6}


def test_an_outlier_does_not_drag_its_neighbours(rng):
    x = rng.permutation(np.r_[rng.normal(size=100_000), 1e12])
    assert filled(x).quantile(0.9999) == pytest.approx(np.quantile(x, 0.9999), abs=0.03)
    x = rng.permutation(np.r_[-np.inf, np.arange(3000)])
    assert filled(x).quantile(0.5) == pytest.approx(1499, abs=1)


def test_merged_shards_and_self_merges():
    shards = [filled(part) for part in np.split(np.arange(1, 41), 4)]
    assert merged(shards, tree=False).quantile(0.5) == 20.5
    agent = filled(range(1, 101))
    for _ in range(26):
        agent.merge(agent)
    assert (agent.count, agent.quantile(0.5)) == (6_710_886_400, 50.5)


def test_expected_shortfall_is_the_mean_of_the_quantile_function():
    agent = filled([1, 2, 2, 2, 10])
    assert agent.expected_shortfall([0, 0.5, 0.8, 1]) == pytest.approx([3.4, 5.2, 10, 10])
    assert filled([1, np.inf]).expected_shortfall(0.1) == np.inf
    assert filled([-np.inf, 1, 3]).expected_shortfall([0.1, 1 / 3]) == pytest.approx([-np.inf, 2])
    assert filled([1.7e308, 1.5e308] * 9).expected_shortfall(0) == pytest.approx(1.6e308)
    with pytest.warns(og.OgiveWarning, match="undefined"):
        assert np.isnan(filled([-np.inf, np.inf]).expected_shortfall(0))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: og.IQAgent(3), ValueError, "size must be an integer from 4 to 10000000, got 3"),
        (lambda: og.IQAgent(10**30), ValueError, "size must be"),
        (lambda: og.IQAgent(10.0), TypeError, "size must be"),
        (lambda: filled(1).quantile(0.5, method="best"), ValueError, "method .*'hazen'.*'best'"),
        (lambda: filled(1).bounds(0.5, method=10), ValueError, "method .*1 to 9, got 10"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
