import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import ogive as og


def splits(n, **options):
    seen = []
    og.cross_validate(
        np.arange(n), list, lambda a, b: seen.append((a, list(b))) or len(b), **options
    )
    return seen


@pytest.mark.parametrize(
    ("options", "count"), [({}, 10), ({"folds": 4}, 4), ({"method": "LOO"}, 23)]
)
def test_each_row_is_tested_once_and_never_trained_on_then(options, count):
    seen = splits(23, rng=1, **options)
    assert len(seen) == count
    assert sorted(row for _, test in seen for row in test) == list(range(23))
    assert all(sorted(train + test) == list(range(23)) for train, test in seen)
    assert np.ptp([len(test) for _, test in seen]) <= 1


def test_folds_are_shuffled_by_the_seed_unless_asked_not_to():
    assert splits(20, rng=1) == splits(20, rng=1) != splits(20, rng=2)
    assert [test for _, test in splits(4, folds=2, shuffle=False)] == [[0, 1], [2, 3]]


@pytest.mark.parametrize("n", [2, 300])
def test_the_bootstrap_scores_on_the_rows_left_out(n):
    seen = splits(n, method="bootstrap", n_resamples=40, rng=1)
    assert len(seen) == 40
    assert all(
        len(train) == n and set(test) == set(range(n)) - set(train) != set() for train, test in seen
    )


def test_leave_one_out_of_a_line_has_the_known_residuals(rng):
    x, y = rng.normal(size=(2, 25))
    hat = (design := np.c_[np.ones(25), x]) @ np.linalg.pinv(design)
    expected = ((y - hat @ y) / (1 - hat.diagonal())) ** 2
    result = og.cross_validate(
        (x, y),
        lambda train: np.polyfit(*train, 1),
        lambda line, test: np.mean((np.polyval(line, test[0]) - test[1]) ** 2),
        method="loo",
        workers=2,
    )
    np.testing.assert_allclose(result.scores, expected)
    assert (result.mean, result.standard_error) == pytest.approx(
        (expected.mean(), stats.sem(expected))
    )


@pytest.mark.parametrize(
    "form", [lambda d: pd.DataFrame(d, index=[9, 7, 5, 3]), pl.DataFrame, pa.table]
)
def test_a_frame_stays_a_frame(form):
    frame = form({"name": list("abcd"), "y": [1, 2, None, 6]})

    def mean(part):
        assert type(part) is type(frame)
        return np.mean(np.asarray(part["y"]))

    result = og.cross_validate(
        frame, mean, lambda m, test: mean(test) - m, method="loo", nan_policy="omit"
    )
    assert result.scores.tolist() == [-3, -1.5, 4.5]


def test_bad_scores_and_options_are_named():
    with pytest.raises(ValueError, match="NaN on split 0"):
        og.cross_validate(range(20), len, lambda m, t: np.nan)
    with pytest.raises(TypeError, match="score's result must be one number"):
        og.cross_validate(range(20), len, lambda m, t: t)
    with pytest.raises(ValueError, match="folds must be an integer from 2 to 5"):
        og.cross_validate(range(5), len, max)
    with pytest.warns(og.OgiveWarning, match="infinite"):
        assert og.cross_validate(range(20), len, lambda m, t: -np.inf).mean == -np.inf
