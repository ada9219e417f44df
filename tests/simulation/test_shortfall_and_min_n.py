import numpy as np
import pytest

import ogive as og


def exponential(rng, size):
    return rng.exponential(size=size)


def normal(rng, size):
    return rng.normal(size=size)


def test_the_shortfall_covers_at_its_precision():
    runs = [og.simulate(exponential, shortfall=0.95, rel_error=0.02, rng=i) for i in range(60)]
    estimate = np.array([run.shortfall.estimate for run in runs])
    low, high = np.transpose([run.shortfall.confidence_interval for run in runs])
    truth = 1 - np.log(0.05)
    assert np.mean((low <= truth) & (truth <= high)) >= 0.85
    assert (np.maximum(high - estimate, estimate - low) <= 0.02 * estimate).all()
    assert runs[0].quantiles is None
    assert runs[0].trace["estimate"][-1] == estimate[0]
    assert runs[0].shortfall == runs[0].agent.shortfall_interval(0.95)


def test_quantiles_and_shortfalls_of_several_outputs_all_meet_the_precision_and_resume(tmp_path):
    calls = []

    def pair(rng, size):
        calls.append(size)
        if len(calls) == 20:
            raise KeyboardInterrupt
        return rng.exponential([1, 2], (size, 2))

    options = {"quantiles": 0.5, "shortfall": [0.9, 0.99], "abs_error": 0.1, "min_n": 50, "rng": 0}
    with pytest.raises(KeyboardInterrupt):
        og.simulate(pair, checkpoint=tmp_path / "run", **options)
    run = og.simulate(pair, checkpoint=tmp_path / "run", **options)
    assert run == og.simulate(pair, workers=2, **options)
    truth = np.outer(1 - np.log([0.1, 0.01]), [1, 2])
    assert run.shortfall.estimate == pytest.approx(truth, abs=0.2)
    assert np.ptp(run.shortfall.confidence_interval, axis=0).max() <= 0.2
    assert np.array_equal(run.trace["high"][-1], run.quantiles.confidence_interval.high)
    with pytest.raises(ValueError, match=r"shortfall=\[0.9, 0.99\], not None; min_n=50, not 60"):
        og.simulate(pair, checkpoint=tmp_path / "run", **options | {"shortfall": None, "min_n": 60})


def test_a_thin_tail_warns_and_does_not_end_a_run():
    with pytest.warns(og.OgiveWarning, match="too few values in the tail for the 0.99 shortfall"):
        og.simulate(exponential, shortfall=0.99, n=500, rng=0)
    with pytest.warns(og.OgiveWarning, match="max_n=2,000.*0.99 shortfall"):
        assert not og.simulate(
            exponential, shortfall=0.99, abs_error=9, max_n=2000, rng=0
        ).converged


@pytest.mark.parametrize(("min_n", "most"), [(30, 120), (100, 100), (50_001, 50_001)])
def test_min_n_is_the_first_look(min_n, most):
    run = og.simulate(normal, abs_error=1, min_n=min_n, rng=0)
    assert run.trace["n"][0] == min_n <= run.n <= most


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"abs_error": 1, "min_n": 29}, "min_n must be an integer from 30"),
        ({"abs_error": 1, "min_n": 101, "max_n": 100}, "at most max_n=100"),
        ({"n": 100, "min_n": 50}, "min_n is for a run to a precision"),
        ({"n": 100, "shortfall": 99}, "shortfall must be .* pass 0.99"),
        ({"n": 100, "shortfall": []}, "shortfall must hold"),
    ],
)
def test_bad_settings_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        og.simulate(normal, **options)
