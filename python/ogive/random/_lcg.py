"""`LCG`: the linear congruential generator."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments import checks, limits
from ogive._estimates.results import Values, unwrap
from ogive._runtime.hints import Self
from ogive._storage.records import pack, unpacked
from ogive._storage.stored import Stored


class LCG(Stored):
    """The generator B <- (a B + c) mod m, exactly, for any m up to 2**64.

    It is here to reproduce old streams. For new work use `numpy.random.default_rng`.

    Parameters
    ----------
    a, c, m : int
        The multiplier, the increment and the modulus.
    seed : int
        The state before the first draw. Like `a` and `c`, it is taken modulo m.

    Examples
    --------
    >>> og.random.LCG(3, 2, 15, seed=1).integers(4).tolist()
    [5, 2, 8, 11]
    """

    def __init__(self, a: int, c: int, m: int, seed: int) -> None:
        self._m = m = checks.integer(m, "m", 2, 2**64)
        self._a, self._c = checks.integer(a, "a", 0) % m, checks.integer(c, "c", 0) % m
        self._state = checks.integer(seed, "seed", 0) % m
        self._map = _core.AffineMap(self._a, self._c, m % 2**64)
        self._lock = _core.Lock()

    def __repr__(self) -> str:
        return f"{type(self).__name__}(a={self._a}, c={self._c}, m={self._m}, seed={self._state})"

    def _next(self, size: object, *, scaled: bool) -> Values:
        shape = limits.shape(size)
        with self._lock:
            states = self._map.iterate(self._state, math.prod(shape))
            values = np.minimum(states / float(self._m), 1 - 2**-53) if scaled else states
            if len(states):
                self._state = int(states[-1])
        return unwrap(values.reshape(shape))

    def integers(self, size: int | tuple[int, ...]) -> Values:
        """Give the next states, as uint64.

        Examples
        --------
        >>> og.random.LCG(16807, 0, 2**31 - 1, seed=1).integers(10_000)[-1].item()
        1043618065
        """
        return self._next(size, scaled=False)

    def uniform(self, size: int | tuple[int, ...]) -> Values:
        """Give the next states divided by m, which are always below 1.

        Examples
        --------
        >>> og.random.LCG(5, 1, 8, seed=0).uniform(3)
        array([0.125, 0.75 , 0.875])
        """
        return self._next(size, scaled=True)

    def jump(self, k: int) -> None:
        """Skip `k` draws, in O(log k) time.

        Examples
        --------
        >>> generator = og.random.LCG(3, 2, 15, seed=1)
        >>> generator.jump(2)
        >>> generator.integers(2).tolist()
        [8, 11]
        """
        k = checks.integer(k, "k", 0)
        with self._lock:
            self._state = self._map.jump(self._state, k.to_bytes(k.bit_length() // 8 + 1, "big"))

    def _encode(self) -> bytes:
        return pack(_core.LCG, {"a": self._a, "c": self._c, "m": self._m, "seed": self._state}, [])

    @classmethod
    def _decode(cls, data: bytes) -> Self:
        with unpacked(_core.LCG, data) as (header, ()):
            return cls(**header)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._a, self._c, self._m, self._state)
