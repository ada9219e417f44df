import types

import numpy as np
import pytest
from scipy import stats

import ogive as og
from ogive._simulation.importance_tails import WeightedBins

NORMAL, FAR, Z = stats.norm(), 1 - 1e-6, 4.753424
PLANE = stats.multivariate_normal([0, 0])


def run(target=NORMAL, proposal=None, p=FAR, **options):
    options = {"n": 5000, "rng": 0} | options
    return og.importance_quantile(target, proposal or stats.norm(Z), p, **options)


def test_the_worked_value_covers_with_the_error_of_dividing_by_n():
    proposal = stats.norm(Z)
    results = [run(proposal=proposal, n=10_000, rng=seed) for seed in range(200)]
    low, high = np.transpose([result.confidence_interval for result in results])
    errors = np.array([result.estimate for result in results]) - Z
    assert 0.91 <= np.mean((low <= Z) & (high >= Z)) <= 0.99
    assert errors @ errors / 200 < 0.006**2  # dividing by the sum of the weights gives 0.3
    assert np.mean(high - low) == pytest.approx(3.92 * errors.std(), rel=0.15)


@pytest.mark.parametrize("p", [1 - 1e-9, 1e-9, 1e-250])
def test_a_long_run_gives_the_quantile_of_all_its_draws(p):
    seen, proposal = [], stats.norm(NORMAL.ppf(p))
    result = run(NORMAL, proposal, p, n=400_000, h=lambda x: seen.append(x.copy()) or x)
    x = np.sort(np.concatenate(seen)[:400_000])[:: -1 if p > 0.5 else 1]
    tail = np.cumsum(np.exp(NORMAL.logpdf(x) - proposal.logpdf(x))) / len(x)
    assert result.estimate == x[np.searchsorted(tail, min(p, 1 - p))]
    assert result.estimate == pytest.approx(NORMAL.ppf(p), abs=0.003)


def test_equal_weights_give_the_sample_quantile():
    p = [[0.1, 0.25], [0.5, 0.9]]
    x = NORMAL.rvs(size=1000, random_state=np.random.default_rng(0))
    expected = np.sort(x)[[[99, 249], [499, 899]]]
    np.testing.assert_array_equal(run(NORMAL, NORMAL, p, n=1000).estimate, expected)


def test_the_bins_stay_few(rng):
    bins = WeightedBins(np.array([0.9]))
    for i in range(100):
        bins.add(rng.random(10_000), np.zeros(10_000), 10_000 * i)
    assert len(bins) < 30_000
    assert bins.tails(10**6, 2)[0].resolution == 0


def test_a_quantile_that_moves_into_pooled_draws_warns():
    calls = iter(range(100))

    def drifting(x):
        return x if next(calls) < 2 else 1 + 1e-9 * x

    with pytest.warns(og.OgiveWarning, match="pooled"):
        low, high = run(NORMAL, NORMAL, 0.5, n=400_000, h=drifting).confidence_interval
    assert low < 1 < high


def test_atoms_outputs_and_sides():
    atoms = run(stats.poisson(3), stats.poisson(14))
    assert (atoms.estimate, atoms.confidence_interval) == (14, (14, 14))
    proposal = stats.multivariate_normal([3.4, 3.4])
    both = run(PLANE, proposal, [1 - 1e-5, FAR], h=lambda x: x @ [[1, 2], [1, 2]])
    expected = np.outer(NORMAL.isf([1e-5, 1e-6]), [2**0.5, 8**0.5])
    np.testing.assert_allclose(both.estimate, expected, rtol=0.01)
    two = run(confidence_level=0.9).confidence_interval
    assert run(alternative="less").confidence_interval == (-np.inf, two.high)
    assert run(alternative="greater").confidence_interval == (two.low, np.inf)
    joint = run(p=[FAR, FAR], confidence_level=0.8, simultaneous=True).confidence_interval
    np.testing.assert_array_equal(np.transpose(joint), [two, two])


def test_h_need_not_be_defined_off_the_target():
    result = run(stats.expon(), stats.norm(5, 10), h=lambda x: np.where(x > 0, x, np.nan))
    assert result.estimate == pytest.approx(np.log(1e6), rel=0.02)


def test_a_bare_density_is_trusted_where_the_draws_confirm_it():
    def density(x):
        return NORMAL.logpdf(x)

    assert run(density, stats.norm(0, 4)) == run(NORMAL, stats.norm(0, 4))
    assert run(types.SimpleNamespace(logpdf=density)) == run()
    with pytest.warns(og.OgiveWarning, match="cannot confirm"):
        run(density)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"proposal": NORMAL}, "a few weights"),
        ({"proposal": stats.expon(5)}, "short of all the draws"),
        ({"proposal": stats.expon(Z - 0.002)}, "cannot bound"),
        ({"h": abs}, "miss a part"),
        ({"proposal": stats.uniform(4, 1)}, "miss a part"),
        (
            {
                "target": PLANE,
                "proposal": stats.multivariate_normal([5, 0]),
                "h": lambda x: x.max(axis=1),
            },
            "miss a part",
        ),
        ({"target": lambda x: -x * x / 2, "proposal": stats.norm(0, 4)}, "not normalised"),
    ],
)
def test_doubts(options, cause):
    with pytest.warns(og.OgiveWarning, match=cause):
        run(**options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"p": 1}, "strictly between"),
        ({"p": []}, "one or more"),
        ({"n": 1}, "n must"),
        ({"h": np.sum}, "a number or a row"),
        ({"h": lambda x: x * np.nan}, "must be finite"),
        ({"target": stats.uniform(-50)}, "every weight is 0"),
        ({"target": stats.poisson(3)}, "both be discrete"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(ValueError, match=cause):
        run(**options)
