import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from support import filled

import ogive as og


@pytest.fixture
def ax():
    axes = Figure().subplots()
    yield axes
    axes.figure.savefig(io.BytesIO(), dpi=20)


def test_a_cdf_lies_in_its_bounds_and_near_its_law(ax, rng):
    x = np.sort(rng.normal(size=50_000))
    assert og.plot.cdf(filled(rng.permutation(x), size=50), stats.norm(), ax=ax) is ax
    (q, p), (grid, law) = (line.get_data() for line in ax.lines)
    np.testing.assert_allclose(stats.norm.cdf(q), p, atol=0.01)
    np.testing.assert_allclose(law, stats.norm.cdf(grid))
    band = ax.collections[0].get_paths()[0]
    assert (
        band.contains_points(np.c_[x[500:-500:499], np.arange(500, 49_500, 499) / 5e4]).mean() > 0.9
    )


def test_a_tail_reaches_the_maximum_on_a_log_scale(ax, rng):
    x = rng.exponential(size=100_000)
    assert og.plot.tail(x, stats.expon(), ax=ax).get_yscale() == "log"
    q, share = ax.lines[0].get_data()
    assert q[-1] == x.max()
    np.testing.assert_allclose(q[share > 1e-3], -np.log(share[share > 1e-3]), atol=0.3)


@pytest.mark.parametrize("law", [None, stats.norm(), stats.norm.ppf((np.arange(100) + 0.5) / 100)])
def test_a_q_q_plot_of_a_linear_map_is_that_line(law, ax):
    og.plot.qq(3 + 2 * stats.norm.ppf((np.arange(100) + 0.5) / 100), law, ax=ax)
    x, y = ax.lines[0].get_data()
    np.testing.assert_allclose(y, 3 + 2 * x)


@pytest.mark.parametrize("plot", ["cdf", "tail", "qq"])
@pytest.mark.parametrize(
    "agent", [[5], [-np.inf, 1, 2, np.inf], filled(range(9), og.ClassicIQAgent)]
)
def test_awkward_agents_are_drawn(plot, agent, ax):
    assert getattr(og.plot, plot)(agent, stats.norm(), ax=ax).lines


@pytest.mark.parametrize("statistic", [og.stats.Quantile([0.1, 0.5]), og.stats.TVaR([0.1, 0.5])])
def test_a_bootstrap_shows_its_estimate_and_ends(statistic, ax, rng):
    result = og.bootstrap(rng.normal(size=41), statistic, method="percentile", rng=1)
    og.plot.bootstrap(result, component=1, ax=ax)
    expected = [x[1] for x in (result.estimate, *result.confidence_interval)]
    assert [line.get_xdata()[0] for line in ax.lines] == expected


def test_convergence_and_traces_draw_their_data(ax):
    run = og.simulate(stats.norm(), n=9999, quantiles=[0.5, 0.9], rng=1)
    og.plot.convergence(run, ax=ax)
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), run.trace["estimate"][:, 1])
    ax.clear()
    chains = og.mcmc.metropolis(lambda x: -x @ x, [0, 0], 1000, rng=1)
    og.plot.trace(chains, component=1, ax=ax)
    np.testing.assert_array_equal([line.get_ydata() for line in ax.lines], chains.draws[..., 1])
    with pytest.raises(ValueError, match="component must be"):
        og.plot.trace(chains, component=2, ax=ax)
    with pytest.raises(TypeError, match=r"what og\.simulate gives"):
        og.plot.convergence(chains, ax=ax)
    with pytest.raises(TypeError, match="law must have a method"):
        og.plot.cdf([1, 2], np.arange(3), ax=ax)


def test_a_comparison_draws_the_ratio_in_its_band(ax):
    before, after = np.random.default_rng(0).lognormal(0, [[0.5], [0.6]], (2, 50_000))
    assert og.plot.compare(filled(before), iter(after), ax=ax) is ax
    p, ratio = ax.lines[0].get_data()
    assert (p[0], p[-1]) == pytest.approx((0.01, 1 - 10 / 50_000))
    truth = np.exp(0.1 * stats.norm.ppf(p))
    np.testing.assert_allclose(ratio[p < 0.99], truth[p < 0.99], rtol=0.04)
    band = ax.collections[0].get_paths()[0]
    assert band.contains_points(np.c_[p, truth]).mean() > 0.7
    assert not band.contains_points(np.c_[p, truth * 1.1][p < 0.99]).any()


def test_a_comparison_leaves_out_what_has_no_ratio_or_too_short_a_run(ax):
    walk = (np.random.default_rng(0).exponential(size=(2, 100_000)) - 1.25).cumsum(axis=1)
    waits = walk - np.minimum.accumulate(walk, axis=1)  # over a third are 0
    og.plot.compare(filled(waits[0]), filled(waits[1]), ax=ax)
    p, ratio = ax.lines[0].get_data()
    assert 0.35 < p[ratio > 0].min() < 0.45
    assert 0.9 < p[ratio > 0].max() < 0.999
    with pytest.raises(ValueError, match="after: a ratio needs positive values"):
        og.plot.compare(range(1, 100), range(-100, 0), ax=ax)


def test_an_unbounded_band_reaches_the_top_of_the_axes(ax):
    with pytest.warns(og.OgiveWarning, match="too few values"):
        og.plot.compare(range(1, 9), range(2, 10), ax=ax)
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == ax.get_ylim()[1]
