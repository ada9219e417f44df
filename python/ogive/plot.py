"""Pictures of agents and results. This needs the extra `plot`.

Each function draws on `ax`, or on Matplotlib's current axes, and returns them.
"""

from __future__ import annotations

import reprlib
from typing import Any

import numpy as np

from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, RealArray, as_real_array
from ogive._distributions.univariate import Univariate
from ogive._estimates.level import Level
from ogive._estimates.results import as_table
from ogive._exact.quantiles import quantile
from ogive._intervals.compare import compare_sides
from ogive._intervals.sides import Side
from ogive._resampling.result import BootstrapResult
from ogive._runtime.extras import require
from ogive._simulation.simulate import SimulationResult
from ogive._streams.agent import Agent
from ogive._streams.iq import IQAgent
from ogive._streams.queries import KnotAgent
from ogive.mcmc import ChainResult

__all__ = ["bootstrap", "cdf", "compare", "convergence", "qq", "tail", "trace"]

require("matplotlib", "plot", "og.plot")

_POINTS = 1000
_LEAST_IN_TAIL = 10  # values beyond the last quantile compared
_REFERENCE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1}


def _axes(ax: Any) -> Any:
    return require("matplotlib.pyplot", "plot", "og.plot").gca() if ax is None else ax


def _finished(ax: Any, xlabel: str, ylabel: str) -> Any:
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    return ax


def _expect(result: object, kind: type, maker: str) -> None:
    if not isinstance(result, kind):
        raise TypeError(f"result must be what {maker} gives, got {reprlib.repr(result)}")


def _as_agent(source: Any) -> Agent:
    if isinstance(source, Agent):
        return source
    agent = IQAgent()
    agent.add(source)
    return agent


def _as_univariate(source: Any) -> Univariate | None:
    return None if source is None else Univariate(source, "law")


def _component(array: FloatArray, component: object, leading: int) -> FloatArray:
    """Pick one entry of the axes after the leading ones, counted in C order."""
    flat = array.reshape(*array.shape[:leading], -1)
    return flat[..., checks.integer(component, "component", 0, flat.shape[-1] - 1)]


def _curve(ax: Any, agent: Agent, p: FloatArray, y: FloatArray, label: str | None) -> FloatArray:
    """Draw the quantiles at p against y, in their certain bounds, and give the finite ones."""
    x = np.asarray(agent.cdfinv(p))
    (line,) = ax.plot(x, y, drawstyle="steps-pre", label=label or f"{agent.count:,} values")
    if isinstance(agent, KnotAgent):
        low, high = agent.bounds(p, method=1)
        if (low < high).any():
            shade = {"color": line.get_color(), "alpha": 0.3, "linewidth": 0}
            ax.fill_betweenx(y, low, high, label=None if label else "certain bounds", **shade)
    return np.asarray(x[np.isfinite(x)])


def _spanning(x: FloatArray) -> FloatArray:
    return np.union1d(x, np.linspace(x.min(), x.max(), _POINTS)) if len(x) else x


def cdf(agent: Any, law: Any = None, *, label: str | None = None, ax: Any = None) -> Any:
    """Draw an agent's cdf, with its certain bounds.

    Parameters
    ----------
    agent : agent or array_like
    law : distribution, optional
        Anything with a `cdf`, to compare with.
    label : str, optional
    ax : matplotlib.axes.Axes, optional

    Examples
    --------
    >>> from scipy import stats
    >>> ax = og.plot.cdf(stats.norm.rvs(size=10_000), stats.norm())
    """
    agent, other, ax = _as_agent(agent), _as_univariate(law), _axes(ax)
    p = np.linspace(0, 1, _POINTS + 1)
    x = _spanning(_curve(ax, agent, p, p, label))
    if other:
        ax.plot(x, other.cdf(x), label="distribution", **_REFERENCE)
    return _finished(ax, "x", "P(X ≤ x)")


def tail(agent: Any, law: Any = None, *, label: str | None = None, ax: Any = None) -> Any:
    """Draw the share of values above x on a log scale, with its certain bounds.

    An exponential tail is a straight line. After ``ax.set_xscale("log")``, a power law is.

    Parameters
    ----------
    agent, law, label, ax
        As for `cdf`.

    Examples
    --------
    >>> from scipy import stats
    >>> ax = og.plot.tail(stats.expon.rvs(size=10_000), stats.expon())
    """
    agent, other, ax = _as_agent(agent), _as_univariate(law), _axes(ax)
    least = max(0.5 / max(agent.count, 1), 1e-15)
    share = np.geomspace(1, least, _POINTS)
    x = _spanning(_curve(ax, agent, 1 - share, share, label))
    if other:
        above = other.sf(x)
        ax.plot(x, np.where(above >= least / 2, above, np.nan), label="distribution", **_REFERENCE)
    ax.set_yscale("log")
    return _finished(ax, "x", "P(X > x)")


def qq(agent: Any, law: Any = None, *, label: str | None = None, ax: Any = None) -> Any:
    """Draw an agent's quantiles against a distribution's, out to its most extreme values.

    Parameters
    ----------
    agent, label, ax
        As for `cdf`.
    law : distribution, agent or array_like, optional
        The line drawn is then y = x. The default is the standard normal, with a line through the
        quartiles.

    Examples
    --------
    >>> ax = og.plot.qq(np.random.default_rng(0).standard_t(5, 10_000))
    """
    from scipy.special import ndtr, ndtri

    agent = _as_agent(agent)
    quartiles, n = agent.cdfinv([0.25, 0.75]), agent.count
    reach = -ndtri(max(0.5 / n, 1e-15))
    ranks = np.arange(n) if n <= 200 else np.floor(n * ndtr(np.linspace(-reach, reach, 200)))
    p = (np.unique(ranks) + 0.5) / n
    if law is None:
        x = ndtri(p)
    elif hasattr(law, "cdf") or hasattr(law, "ppf") or callable(law):
        x = Univariate(law, "law").ppf(p)
    else:
        x = quantile(as_real_array(law, "law"), p, method=1)
    ax = _axes(ax)
    ax.plot(x, agent.cdfinv(p), ".", label=label)
    ends = x[np.isfinite(x)][[0, -1]] if np.isfinite(x).any() else x[:0]
    with np.errstate(invalid="ignore"):
        slope = np.diff(quartiles) / (2 * ndtri(0.75))
        ax.plot(ends, quartiles.mean() + slope * ends if law is None else ends, **_REFERENCE)
    return _finished(
        ax, "normal quantile" if law is None else "reference quantile", "sample quantile"
    )


def _comparable(
    sides: list[Side], p: FloatArray, level: Level, dependent: bool | None
) -> RealArray:
    """Mark the p at which both sides are surely positive and long enough, or the next best."""
    results, enough = zip(*(side.survey(p, level, dependent) for side in sides), strict=True)
    estimate, low, _ = np.min([as_table(result) for result in results], axis=0)
    for kept in (low > 0) & np.all(enough, axis=0), low > 0, estimate > 0:
        if np.count_nonzero(kept) > 1:
            return np.asarray(kept)
    return np.ones(len(p), bool)  # for the error, which names the side


def compare(
    before: Any,
    after: Any,
    *,
    dependent: bool | None = None,
    confidence_level: float = 0.95,
    simultaneous: bool = False,
    nan_policy: str = "raise",
    label: str | None = None,
    ax: Any = None,
) -> Any:
    """Draw the ratio of after's quantiles to before's against p, in the band of `og.compare`.

    p runs from 0.01 until ten values are left in the tail. It leaves out quantiles that are not
    surely positive, and those for which a dependent run is too short.

    Parameters
    ----------
    before, after : array_like, IQAgent or WindowAgent
    dependent, confidence_level, simultaneous, nan_policy
        As for `og.compare`. Unless `simultaneous`, the band holds at each p alone, so it may well
        leave 1 somewhere by chance.
    label, ax
        As for `cdf`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> ax = og.plot.compare(rng.lognormal(0, 0.5, 20_000), rng.lognormal(0, 0.6, 20_000))
    """
    level = Level.checked(confidence_level, "two-sided", simultaneous)
    first = Side.read("before", before, of_means=False, nan_policy=nan_policy)
    second = Side.read("after", after, of_means=False, nan_policy=nan_policy)
    reach = np.log(max(min(first.count, second.count) / _LEAST_IN_TAIL - 1, 3))
    p = 1 / (1 + np.exp(np.linspace(min(reach, np.log(99)), -reach, 101)))
    kept = _comparable([first, second], p, level, dependent)
    result = compare_sides(first, second, p[kept], level, ratio=True, dependent=dependent)
    table, ax = np.full((3, len(p)), np.nan), _axes(ax)
    table[:, kept] = as_table(result)
    ratio, low, high = table
    (line,) = ax.plot(p, ratio, label=label)
    band = f"{100 * level.confidence:g}% interval {'for all' if simultaneous else 'at each'} p"
    shade = {"color": line.get_color(), "alpha": 0.25, "linewidth": 0}
    top = 2 * table[np.isfinite(table)].max(initial=1)  # Matplotlib would skip an infinite end
    ax.fill_between(p, low, np.minimum(high, top), label=None if label else band, **shade)
    ax.axhline(1, **_REFERENCE)
    if np.isinf(high).any():
        ax.set_ylim(top=top)
    ax.set_xscale("logit")
    ax.xaxis.set_major_formatter("{x:.12g}")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    return _finished(ax, "p", "quantile after / quantile before")


def bootstrap(result: BootstrapResult, *, component: int = 0, ax: Any = None) -> Any:
    """Draw a histogram of the replicates, with the estimate and the interval.

    Parameters
    ----------
    result : BootstrapResult
    component : int, default 0
        Which entry of a vector statistic, in C order.
    ax : matplotlib.axes.Axes, optional

    Examples
    --------
    >>> ax = og.plot.bootstrap(og.bootstrap(np.arange(50) ** 2, np.mean, rng=0))
    """
    _expect(result, BootstrapResult, "og.bootstrap")
    values = _component(np.moveaxis(result.bootstrap_distribution, -1, 0), component, 1)
    estimate, *ends = _component(as_table(result), component, 1)
    values, ax = values[np.isfinite(values)], _axes(ax)
    if len(distinct := np.unique(values)) > 50:
        ax.hist(values, bins=50, alpha=0.6)
    else:  # as of a quantile, whose few values bins would hide
        ax.vlines(distinct, 0, np.unique(values, return_counts=True)[1], linewidth=3, alpha=0.6)
        ax.set_ylim(bottom=0)
    ax.axvline(estimate, color="black", label="estimate")
    name = f"{100 * (result.confidence_level or 0):g}% {result.method} interval"
    for i, end in enumerate(filter(np.isfinite, ends)):
        ax.axvline(end, label=None if i else name, **_REFERENCE)
    return _finished(ax, "statistic", "replicates")


def convergence(result: SimulationResult, *, component: int | None = None, ax: Any = None) -> Any:
    """Draw a run's estimates and intervals against the number of draws.

    Parameters
    ----------
    result : SimulationResult
    component : int, optional
        Which of several quantiles and outputs, in C order. The default is all.
    ax : matplotlib.axes.Axes, optional

    Examples
    --------
    >>> ax = og.plot.convergence(og.simulate(lambda r, n: r.random(n), abs_error=0.001, rng=0))
    """
    _expect(result, SimulationResult, "og.simulate")
    n, *columns = (result.trace[name] for name in ("n", "estimate", "low", "high"))
    table, ax = np.array(columns), _axes(ax)
    count = table[0, 0].size
    for i in range(count) if component is None else [component]:
        estimate, low, high = _component(table, i, 2)
        (line,) = ax.plot(n, estimate, marker=".", label=f"component {i}" if count > 1 else None)
        ax.fill_between(n, low, high, color=line.get_color(), alpha=0.25, linewidth=0)
    ax.set_xscale("log")
    what = "mean" if result.quantiles is None else "quantile"
    return _finished(
        ax, "draws", f"{what}, with {100 * (result.mean.confidence_level or 0):g}% interval"
    )


def trace(result: ChainResult, *, component: int = 0, ax: Any = None) -> Any:
    """Draw each chain's path. Long chains are thinned to 5,000 points.

    Parameters
    ----------
    result : ChainResult
    component : int, default 0
        Which coordinate, in C order.
    ax : matplotlib.axes.Axes, optional

    Examples
    --------
    >>> ax = og.plot.trace(og.mcmc.metropolis(lambda x: -x * x, 0, 2000, rng=0))
    """
    _expect(result, ChainResult, "og.mcmc")
    draws, ax = _component(result.draws, component, 2), _axes(ax)
    steps = np.arange(0, draws.shape[1], -(-draws.shape[1] // 5000))
    for chain in draws:
        ax.plot(steps, chain[steps], linewidth=0.6, alpha=0.7)
    size, r_hat = _component(np.array([result.effective_sample_size, result.r_hat]), component, 1)
    ax.set_title(f"effective size {size:,.0f}, R-hat {r_hat:.3f}")
    return _finished(ax, "draw", f"x[{component}]" if result.draws.ndim > 2 else "x")
