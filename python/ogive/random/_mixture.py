"""`Mixture`: a distribution that is one of several, at random."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, as_float_array, as_real_array, is_collection
from ogive._arguments.pairing import warn_of_indexes
from ogive._distributions.sampler import Drawable, as_sampler, draw
from ogive._distributions.univariate import Univariate, least_where, slack
from ogive._estimates.results import Values, unwrap
from ogive.random._discrete import Discrete, checked_shares
from ogive.random._inverse import inverse_transform


class Mixture(Drawable):
    """A mixture of distributions and atoms, with SciPy's methods.

    Parameters
    ----------
    components : sequence
        Each is a number, which is an atom, or a distribution as `inverse_transform` takes.
    weights : array_like
        One for each component. They must sum to 1.

    Examples
    --------
    >>> from scipy import stats
    >>> claim = og.random.Mixture([0, stats.expon(scale=10_000)], [0.7, 0.3])
    >>> claim.ppf([0.7, 0.9]).round(2)
    array([    0.  , 10986.12])
    """

    def __init__(self, components: Sequence[Any], weights: ArrayLike) -> None:
        if not is_collection(components):
            raise TypeError(f"components must be a sequence, got {reprlib.repr(components)}")
        warn_of_indexes(components=components, weights=weights)
        components = list(components)
        shares = checked_shares(weights, "weights", len(components))
        self._arguments = components, shares
        parts = [
            Univariate(
                Discrete(as_real_array([one], "components"), [1]) if np.isscalar(one) else one,
                "each of components",
            )
            for one in components
        ]
        self._parts = [part for part, share in zip(parts, shares, strict=True) if share > 0]
        self._shares = shares[shares > 0] / shares.sum()
        self._choice = Discrete(np.arange(len(self._parts)), self._shares)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self._parts)} components>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def _mean(
        self, function: Callable[[Univariate, FloatArray], FloatArray], x: FloatArray
    ) -> FloatArray:
        values = np.array([function(part, x) for part in self._parts])
        mean = sum(share * value for share, value in zip(self._shares, values, strict=True))
        return np.asarray(np.clip(mean, values.min(axis=0), values.max(axis=0)))  # exact at 1

    def cdf(self, x: ArrayLike) -> Values:
        """Give P(X <= x).

        Examples
        --------
        >>> og.random.Mixture([0, 1], [0.25, 0.75]).cdf(0)
        0.25
        """
        return unwrap(self._mean(Univariate.cdf, as_float_array(x, "x")))

    def sf(self, x: ArrayLike) -> Values:
        """Give P(X > x), to the components' precision in the upper tail.

        Examples
        --------
        >>> og.random.Mixture([0, 1], [0.25, 0.75]).sf(0)
        0.75
        """
        return unwrap(self._mean(Univariate.sf, as_float_array(x, "x")))

    def logpdf(self, x: ArrayLike) -> Values:
        """Give the log density, where every component has one.

        Examples
        --------
        >>> from scipy import stats
        >>> og.random.Mixture([stats.uniform(0, 0.5), stats.uniform(1)], [0.5, 0.5]).logpdf(0.2)
        0.0
        """
        densities = [part.reading.logpdf for part in self._parts if part.reading.logpdf]
        if len(densities) < len(self._parts):
            raise TypeError("this mixture has no density: a component has atoms, or lacks logpdf")
        points = as_float_array(x, "x")
        terms = zip(np.log(self._shares), densities, strict=True)
        return unwrap(np.logaddexp.reduce([w + logpdf(points) for w, logpdf in terms]))

    def ppf(self, p: ArrayLike) -> Values:
        """Give the least x whose cdf reaches `p`. It lies between the components' quantiles.

        Examples
        --------
        >>> og.random.Mixture([0, 1], [0.25, 0.75]).ppf([0.25, 0.26])
        array([0., 1.])
        """
        given = checks.probabilities(p)
        p = given.ravel()
        ends = np.array([part.ppf(p) for part in self._parts])
        low, high = np.nextafter(ends.min(axis=0), -np.inf), ends.max(axis=0)
        x = np.where(p == 0, ends.min(axis=0), high)
        lower, upper = (p > 0) & (p <= 0.5), (p > 0.5) & (p < 1)
        head, tail = (p - slack(p))[lower], (1 - p + slack(p))[upper]
        x[lower] = least_where(lambda x, i: self.cdf(x) >= head[i], low[lower], high[lower])
        x[upper] = least_where(lambda x, i: self.sf(x) <= tail[i], low[upper], high[upper])
        return unwrap(x.reshape(given.shape))

    def sample(self, size: int | tuple[int, ...], *, rng: Any = None) -> Values:
        """Choose a component for each draw, and draw from that.

        Examples
        --------
        >>> og.random.Mixture([0, 10], [0.5, 0.5]).sample(4, rng=0)
        array([10.,  0.,  0.,  0.])
        """
        shape, rng = limits.shape(size), checks.generator(rng)
        draws = np.empty(math.prod(shape))
        chosen = np.ravel(self._choice.sample(shape, rng=rng))
        counts = np.bincount(chosen, minlength=len(self._parts)).tolist()
        parts = [
            draw(as_sampler(part.source), rng, count, (), "a component")
            if part.reading.has_rvs
            else inverse_transform(part.source, count, rng=rng)
            for part, count in zip(self._parts, counts, strict=True)
        ]
        small = chosen.astype(np.min_scalar_type(len(counts)))  # for NumPy's radix sort
        draws[np.argsort(small, kind="stable")] = np.concatenate(parts)
        return unwrap(draws.reshape(shape))
