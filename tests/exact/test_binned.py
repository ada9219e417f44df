import copy
import pickle

import numpy as np
import pytest
from scipy import stats
from support import GRID, LARGEST, MINUTES, never_decreases

import ogive as og

EDGES = [20, 30, 40, 50, 60, 70]
both_ways = pytest.mark.parametrize("interpolation", ["linear", "logit"])


def test_worked_values():
    linear = og.Binned.from_data(MINUTES, EDGES)
    assert linear.quantile([0.25, 0.5, 0.75]) == pytest.approx([32.5, 38.043478, 45.892857])
    assert linear.quantile([0, 0.001, 0.999, 1]).tolist() == [21, 21, 62, 62]
    assert linear.sf(30) == pytest.approx(0.862745)
    logit = og.Binned.from_data(MINUTES, EDGES, interpolation="Logit")
    assert logit.cdf(35) == pytest.approx(0.322829, abs=1e-6)
    assert logit.quantile(0.5) == pytest.approx(38.375023)
    assert (logit.cdf(25), logit.quantile(0.97)) == (linear.cdf(25), linear.quantile(0.97))


def test_the_table():
    binned = og.Binned.from_data(MINUTES, EDGES)
    binned.table()["count"][:] = 0
    counts = np.array([7, 23, 14, 5, 2])
    expected = {
        "low": EDGES[:-1],
        "high": EDGES[1:],
        "center": [25, 35, 45, 55, 65],
        "count": counts,
        "share": counts / 51,
        "cdf": counts.cumsum() / 51,
        "upper_share": np.array([51, 44, 21, 7, 2]) / 51,
    }
    assert list(binned.table()) == list(expected)
    for name, column in binned.table().items():
        np.testing.assert_allclose(column, expected[name])


def test_linear_bins_agree_with_scipy(rng):
    edges, counts = np.sort(rng.normal(size=30)), rng.random(29)
    binned, law = og.Binned(edges, counts), stats.rv_histogram((counts, edges), density=False)
    x = np.linspace(-4, 4, 500)
    np.testing.assert_allclose(binned.quantile(GRID), law.ppf(GRID), atol=1e-12)
    np.testing.assert_allclose(binned.cdf(x), law.cdf(x), atol=1e-14)
    np.testing.assert_allclose(binned.sf(x), law.sf(x), atol=1e-14)


def test_logit_bins_recover_a_logistic_law():
    edges = np.arange(-30, 31, 3)
    counts = np.diff(np.r_[0, stats.logistic.cdf(edges[1:-1]), 1])
    binned = og.Binned(edges, counts, interpolation="logit")
    np.testing.assert_allclose(
        binned.quantile(GRID[1:-1]), stats.logistic.ppf(GRID[1:-1]), atol=1e-9
    )
    np.testing.assert_allclose(binned.sf([-4, 1, 14]), stats.logistic.sf([-4, 1, 14]), rtol=1e-8)


@both_ways
@pytest.mark.parametrize("scale", [1, 1e-310, LARGEST])
def test_order_and_inverse_hold_with_empty_bins_at_any_scale(interpolation, scale, rng):
    edges = np.array([-1, -0.99, -0.95, -0.9, 0.5, 0.6, 0.8, 0.9, 1]) * scale
    counts = np.array([0, 0.2, 0, 1, 0.9, 0, 0.3, 0]) * scale
    binned = og.Binned(edges, counts, interpolation=interpolation)
    q = binned.quantile(GRID)
    assert never_decreases(q)
    assert (q[0], q[-1]) == (edges[1], edges[-2])
    np.testing.assert_allclose(binned.cdf(q), GRID, atol=1e-9)
    np.testing.assert_allclose(binned.sf(q), 1 - GRID, atol=1e-9)


def test_a_quantile_on_an_edge_stays_in_the_lower_bin():
    assert og.Binned([0, 1, 2, 3], [7, 0, 18]).quantile(0.28) == 1


def test_bins_are_closed_on_the_right():
    binned = og.Binned.from_data(iter([0, 1, 1, 2, np.nan]), [0, 1, 2], nan_policy="omit")
    assert binned.table()["count"].tolist() == [3, 1]
    np.testing.assert_array_equal(binned.cdf([-np.inf, 1, np.inf, np.nan]), [0, 0.75, 1, np.nan])
    assert type(binned.cdf(1)) is type(binned.sf(1)) is type(binned.quantile(0.5)) is float


@both_ways
def test_samples_follow_the_cdf(interpolation):
    binned = og.Binned(EDGES, [7, 23, 14, 5, 2], interpolation=interpolation)
    other = og.Binned(EDGES, [9, 21, 14, 5, 2])
    draws = binned.sample(20_000, rng=1)
    assert stats.kstest(draws, binned.cdf).pvalue > 0.01 > stats.kstest(draws, other.cdf).pvalue


def test_it_pickles_copies_and_owns_its_arrays():
    edges = np.array(EDGES, float)
    binned = og.Binned.from_data(MINUTES, edges, interpolation="logit")
    edges[:] = 0
    for twin in copy.deepcopy(binned), pickle.loads(pickle.dumps(binned)):
        np.testing.assert_array_equal(twin.quantile(GRID), binned.quantile(GRID))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: og.Binned([0, 0, 1], [1, 1]), "edges must be .*strictly increasing"),
        (lambda: og.Binned([-np.inf, np.inf], [1]), "edges must be .*finite"),
        (lambda: og.Binned([0], []), "edges must be two or more"),
        (lambda: og.Binned([0, 1], [1, 1]), "counts must have one entry for each of 1 bins"),
        (lambda: og.Binned([0, 1, 2], [1, -1]), "counts must be finite and not negative, got -1"),
        (lambda: og.Binned([0, 1], [np.nan]), "counts must be finite"),
        (lambda: og.Binned([0, 1], [0]), "no data"),
        (lambda: og.Binned([0, 1, 2], [1, 1], minimum=1.5), "minimum must be from 0.0 to 1.0"),
        (lambda: og.Binned([0, 1], [2], minimum=0.6, maximum=0.5), "maximum must be from 0.6"),
        (lambda: og.Binned([0, 1], [1], interpolation="spline"), "interpolation must be"),
        (lambda: og.Binned([0, 1], [1]).quantile(50), "p must be between 0 and 1"),
        (lambda: og.Binned.from_data([0.5, 7], [0, 1]), "a must lie within the edges.*got 7"),
        (lambda: og.Binned.from_data([np.nan], [0, 1]), 'nan_policy="omit"'),
        (lambda: og.Binned.from_data([], [0, 1]), "no data"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("interpolation", ["linear", "logit"])
def test_an_open_bin_changes_no_answer_outside_it(interpolation):
    edges, counts = [0, 0.1, 0.5, 2], [5, 45, 40, 5, 5]
    closed = og.Binned([-9, *edges, 9], counts, interpolation=interpolation)
    opened = og.Binned([-np.inf, *edges, np.inf], counts, interpolation=interpolation)
    opened = pickle.loads(pickle.dumps(opened))
    p, x = [0.05, 0.3, 0.7, 0.95], [-np.inf, 0, 0.3, 2, np.inf, np.nan]
    np.testing.assert_equal(opened.quantile(p), closed.quantile(p))
    np.testing.assert_equal((opened.cdf(x), opened.sf(x)), (closed.cdf(x), closed.sf(x)))
    for call, at, bound, remedy in [
        (opened.quantile, 0.01, 0, "minimum"),
        (opened.quantile, 1, 2, "maximum"),
        (opened.cdf, -1, 0.05, "minimum"),
        (opened.sf, 3, 0.05, "maximum"),
    ]:
        with pytest.warns(og.OgiveWarning, match=f"open bin.*{remedy}="):
            assert call(at) == pytest.approx(bound)


def test_a_prometheus_histogram():
    histogram = [0, 0.1, 0.5, np.inf], [50, 40, 10]
    assert og.Binned(*histogram).quantile(0.7) == pytest.approx(0.3)
    with pytest.warns(og.OgiveWarning, match="open bin"):
        assert og.Binned(*histogram).quantile(0.95) == 0.5
    assert og.Binned(*histogram, maximum=1.5).quantile(0.95) == pytest.approx(1)
    assert og.Binned.from_data([0.05, 1.5], histogram[0]).quantile(0.75) == 1
