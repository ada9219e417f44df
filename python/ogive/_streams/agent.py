"""The queries that both agents answer."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, as_float_array
from ogive._distributions.sampler import Drawable
from ogive._estimates.results import Values, unwrap
from ogive._streams.base import Stream


class Agent(Stream, Drawable):
    """A summary that describes the distribution of its stream."""

    _native: _core.IQAgent | _core.ClassicIQAgent | _core.WindowAgent

    @abstractmethod
    def _inverse(self, p: FloatArray) -> FloatArray:
        """Invert the cdf at checked probabilities."""

    @property
    def min(self) -> float:
        """The least value, exactly. A ValueError if there is none."""
        return self._native.distribution().min

    @property
    def max(self) -> float:
        """The greatest value, exactly. A ValueError if there is none."""
        return self._native.distribution().max

    def cdf(self, x: ArrayLike) -> Values:
        """Estimate P(X <= x), the share of the stream at or below `x`.

        Parameters
        ----------
        x : float or array_like
            NaN gives NaN.

        Returns
        -------
        float or ndarray
            Of the shape of `x`, and never decreasing in it.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([1, 2, 2, 5])
        >>> agent.cdf([0, 2, 4.9])
        array([0.  , 0.75, 0.75])
        """
        return unwrap(self._native.distribution().cdf(as_float_array(x, "x")))

    def cdfinv(self, p: ArrayLike) -> Values:
        """Give the least x with ``cdf(x) >= p``, and the minimum for ``p=0``.

        Parameters
        ----------
        p : float or array_like
            Probabilities from 0 to 1.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([6, 8, 4, 2])
        >>> agent.cdfinv(0.5)
        4.0
        """
        return unwrap(self._inverse(checks.probabilities(p)))

    def sample(self, size: int | tuple[int, ...], *, rng: Any = None) -> Values:
        """Draw from the stream's distribution, by the inverse transform through `cdfinv`.

        Parameters
        ----------
        size : int or tuple of int
            The shape of the result.
        rng : None, int or numpy.random.Generator
            Passed to `numpy.random.default_rng`.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([1, 2, 3])
        >>> set(agent.sample(100, rng=0).tolist())
        {1.0, 2.0, 3.0}
        """
        shape = limits.shape(size)
        self._native.distribution()  # an empty agent fails before the generator moves
        return unwrap(self._inverse(checks.generator(rng).random(shape)))
