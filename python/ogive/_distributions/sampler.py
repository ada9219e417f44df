"""The one sampler convention, and the random streams that samplers are given."""

from __future__ import annotations

import reprlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ogive._arguments.arrays import FloatArray, RealArray, as_float_array, as_real_array
from ogive._distributions.reading import drawing_method, read

Sampler: TypeAlias = Callable[["np.random.Generator", int], Any]  # numpy.random loads slowly
Shape: TypeAlias = tuple[int, ...]


def new_key(rng: np.random.Generator) -> int:
    """Take from a generator the one number on which a family of random streams depends."""
    return int(rng.integers(2**64, dtype=np.uint64))


def spawned(key: int, number: int) -> np.random.Generator:
    """Give one of a family of independent streams."""
    return np.random.Generator(np.random.PCG64([key, number]))


def as_sampler(source: Any, name: str = "sampler") -> Sampler:
    """Give ``sampler(rng, size)``. It pickles if the source does."""
    if sample := read(source, name).sample or drawing_method(source, name):
        return sample
    if not callable(source):
        raise TypeError(
            f"{name} must be a function (rng, size) or have a method rvs, "
            f"got {reprlib.repr(source)}"
        )
    sampler: Sampler = source
    return sampler


def _rows(
    sampler: Sampler, rng: np.random.Generator, size: int, row: Shape | None, name: str
) -> RealArray:
    draws = as_real_array(sampler(rng, size), f"the {name}'s draws")
    if draws.shape[:1] != (size,) or (row is not None and draws.shape[1:] != row):
        wanted = f"({size},) or ({size}, outputs)" if row is None else (size, *row)
        raise ValueError(
            f"{name} must draw an array of shape {wanted} for size={size}; got shape {draws.shape}"
        )
    return draws


def refuse_nan(draws: RealArray, name: str = "sampler") -> RealArray:
    if draws.dtype.kind == "f" and draws.size and np.isnan(draws.min()):
        raise ValueError(f"{name} must draw numbers; got NaN (or a masked or null entry)")
    return draws


def draw(
    sampler: Sampler,
    rng: np.random.Generator,
    size: int,
    row: Shape | None = None,
    name: str = "sampler",
) -> RealArray:
    """Give `size` rows, of shape `row` if that is known, with no NaN."""
    return refuse_nan(_rows(sampler, rng, size, row, name), name)


def draw_outputs(
    sampler: Sampler, rng: np.random.Generator, size: int, row: Shape | None
) -> FloatArray:
    """Give float64 draws of one output or several. The caller must look for NaN."""
    draws = _rows(sampler, rng, size, row, "sampler")
    if draws.ndim > 2 or draws.size == 0:
        raise ValueError(
            f"sampler must draw an array of shape ({size},) or ({size}, outputs); "
            f"got shape {draws.shape}"
        )
    return as_float_array(draws, "the sampler's draws")


class Drawable:
    """Gives SciPy's `rvs` to a class with `sample`, so that it serves as a sampler."""

    __slots__ = ()

    sample: Callable[..., Any]

    def rvs(self, size: int | Shape | None = None, random_state: Any = None) -> Any:
        """Draw as `sample` does, under SciPy's names. This makes the object a sampler.

        Examples
        --------
        >>> agent = og.IQAgent()
        >>> agent.add([1, 2, 3])
        >>> agent.rvs(size=4, random_state=0)
        array([2., 1., 1., 1.])
        """
        return self.sample(() if size is None else size, rng=random_state)
