import math

import numpy as np
import pytest
from scipy import stats
from support import covers, holds_level, interrupted

import ogive as og
from ogive.mcmc import gibbs, metropolis


def normal(x):
    return -x * x / 2


def replayed(draws):
    """Give the result of chains that drew just these values."""
    supply = iter(draws.ravel().tolist())
    return gibbs([lambda rng, x: next(supply)], [0], draws.shape[1], chains=len(draws), warmup=0)


def autoregression(phi, n, seed=1):
    x = np.random.default_rng(seed).standard_normal((4, n))
    for i in range(1, n):
        x[:, i] = phi * x[:, i - 1] + math.sqrt(1 - phi * phi) * x[:, i]
    return x


@pytest.mark.parametrize("phi", [-0.4, 0, 0.9])
def test_diagnostics_of_an_autoregression_are_the_known_ones(phi):
    result = replayed(autoregression(phi, 20_000))
    size = 80_000 * (1 - phi) / (1 + phi)
    assert result.effective_sample_size == pytest.approx(size, rel=0.08)
    assert result.r_hat == pytest.approx(1, abs=0.003)
    assert result.interval().standard_error == pytest.approx(size**-0.5, rel=0.05)
    assert result.autocorrelation([0, 1, 5])[:, 0] == pytest.approx([1, phi, phi**5], abs=0.02)


ARVIZ_CASES = {
    "slow": lambda: autoregression(0.8, 501),
    "tied": lambda: autoregression(-0.3, 300).round(),
    "one chain apart": lambda: autoregression(0.5, 300) + np.c_[[0, 0, 0, 1]],
    "one chain wider": lambda: np.sinh(autoregression(0.5, 300) * np.c_[[1, 1, 1, 3]]),
}


# By ArviZ 0.23.4: ess(method="bulk"), rhat(method="rank") and mcse(method="mean").
@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("slow", [219.6929, 1.0228164, 0.067561771]),
        ("tied", [2592.757, 0.99963389, 0.020603955]),
        ("one chain apart", [27.717632, 1.1101886, 0.20375412]),
        ("one chain wider", [507.14149, 1.1688082, 6.395011]),
    ],
)
@pytest.mark.filterwarnings("ignore:the chains disagree", "ignore:too few effective draws")
def test_diagnostics_agree_with_arviz(case, expected):
    result = replayed(ARVIZ_CASES[case]())
    ours = result.effective_sample_size, result.r_hat, result.interval().standard_error
    assert np.ravel(ours) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("decimals", [1, 12])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:the chains disagree")
def test_r_hat_does_not_depend_on_units_or_origin(seed, decimals):
    x = (autoregression(0.5, 300, seed) * np.c_[[1, 1, 1, 3]]).round(decimals)
    forms = x, 3 * x, 5 * x, 7 * x, x + 0.1, x - 1000, 1e300 * x
    assert len({replayed(form).r_hat.item() for form in forms}) == 1


def test_chains_that_disagree_or_never_move_are_warned_of():
    with pytest.warns(og.OgiveWarning, match="chains disagree"):
        metropolis(normal, 0.0, 500, proposal=lambda r, x: (x + r.normal() / 100, 0), rng=1)
    with pytest.warns(og.OgiveWarning, match="never moved"):
        assert metropolis(lambda x: 0 if x == 0 else -np.inf, 0, 50).acceptance_rate == 0


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_walk_tunes_itself_to_any_scale(scale):
    result = metropolis(lambda x: normal(x / scale - 30), 0, 5000, rng=1)
    assert result.acceptance_rate == pytest.approx(0.44, abs=0.07)
    assert result.effective_sample_size > 3500
    assert stats.kstest(result.draws[:, ::20].ravel() / scale - 30, "norm").pvalue > 1e-3


def test_the_walk_learns_a_covariance():
    root = np.array([[1e-4, 0, 0, 0], [99, 10, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1e4]])
    whiten = np.linalg.inv(root)
    result = metropolis(lambda x: normal(whiten @ x.ravel()).sum(), np.zeros((2, 2)), 6000, rng=1)
    assert result.draws.shape == (4, 6000, 2, 2)
    assert result.effective_sample_size.min() > 1000
    np.testing.assert_allclose(np.cov(whiten @ result.draws.reshape(-1, 4).T), np.eye(4), atol=0.12)


def test_the_walk_is_not_tuned_after_the_warm_up():
    with pytest.warns(og.OgiveWarning, match="disagree"):
        assert (
            metropolis(lambda x: normal(x / 1e4), 0, 3000, warmup=0, rng=1).acceptance_rate > 0.99
        )


def test_hastings_s_correction_is_applied():
    def run(sign):
        def proposal(rng, x):
            y = x * rng.lognormal()
            return y, sign * math.log(y / x)

        return metropolis(lambda x: 3 * math.log(x) - x, 1.0, 5000, proposal=proposal, rng=1)

    assert covers(run(1).interval(), 4)
    assert not covers(run(-1).interval(), 4)


def test_a_chain_on_the_integers_and_a_proposal_that_works_in_place():
    def step(rng, x):
        return (x + rng.choice([-1, 1])) % 3, 0

    def nudge(rng, x):
        x += rng.normal(size=2)
        return x, 0.0

    ring = metropolis(np.log([1, 2, 5]).__getitem__, 0, 2000, proposal=step, rng=1)
    assert ring.interval(lambda x: x == [0, 1, 2]).estimate == pytest.approx(
        [1 / 8, 2 / 8, 5 / 8], abs=0.02
    )
    plane = metropolis(lambda x: normal(x - 1).sum(), [0, 0], 3000, proposal=nudge, rng=1)
    assert covers(plane.interval(simultaneous=True), 1)


@pytest.mark.parametrize("scan", ["random", "systematic"])
def test_two_exponentials_given_their_sum(scan):
    conditionals = [
        lambda rng, x: rng.exponential(1) + max(5 - x[1], 0),
        lambda rng, x: rng.exponential(1 / 2) + max(5 - x[0], 0),
    ]
    result = gibbs(conditionals, [3, 3], 20_000, scan=scan, rng=1)
    interval = result.interval(confidence_level=0.99)
    assert covers(interval, [5.020282, 0.981408])
    assert interval.standard_error.max() < 0.03
    assert (result.draws.sum(axis=-1).min() > 5, result.acceptance_rate) == (True, 1)


def test_intervals_cover_where_a_naive_one_does_not():
    results = [metropolis(normal, 0, 1000, chains=2, warmup=300, rng=seed) for seed in range(300)]
    assert holds_level([covers(result.interval(), 0) for result in results])
    naive = [og.mean_ci(result.draws.ravel(), dependent=False) for result in results]
    assert not holds_level([covers(result, 0) for result in naive])


def test_workers_and_progress_change_nothing(capsys):
    assert metropolis(normal, 0, 2000, rng=1) == metropolis(
        normal, 0, 2000, rng=1, workers=3, progress=True
    )
    assert "steps" in capsys.readouterr().err


def test_ctrl_c_stops_a_chain():
    with interrupted():
        metropolis(math.cos, 0, 4, warmup=10**9)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: metropolis(lambda x: -np.inf, 0, 9), "start has zero density"),
        (lambda: metropolis(lambda x: np.nan, 0, 9), "log_density is NaN at 0"),
        (
            lambda: metropolis(lambda x: np.nan if x > 3 else normal(x), 0, 999),
            "log_density is NaN",
        ),
        (lambda: metropolis(lambda x: np.inf if x > 3 else normal(x), 0, 999), r"is \+inf"),
        (lambda: metropolis(normal, [0, 0], 9), "result must be one number"),
        (lambda: metropolis(lambda x: None, 0, 9), "result must be real"),
        (lambda: metropolis(normal, np.nan, 9), "start must be"),
        (lambda: metropolis(normal, 0, 9, proposal=lambda r, x: x), "proposal must give"),
        (lambda: metropolis(normal, 0, 9, proposal=lambda r, x: ([x, x], 0)), "give shape"),
        (lambda: metropolis(normal, 0, 9, proposal=lambda r, x: (x, np.nan)), "NaN log ratio"),
        (lambda: gibbs([lambda r, x: np.nan], [0], 9), r"conditionals\[0\] gave NaN"),
        (lambda: gibbs([lambda r, x: x], [0], 9), "must give shape"),
        (lambda: gibbs([lambda r, x: 0], [0, 0], 9), "each of 1 conditionals"),
        (lambda: metropolis(normal, 0, 999).autocorrelation(999), "lags must be"),
    ],
)
def test_each_fault_is_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
