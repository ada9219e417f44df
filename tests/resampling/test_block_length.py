import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from support import covers, holds_level

import ogive as og
from ogive._resampling.block_length import best_length

S = og.stats


def series(n, ar=(), ma=(), seed=1):
    noise = np.random.default_rng(seed).standard_normal(n)
    return signal.lfilter([1, *ma], [1, *np.negative(ar)], noise)


def auto(data, statistic=np.mean, **options):
    defaults = {"block_size": "auto", "n_resamples": 199, "method": "normal", "rng": 1}
    return og.bootstrap(data, statistic, **defaults | options)


# By optimal_block_length of arch 9.0.0.
@pytest.mark.parametrize(
    ("x", "stationary", "circular"),
    [
        (series(1000), 1.114142, 1.275374),
        (series(5000, [0.3]), 12.857497, 14.71816),
        (series(20_000, [0.9]), 125.892581, 144.11103),
        (series(3000, [-0.5]), 21.219127, 24.289837),
        (series(2000, ma=[0.8, 0.6]), 11.179014, 12.796777),
        (series(10_000, [0.5, 0.3]), 62.431719, 71.466478),
    ],
)
def test_lengths_agree_with_arch(x, stationary, circular):
    for block, expected in ("stationary", stationary), ("circular", circular):
        assert best_length(x - x.mean(), block).rows == pytest.approx(expected, rel=1e-6)
        assert auto(x, block=block).block_size == math.ceil(expected)


def test_long_dependence_is_not_cut_short():
    phi, n = 0.997, 400_000  # the best length exceeds 3 sqrt(n)
    best = (6 * n * (phi / (1 - phi**2)) ** 2) ** (1 / 3)
    assert auto(series(n, [phi]), n_resamples=9).block_size == pytest.approx(best, rel=0.3)


def test_the_length_shown_is_the_one_used_in_any_units():
    x = series(5000, [0.3])
    result = auto(x, block_size="AUTO")
    assert result.confidence_interval == auto(x, block_size=15).confidence_interval
    assert "block_size=15" in repr(pickle.loads(pickle.dumps(result)).interval("bca"))
    assert [auto(y, np.median).block_size for y in (x * 1e300, x * 1e-300, x + 1e6)] == [15] * 3


def test_the_most_dependent_column_decides_and_independent_samples_choose_apart():
    quick, slow = series(10_000, seed=2), series(10_000, [0.5, 0.3])
    assert auto((quick, slow + 99), S.Ratio()).block_size >= 72
    frame = pd.DataFrame({"name": "a", "quick": quick, "slow": slow})
    assert auto(frame, lambda d: d.slow.mean(), n_resamples=9).block_size >= 72
    first, second = auto((quick, slow), S.Difference(S.Mean())).block_size
    assert (first < 6, second) == (True, 72)


@pytest.mark.parametrize("statistic", [np.std, S.Quantile(0.95), lambda x: x.std()])
def test_dependence_of_the_tails_alone_counts(statistic):
    x = series(20_000) * np.exp(series(20_000, [0.95], seed=2) / 8)
    assert auto(x, statistic).block_size > 40 > 10 > auto(x).block_size


def test_the_levels_of_strata_are_no_dependence():
    strata = np.arange(4000) // 1000
    assert auto(series(4000) + 10 * strata, strata=strata).block_size < 6


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
@pytest.mark.parametrize("statistic", [np.mean, np.median])
def test_intervals_cover_where_those_of_rows_do_not(statistic):
    samples = [series(3000, [0.7], seed=seed) for seed in range(200)]
    assert holds_level([covers(auto(x, statistic), 0) for x in samples])
    assert not holds_level([covers(auto(x, statistic, block_size=None), 0) for x in samples])


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        ([1, 2], {}, "too short to judge"),
        (series(30), {}, "too short to judge"),
        (series(1000, [0.98]), {}, r"too short for its dependence.*about \d+ times"),
        (np.arange(5000), {}, "drifts"),
        (series(20_000) + np.linspace(0, 0.3, 20_000), {}, "drifts"),
        (series(9000, [0.8]), {"strata": np.arange(9000) < 9}, "smallest stratum"),
        (series(20_000, [0.9]), {"statistic": S.Quantile(0.9995)}, "for this statistic"),
        (np.full(99, 0.1), {}, "degenerate"),
    ],
)
def test_doubts_are_warned_of(x, options, cause):
    with pytest.warns(og.OgiveWarning, match=cause):
        auto(x, **options)


def test_infinite_values_are_ordinary_to_a_quantile():
    x = series(5000, [0.3])
    assert auto(np.where(x > 3, np.inf, x), np.median).block_size == pytest.approx(15, abs=3)


def test_each_fault_is_named():
    with pytest.raises(TypeError, match="an integer or 'auto', got 'best'"):
        auto([1, 2, 3], block_size="best")
    with pytest.raises(TypeError, match="needs a numeric column"):
        auto(pd.DataFrame({"name": list("abc")}), len)
