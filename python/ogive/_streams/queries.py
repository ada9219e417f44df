"""The queries that `IQAgent` and `WindowAgent` answer from their knots."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive._estimates.dependence import Dependence, Found, core_options, dependence_of
from ogive._estimates.level import Level
from ogive._estimates.results import Estimate, Interval, Values, unwrap
from ogive._runtime.warning import warn
from ogive._streams.agent import Agent

_QUANTILE, _SHORTFALL, _CDF = range(3)  # as in the bindings' queries.hpp


class KnotAgent(Agent):
    """A summary whose knots carry certain bounds on their ranks."""

    _native: _core.IQAgent | _core.WindowAgent

    @property
    def size(self) -> int:
        """The most knots kept, by the agent or by each pane."""
        return self._native.size

    @property
    def total_weight(self) -> float:
        """The sum of the weights, which is `count` if none were given."""
        return self._native.distribution().total_weight if self.count else 0.0

    def quantile(self, p: ArrayLike, *, method: str | int | None = None) -> Values:
        """Estimate sample quantiles of all the values seen.

        Parameters
        ----------
        p : float or array_like
            Probabilities from 0 to 1.
        method : str or int, optional
            One of `numpy.quantile`'s 13 names, or R's type from 1 to 9. The default is "linear".
            Once weights were given, the default and the only choice is "inverted_cdf".

        Returns
        -------
        float or ndarray
            Of the shape of `p`, and never decreasing in it.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([6, 8, 4, 2])
        >>> agent.quantile(0.5), agent.quantile(0.5, method="inverted_cdf")
        (5.0, 4.0)
        """
        p = checks.probabilities(p)
        if method is None:
            return unwrap(self._native.default_quantile(p))
        distribution = self._native.distribution()
        return unwrap(
            distribution.quantile(p, checks.quantile_method(method, weighted=distribution.weighted))
        )

    def _inverse(self, p: FloatArray) -> FloatArray:
        return self._native.distribution().quantile(p, checks.INVERTED_CDF)

    def bounds(self, p: ArrayLike, *, method: str | int | None = None) -> Interval:
        """Give limits that are certain to hold the exact sample quantile, whatever the stream.

        Parameters
        ----------
        p, method
            As for `quantile`.

        Returns
        -------
        Interval
            ``(low, high)``, each of the shape of `p`. They are equal while the agent is exact.

        Examples
        --------
        >>> values = np.random.default_rng(0).exponential(size=100_000)
        >>> agent = og.IQAgent()
        >>> agent.add(values)
        >>> low, high = agent.bounds(0.99)
        >>> bool(low <= np.quantile(values, 0.99) <= high)
        True
        """
        p = checks.probabilities(p)
        distribution = self._native.distribution()
        number = checks.quantile_method(method, weighted=distribution.weighted)
        return Interval(
            unwrap(distribution.bound(p, number, False)),
            unwrap(distribution.bound(p, number, True)),
        )

    def interval(
        self,
        p: ArrayLike,
        *,
        dependent: bool | None = None,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> Estimate:
        """Give a confidence interval for a quantile of the population behind a steady stream.

        This is the distribution-free interval between two order statistics, widened for serial
        dependence and for the summary's likely error. An `OgiveWarning` says when the run is too
        short for its dependence, when the stream drifts, and when too few values leave an end
        infinite. Dependence that lasts longer than the run cannot be seen. An agent with weights
        has no such interval.

        Parameters
        ----------
        p : float or array_like
            Probabilities strictly between 0 and 1.
        dependent : bool, optional
            True allows for serial dependence, from the variation between consecutive batches of
            the stream. False takes the values as i.i.d. The default is True where a stream of 1,000
            values or more shows dependence and is not sorted, and False otherwise.
        confidence_level : float, default 0.95
        alternative : {"two-sided", "less", "greater"}
            "less" makes the low end -inf, and "greater" the high end +inf.
        simultaneous : bool, default False
            Make all the intervals hold together at that level, by Bonferroni's correction.

        Returns
        -------
        Estimate
            Of the type 1 ("inverted_cdf") quantile. Where it allows for dependence, its `method` is
            "batch" and it has an `effective_sample_size`.

        Notes
        -----
        For i.i.d. values the ranks are those of `quantile_ci`. Under dependence they are found for
        the effective sample size, and scaled up to n. With v the variance of the share of values
        below the quantile, estimated from consecutive batches, that size is::

            min(n, p * (1 - p) / v)

        Merged shards of one period look like independent runs, and give too narrow an interval.

        References
        ----------
        Woodruff (1952), "Confidence intervals for medians and other position measures".

        Lazarus, Lewis, Stock and Watson (2018), "HAR inference: recommendations for practice".

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add(range(1, 101))
        >>> agent.interval(0.9, alternative="less").confidence_interval
        Interval(low=-inf, high=96.0)
        """
        p = checks.probabilities(p, strict=True)
        level = Level.checked(confidence_level, alternative, simultaneous)
        found = self._intervals(p, level, p.size, dependence_of(dependent, stream=True))
        found.warn_of_tails(p, level, p.size)
        found.warn(p)
        return found.result(level, "order")

    def _intervals(
        self, p: FloatArray, level: Level, n_intervals: int, how: Dependence, widened: bool = True
    ) -> Found:
        """Unless `widened`, the summary is taken to make no error."""
        options = core_options(level, n_intervals, how)
        return Found.of(*self._native.intervals(p, options, widened, _QUANTILE), p.shape)

    def _shortfalls(
        self, p: FloatArray, level: Level, n_intervals: int, how: Dependence, widened: bool = True
    ) -> Found:
        options = core_options(level, n_intervals, how)
        return Found.of(*self._native.intervals(p, options, widened, _SHORTFALL), p.shape)

    def cdf_interval(
        self,
        x: ArrayLike,
        *,
        dependent: bool | None = None,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> Estimate:
        """Give a confidence interval for P(X <= x) in the population behind a steady stream.

        For k of n values at or below x, this is Clopper and Pearson's (1934) interval, from
        Beta(k, n - k + 1) to Beta(k + 1, n - k). It holds with no value beyond x too. Under
        dependence, k and n shrink to the effective sample size. It is widened for the summary's
        likely error, and warns as `interval` does. The chance of exceeding x lies between
        ``1 - high`` and ``1 - low``.

        Parameters
        ----------
        x : float or array_like
        dependent, confidence_level, alternative, simultaneous
            As for `interval`.

        Returns
        -------
        Estimate
            Its `method` is "binomial", or "batch" where it allows for dependence.

        Examples
        --------
        No request of 1,000 took over 2 seconds. Up to 0.37% of all requests still may:

        >>> agent = og.IQAgent()
        >>> agent.add(np.random.default_rng(0).random(1000))
        >>> round(1 - agent.cdf_interval(2.0).confidence_interval.low, 4)
        0.0037
        """
        x = as_float_array(x, "x")
        level = Level.checked(confidence_level, alternative, simultaneous)
        options = core_options(level, x.size, dependence_of(dependent, stream=True))
        found = Found.of(*self._native.intervals(x, options, True, _CDF), x.shape)
        found.warn(x, subject="the probability at {}")
        return found.result(level, "binomial")

    def shortfall_interval(
        self,
        p: ArrayLike,
        *,
        dependent: bool | None = None,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> Estimate:
        """Give a confidence interval for the expected shortfall of the population behind a stream.

        With q the quantile, the estimate has variance Var(max(X - q, 0)) / (n (1 - p)**2), times
        what the batches show of dependence. The ends allow for its skewness, by Hall's (1992)
        transformation. It takes hundreds of values in the tail, and fails if the tail is too heavy
        to have a variance: an `OgiveWarning` says so, as it does for `interval`'s reasons.

        Parameters
        ----------
        p, dependent, confidence_level, alternative, simultaneous
            As for `interval`.

        Returns
        -------
        Estimate
            Of `expected_shortfall`. Its `method` is "hall", or "batch" where it allows for
            dependence.

        Examples
        --------
        A standard exponential has 1 - log(1 - p), which is 5.605 here:

        >>> agent = og.IQAgent()
        >>> agent.add(np.random.default_rng(1).exponential(size=100_000))
        >>> low, high = agent.shortfall_interval(0.99).confidence_interval
        >>> bool(5.4 < low < 5.605 < high < 5.8)
        True
        """
        p = checks.probabilities(p, strict=True)
        level = Level.checked(confidence_level, alternative, simultaneous)
        found = self._shortfalls(p, level, p.size, dependence_of(dependent, stream=True))
        found.warn(p, subject="the {} shortfall")
        return found.result(level, "hall")

    def expected_shortfall(self, p: ArrayLike) -> Values:
        """Estimate the mean of the top ``1 - p`` of the stream.

        That is the mean of `cdfinv` over (p, 1): the mean of all values at 0, and the maximum at 1.

        Parameters
        ----------
        p : float or array_like
            Probabilities from 0 to 1.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([1, 2, 3, 10])
        >>> agent.expected_shortfall(0.5)
        6.5
        """
        result = self._native.distribution().expected_shortfall(checks.probabilities(p))
        if np.isnan(result).any():
            warn("the expected shortfall is undefined (NaN) where the tail holds -inf and +inf")
        return unwrap(result)
