import itertools
import pickle
import tracemalloc

import numpy as np
import pytest
import steady_coverage
from steady_coverage import queue, shifted

import ogive as og

noise = shifted(np.zeros_like)


def first(process, n, seed=0):
    blocks = process(np.random.default_rng(seed))
    return np.hstack(list(itertools.islice(blocks, n // steady_coverage.BLOCK + 2)))[:n]


def reusing(x):
    buffer = np.empty(100)
    for part in x.reshape(-1, 100):
        buffer[:] = part
        yield buffer


def mixed(x):
    for part in x.reshape(-1, 1000):
        yield from part[:7]
        yield []
        yield part[7:500].tolist()
        yield np.array(part[500])
        yield part[501:]


@pytest.mark.parametrize("goal", [{"n": 20_000}, {"rel_error": 0.1, "quantiles": [0.7, 0.9]}])
def test_the_result_is_of_the_outputs_after_the_warm_up_however_they_are_cut(goal):
    x = first(queue(0.6, 500), 300_000)
    x[-1] = np.nan  # never reached
    run = og.steady_state(lambda rng: x, **goal)
    for cut in np.ndarray.tolist, iter, reusing, mixed, lambda x: np.array_split(x, 7):
        assert og.steady_state(lambda rng, cut=cut: cut(x), **goal) == run
    kept = x[run.warmup :][: run.n]
    assert run.converged
    assert run.n == goal.get("n", run.n) == run.agent.count == run.trace["n"][-1]
    assert np.argmax(x < 15) <= run.warmup < 3000
    assert run.mean.estimate == pytest.approx(kept.mean(), rel=1e-12)
    assert run.agent.max == kept.max()
    assert np.mean(kept <= run.agent.quantile(0.9)) == pytest.approx(0.9, abs=0.001)
    assert pickle.loads(pickle.dumps(run)) == run


@pytest.mark.parametrize("warmup", [0, 1234])
def test_a_given_warm_up_is_dropped_and_no_more_is_read(warmup):
    x = first(noise, 9000)
    items = iter(x)
    run = og.steady_state(lambda rng: items, n=5000, warmup=warmup)
    assert (run.warmup, run.n, next(items)) == (warmup, 5000, x[warmup + 5000])
    assert run.mean.estimate == pytest.approx(x[warmup:][:5000].mean())


def test_a_crowded_queue_is_covered_to_its_precision():
    runs = [
        og.steady_state(queue(0.7, 300), quantiles=0.9, rel_error=0.1, rng=i) for i in range(60)
    ]
    estimate = np.array([run.quantiles.estimate for run in runs])
    low, high = np.transpose([run.quantiles.confidence_interval for run in runs])
    truth = np.log(7) / 0.3
    assert np.mean((low <= truth) & (truth <= high)) >= 0.85
    assert (np.maximum(high - estimate, estimate - low) <= 0.1 * estimate).all()


def test_a_shift_smaller_than_the_noise_is_dropped_too():
    fading = shifted(lambda i: np.exp(-i / 10_000))
    _, covers, outputs, _ = steady_coverage.measure(fading, {"abs_error": 0.02}, 0, 50)
    assert covers >= 0.8
    assert outputs < 400_000


def test_a_quantile_does_not_wait_on_a_heavy_tail_s_outliers():
    for seed in range(10):
        assert og.steady_state(steady_coverage.cauchy, quantiles=0.5, n=5000, rng=seed).warmup < 999


@pytest.mark.parametrize("process", [queue(1.1), steady_coverage.random_walk, shifted(np.sqrt)])
@pytest.mark.parametrize("options", [{}, {"quantiles": 0.9}, {"warmup": 1000}])
def test_a_process_that_never_settles_ends_at_max_n(process, options):
    with pytest.warns(og.OgiveWarning, match="max_n=50,000, and the process has not settled"):
        run = og.steady_state(process, rel_error=0.2, max_n=50_000, rng=0, **options)
    assert not run.converged
    assert run.n + run.warmup == 50_000


def test_a_run_of_n_outputs_says_that_it_has_not_settled():
    with pytest.warns(og.OgiveWarning, match="has not settled"):
        run = og.steady_state(queue(1.1), n=10_000, rng=0)
    assert (run.converged, run.n) == (False, 10_000)


@pytest.mark.parametrize(
    ("process", "cause"), [(noise, "the half-width is"), (lambda _: itertools.repeat(3), "spread")]
)
def test_max_n_names_what_is_lacking(process, cause):
    with pytest.warns(og.OgiveWarning, match=f"max_n=5,000.*{cause}"):
        assert not og.steady_state(process, abs_error=1e-4, max_n=5000, rng=0).converged


@pytest.mark.parametrize("goal", [{"n": 10**4}, {"abs_error": 1e-3}])
@pytest.mark.parametrize("length", [2, 33, 1024, 3000])
def test_a_process_that_ends_early_gives_what_it_has(goal, length):
    with pytest.warns(og.OgiveWarning, match=f"ended early, after {length:,} outputs"):
        run = og.steady_state(lambda rng: rng.random(length).tolist(), rng=0, **goal)
    assert (run.converged, run.n + run.warmup) == (False, length)


@pytest.mark.parametrize(
    ("outputs", "options", "error", "cause"),
    [
        ([], {}, ValueError, "ended after 0 outputs"),
        ([1.0] * 9, {"warmup": 20}, ValueError, "ended after 9 outputs, and warmup=20"),
        ([np.ones(70), np.nan], {}, ValueError, "NaN.* after 70 outputs"),
        ([1, np.nan], {"warmup": 20}, ValueError, "NaN.* after 1 outputs"),
        ([1, 2, -np.inf], {}, ValueError, "infinite one after 2"),
        ([np.ones((9, 2))], {}, ValueError, r"1-D arrays.*\(9, 2\)"),
        (["1"], {}, TypeError, "text"),
        (1.5, {}, TypeError, "must give an iterable"),
        ([], {"warmup": -1}, ValueError, "warmup must be"),
        ([], {"warmup": 99, "max_n": 100}, ValueError, "warmup must leave"),
        ([], {"n": 5}, ValueError, "either n"),
    ],
)
def test_bad_input_is_named(outputs, options, error, cause):
    with pytest.raises(error, match=cause):
        og.steady_state(lambda rng: outputs, abs_error=1, **options)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_the_warm_up_does_not_depend_on_the_scale(scale):
    x = first(queue(0.5, 500), 30_000)
    plain, scaled = (og.steady_state(lambda rng, y=y: y, n=20_000) for y in (x, x * scale))
    assert plain.warmup == scaled.warmup > 0


def test_the_outputs_are_not_kept():
    og.steady_state(noise, n=1000, rng=0)
    tracemalloc.start()
    og.steady_state(noise, n=4 * 10**6, warmup=0, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 10**6


def test_progress_is_shown(capsys):
    og.steady_state(noise, abs_error=0.02, rng=0, progress=True)
    shown = capsys.readouterr().err
    assert "outputs" in shown
    assert "half-width" in shown
