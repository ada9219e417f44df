"""What holds for both agents."""

import copy
import itertools
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats
from support import GRID, LARGEST, filled, interrupted, never_decreases, python

import ogive as og


def varied(rng, n=60_000):
    """Ties, a drift, a sorted stretch and NaN, so that every path is taken."""
    x = np.concatenate(
        [
            rng.lognormal(size=n // 2),
            rng.integers(0, 30, n // 6),
            np.linspace(40, 50, n // 6),
            rng.normal(size=n // 6) + np.linspace(0, 9, n // 6),
        ]
    )
    x[rng.random(len(x)) < 0.01] = np.nan
    return x


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(4))
def test_cuts_queries_and_storage_change_no_bit(kind, seed):
    rng = np.random.default_rng(seed)
    x = varied(rng)
    agent = kind(nan_policy="omit")
    detours = itertools.cycle(
        [copy.copy, copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a)), lambda a: a]
    )
    for part in np.split(x, np.sort(rng.integers(10, len(x), 80))):
        if len(part) < 300:
            for value in part.tolist():
                agent.add(value)
        else:
            agent.add(part)
        agent.quantile(0.3)
        agent = next(detours)(agent)
    whole = filled(x, kind, nan_policy="omit")
    assert agent.to_bytes() == whole.to_bytes()
    np.testing.assert_array_equal(agent.quantile(GRID), whole.quantile(GRID))


def test_a_query_after_every_add_changes_nothing(kind, rng):
    x = rng.normal(size=9000)
    agent = kind()
    for value in x.tolist():
        agent.add(value)
        agent.cdf(0)
    assert agent.to_bytes() == filled(x, kind).to_bytes()


@pytest.mark.kernels
@pytest.mark.parametrize("form", [np.asarray, np.float32, np.ndarray.tolist, iter])
@pytest.mark.parametrize(
    ("before", "length"), [(0, 9), (7999, 9), (30_000, 900), (9000, 40_000), (50, 200_000)]
)
def test_a_nan_leaves_the_agent_as_it_was(kind, form, before, length, rng):
    agent = filled(rng.normal(size=before), kind)
    twin = copy.copy(agent)
    x = rng.normal(size=length)
    x[length * 3 // 4] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        agent.add(form(x))
    assert agent.to_bytes() == twin.to_bytes()
    more = rng.normal(size=20_000)
    agent.add(more)
    twin.add(more)
    assert agent.to_bytes() == twin.to_bytes()


@pytest.mark.kernels
def test_every_kind_of_nan_is_seen(kind, rng):
    nans = np.array([2**63 - 1, 2**64 - 1, 0x7FF0_0000_0000_0001, 0xFFF8 << 48], np.uint64)
    x = rng.normal(size=40_000)
    agent = filled(
        np.insert(x, [20_000, 25_000, 30_000, 35_000], nans.view(float)), kind, nan_policy="omit"
    )
    assert agent.n_omitted == 4
    np.testing.assert_array_equal(agent.quantile(GRID), filled(x, kind).quantile(GRID))


def test_an_iterator_s_own_error_arrives_and_nothing_is_taken(kind):
    def failing():
        yield from range(100_000)
        raise KeyError("the source broke")

    agent = filled([1, 2], kind)
    with pytest.raises(KeyError, match="the source broke"):
        agent.add(failing())
    assert agent.to_bytes() == filled([1, 2], kind).to_bytes()


@pytest.mark.parametrize(
    "endless",
    [lambda: np.zeros(10**9, np.float32), lambda: np.broadcast_to(1, 10**12), itertools.count],
)
def test_ctrl_c_leaves_the_agent_as_it_was(kind, endless):
    agent = filled([1, 2], kind)
    values = endless()
    with interrupted():
        agent.add(values)
    assert agent.to_bytes() == filled([1, 2], kind).to_bytes()


def test_threads_lose_nothing(kind):
    agent = filled(0, kind)

    def work(way):
        x = np.arange(10_000.0)
        for part in [x.tolist(), np.split(x, 4), [iter(x)], np.split(x, 100)][way]:
            agent.add(part)
        agent.merge(filled([1], kind))
        return agent.quantile(GRID)

    with ThreadPoolExecutor(4) as pool:
        assert all(never_decreases(q) for q in pool.map(work, range(4)))
    assert agent.count == 1 + 40_000 + 4


def test_agents_merging_into_each_other_do_not_deadlock(kind):
    pair = filled(range(5000), kind), filled(range(5000), kind)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda i: pair[i % 2].merge(pair[1 - i % 2]), range(30), timeout=60))
    assert pair[0].max == pair[1].max == 4999


def test_a_query_does_not_wait_for_a_slow_source(kind):
    agent = filled([5], kind)

    def source():
        yield 1
        with ThreadPoolExecutor(1) as pool:
            yield pool.submit(lambda: agent.max).result(timeout=60)

    agent.add(source())
    assert (agent.count, agent.min, agent.max) == (3, 1, 5)


def test_a_source_may_not_change_its_own_agent(kind):
    agent = kind()
    with pytest.raises(RuntimeError, match="inside its own add"):
        agent.add(agent.add(1.0) for _ in range(2))
    assert agent.count == 0


@pytest.mark.kernels
def test_an_array_that_is_being_written_does_no_harm(kind, rng):
    x = rng.normal(size=200_000)
    agent = kind(nan_policy="omit")
    done = threading.Event()

    def scribble():
        while not done.is_set():
            x[::3] = np.nan
            x[::3] = 0.5

    with ThreadPoolExecutor(1) as pool:
        pool.submit(scribble)
        try:
            for _ in range(10):
                agent.add(x)
        finally:
            done.set()
    assert agent.count + agent.n_omitted == 10 * len(x)
    assert never_decreases(kind.from_bytes(agent.to_bytes()).quantile(GRID))


def test_a_daemon_thread_in_add_does_not_abort_the_exit():
    run = python(
        "import threading, time\n"
        "def work():\n"
        "    while True: og.IQAgent().add(np.ones(5000))\n"
        "threading.Thread(target=work, daemon=True).start(); time.sleep(0.1)"
    )
    assert (run.returncode, run.stderr) == (0, "")


def test_an_agent_that_was_never_initialised_says_so(kind):
    with pytest.raises(AttributeError, match="not initialised"):
        kind.__new__(kind).add(1.0)


@pytest.mark.parametrize("scale", [LARGEST, 1e-320])
def test_no_finite_input_overflows(kind, scale, rng):
    x = rng.uniform(-1, 1, 30_000)
    agent = filled(x * scale, kind)
    agent.merge(agent)
    np.testing.assert_allclose(agent.quantile(GRID) / scale, np.quantile(x, GRID), atol=0.02)
    assert agent.cdf(scale / 2) == pytest.approx(0.75, abs=0.01)
    ends = filled(np.tile([-scale, scale], 2000), kind).quantile(GRID)
    assert np.isfinite(ends).all()
    assert never_decreases(ends)


def test_shapes_follow_the_argument(kind):
    agent = filled(range(10), kind)
    for query in agent.quantile, agent.cdf, agent.cdfinv:
        assert type(query(0.5)) is float
        assert query(np.full((2, 3), 0.5).T).shape == (3, 2)
        assert query([]).shape == (0,)
    assert agent.sample((2, 3), rng=1).shape == (2, 3)
    assert np.isnan(agent.cdf(np.nan))
    np.testing.assert_array_equal(agent.cdf([-np.inf, -1, 9, np.inf]), [0, 0, 1, 1])


def test_samples_follow_the_stream(kind, rng):
    agent = filled(rng.gamma(2, size=200_000), kind)
    draws = agent.sample(5000, rng=1)
    np.testing.assert_array_equal(draws, agent.cdfinv(np.random.default_rng(1).random(5000)))
    assert stats.kstest(draws, stats.gamma(2).cdf).pvalue > 0.01
    assert stats.kstest(draws, stats.gamma(2.2).cdf).pvalue < 0.01


@pytest.mark.parametrize(
    "query",
    [lambda a: a.quantile(0.5), lambda a: a.cdf(0), lambda a: a.sample(1), lambda a: a.min],
)
def test_no_data_is_an_error(kind, query):
    with pytest.raises(ValueError, match="no data"):
        query(filled(np.nan, kind, nan_policy="omit"))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda a: a.quantile(99), ValueError, r"p must be between 0 and 1, got 99.*pass 0\.99"),
        (lambda a: a.quantile([1, -0.1]), ValueError, r"p must be .*got -0\.1"),
        (lambda a: a.cdfinv([0.5, np.nan]), ValueError, "p must be .*got nan"),
        (lambda a: a.quantile("0.5"), TypeError, "p must be real numbers"),
        (lambda a: a.quantile([[0.1], [0.2, 0.3]]), ValueError, "p must form a regular array"),
        (lambda a: a.cdf(None), TypeError, "x must be real numbers"),
        (lambda a: a.sample(-1), ValueError, "size must be an integer from 0 to .*, got -1"),
        (lambda a: a.sample(2.5), TypeError, "size must be an integer"),
        (lambda a: a.sample(1, rng="x"), TypeError, "rng must be"),
        (lambda a: a.merge([1]), TypeError, "other must be of class"),
        (lambda a: type(a)(nan_policy="propagate"), ValueError, "nan_policy .*'raise', 'omit'"),
    ],
)
def test_bad_arguments_are_named(kind, call, error, message):
    with pytest.raises(error, match=message):
        call(filled([1, 2, 3], kind))


def test_the_two_classes_do_not_merge():
    with pytest.raises(TypeError, match="other must be of class IQAgent"):
        og.IQAgent().merge(og.ClassicIQAgent())


def test_merging_adds_the_counts_and_leaves_the_other_alone(kind, rng):
    first = filled([np.nan, 100], kind, nan_policy="omit")
    second = filled(np.r_[rng.normal(size=20_500), np.nan], kind, nan_policy="omit")
    before = second.to_bytes()
    first.merge(second)
    first.merge(kind())
    assert (first.count, first.n_omitted, first.min, first.max) == (20_501, 2, second.min, 100)
    assert second.to_bytes() == before


def test_a_count_past_63_bits_is_refused(kind):
    agent = filled([1, 2], kind)
    for _ in range(61):
        agent.merge(agent)
    with pytest.raises(OverflowError, match="count"):
        agent.merge(agent)
    assert kind.from_bytes(agent.to_bytes()).count == 2**62
    assert (agent.quantile(0.1), agent.quantile(0.9)) == pytest.approx((1, 2))
