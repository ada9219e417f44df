import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import covers, holds_level
from twins import TWINS, data_for

import ogive as og

S = og.stats
few_are_enough = pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")


def boot(data, statistic, clusters, **options):
    return og.bootstrap(
        data, statistic, clusters=clusters, **{"n_resamples": 999, "rng": 1} | options
    )


def clustered(rng, count=80):
    """Standard normal values in shuffled clusters of 4 to 12, correlated by 0.64 within one."""
    labels = rng.permutation(np.arange(count).repeat(rng.integers(4, 13, count)))
    return 0.8 * rng.normal(size=count)[labels] + 0.6 * rng.normal(size=len(labels)), labels


def test_the_standard_error_of_a_mean_is_the_cluster_robust_one(rng):
    x, labels = clustered(rng, 400)
    sandwich = np.linalg.norm(np.bincount(labels, x - x.mean())) / len(x)
    result = boot(x, np.mean, labels, n_resamples=50_000)
    assert result.standard_error == pytest.approx(sandwich, rel=0.01)
    assert (result.estimate, result.n) == (pytest.approx(x.mean()), len(x))


@few_are_enough
@pytest.mark.parametrize("stratified", [False, True])
def test_a_resample_is_whole_clusters_drawn_uniformly(stratified):
    labels = np.array([7, 3, 3, 9, 7, 3, 5, 9])
    strata = labels % 4 if stratified else None
    options = {"strata": strata, "method": "normal", "n_resamples": 4000}
    result = boot(np.arange(8), lambda rows: np.bincount(rows, minlength=8), labels, **options)
    copies = result.bootstrap_distribution
    np.testing.assert_array_equal(copies[[4, 2, 5, 7]], copies[[0, 1, 1, 3]])
    assert set(copies[[0, 1, 3, 6]].sum(axis=0)) == {4}
    assert (set(copies[[0, 1]].sum(axis=0)) == {2}) == stratified
    assert copies.mean(axis=1) == pytest.approx(1, abs=0.05)


@few_are_enough
@pytest.mark.parametrize("stratified", [False, True])
@pytest.mark.parametrize("name", TWINS)
def test_native_statistics_agree_with_their_twins(name, stratified, rng):
    native, twin, kind = TWINS[name]
    data, paired = data_for(kind, rng, 150)
    labels = tuple(rng.integers(30, size=len(x)) for x in data)
    strata = tuple(some % 3 if stratified else None for some in labels)
    if paired:
        labels, strata = labels[0], strata[0]
    options = {"paired": paired, "strata": strata, "n_resamples": 99}
    ours, plain = (boot(data, statistic, labels, **options) for statistic in (native, twin))
    close = {"rtol": 1e-8, "atol": 1e-10}
    np.testing.assert_allclose(ours.bootstrap_distribution, plain.bootstrap_distribution, **close)
    np.testing.assert_allclose(ours.acceleration, plain.acceleration, **close)
    assert boot(data, native, labels, workers=3, **options) == ours


@few_are_enough
def test_the_length_of_a_resample_matches_its_ranks_with_many_clusters():
    labels = np.arange(40_000).repeat(np.arange(40_000) % 3 + 1)
    result = boot(labels, S.Quantile([0, 0.5, 1]), labels, n_resamples=50, method="normal")
    assert abs(result.bootstrap_distribution.T - [0, 2e4, 4e4]).max() < 500


@few_are_enough
@pytest.mark.parametrize("statistic", [np.mean, np.median, lambda x: x.std()])
def test_the_acceleration_deletes_clusters(statistic, rng):
    x, labels = clustered(rng)
    left_out = np.array([statistic(x[labels != label]) for label in range(80)])
    u = left_out.mean() - left_out
    expected = (u**3).sum() / (6 * (u**2).sum() ** 1.5)
    assert boot(x, statistic, labels, n_resamples=99).acceleration == pytest.approx(expected)
    later = pickle.loads(pickle.dumps(boot(x, statistic, labels, method="normal", n_resamples=99)))
    assert later.interval("bca") == boot(x, statistic, labels, n_resamples=99)


@few_are_enough
@pytest.mark.parametrize("stratified", [False, True])
@pytest.mark.parametrize("statistic", [np.mean, lambda x: x.mean()])
def test_the_studentized_mean_of_equal_clusters_is_that_of_their_means(statistic, stratified, rng):
    x, strata = rng.exponential(size=(24, 5)), np.arange(24) % 2 * stratified
    options = {"method": "studentized", "n_resamples": 99}
    ours = boot(x.ravel(), statistic, np.arange(120) // 5, strata=strata.repeat(5), **options)
    expected = boot(x.mean(axis=1), np.mean, None, strata=strata, **options)
    assert ours.confidence_interval == pytest.approx(expected.confidence_interval)


@few_are_enough
@pytest.mark.parametrize("statistic", [S.Quantile(0.5, 1), S.ExpectedShortfall(0.5)])
def test_repeating_each_row_in_its_cluster_does_not_narrow_a_studentized_interval(statistic, rng):
    x, options = rng.normal(size=60), {"method": "studentized", "n_resamples": 99}
    once = boot(x, statistic, np.arange(60), **options)
    repeated = boot(x.repeat(9), statistic, np.arange(60).repeat(9), **options)
    assert repeated.confidence_interval == pytest.approx(once.confidence_interval)


@few_are_enough
@pytest.mark.parametrize("statistic", [np.mean, np.median])
def test_intervals_cover_where_those_of_rows_do_not(statistic, rng):
    samples = [clustered(rng) for _ in range(200)]
    options = {"n_resamples": 299, "rng": rng}
    assert holds_level([covers(boot(x, statistic, g, **options), 0) for x, g in samples])
    assert not holds_level([covers(boot(x, statistic, None, **options), 0) for x, _ in samples])


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pd.Categorical, pl.Series, pa.array])
def test_labels_of_any_kind_give_the_same_bits(column, rng):
    x, labels = clustered(rng)
    assert boot(x, np.mean, column([f"user {i}" for i in labels])) == boot(x, np.mean, labels)


def test_a_frame_with_missing_values_and_labels_on_several_workers(rng):
    x, labels = clustered(rng)
    frame = pd.DataFrame({"x": np.where(labels == 3, np.nan, x), "user": labels.astype(str)})
    frame.loc[::9, "user"] = None
    kept = frame.dropna()
    result = boot(frame, lambda d: d.x.to_numpy().mean(), frame.user, nan_policy="omit", workers=2)
    assert result == boot(kept.x, lambda x: x.mean(), kept.user)


def test_one_of_two_samples_may_have_no_clusters(rng):
    (x, labels), y = clustered(rng), rng.normal(size=50)
    result = boot((x, y), S.Difference(S.Mean()), (labels, None), n_resamples=20_000)
    expected = np.hypot(
        boot(x, np.mean, labels, n_resamples=20_000).standard_error, y.std() / 50**0.5
    )
    assert result.standard_error == pytest.approx(expected, rel=0.02)


ROWS = np.arange(600)


@pytest.mark.parametrize(
    ("labels", "strata", "statistic", "cause"),
    [
        (ROWS // 60, None, np.mean, "there are 10"),
        (np.minimum(ROWS, 300), None, np.mean, "large ones outweigh"),
        (ROWS // 5, ROWS // 10, np.mean, "each stratum has only a few"),
        (ROWS // 10, None, S.TVaR(0.97), "rests on about"),
    ],
)
def test_too_few_clusters_are_warned_of(labels, strata, statistic, cause):
    with pytest.warns(og.OgiveWarning, match=cause):
        result = boot(ROWS, statistic, labels, strata=strata, method="normal")
    with pytest.warns(og.OgiveWarning, match=cause):
        result.interval("percentile")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"clusters": [1, 2]}, "one label for each of 4 rows"),
        ({"clusters": np.eye(2)}, r"got shape \(2, 2\)"),
        ({"clusters": "user"}, "clusters must be one label"),
        ({"clusters": [1, 1, 1, 1]}, "at least 2 clusters"),
        ({"clusters": [1, 1, np.nan, 2]}, "no label for row 2"),
        ({"strata": [0, 1, 0, 1]}, "within one stratum"),
        ({"block_size": "auto"}, "block_size must be None with clusters"),
        ({"data": ([1, 2, 3, 4], [4, 3, 2, 1])}, "clusters must be a tuple"),
    ],
)
def test_each_fault_is_named(options, cause):
    given = {"data": [1, 2, 3, 4], "statistic": np.mean, "clusters": [1, 1, 2, 2]} | options
    with pytest.raises((ValueError, TypeError), match=cause):
        og.bootstrap(**given)
