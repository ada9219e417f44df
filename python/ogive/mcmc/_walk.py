"""A Gaussian random walk, tuned during the warm-up and fixed from then on."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import FloatArray
from ogive._estimates.results import unwrap

_ROUND = 25  # steps between two changes of the scale
_WINDOWS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.8)  # shares of the warm-up at which the shape is learnt


def checked_height(result: Any, point: Any) -> float:
    """Check what a log density gave. -inf is allowed."""
    height = checks.number(
        result[0] if np.shape(result) == (1,) else result, "log_density's result"
    )
    if not height < math.inf:
        raise ValueError(
            f"log_density is {'NaN' if math.isnan(height) else '+inf'} at {point}; "
            "where the density is 0, return -inf"
        )
    return height


class Walk:
    """Steps are `scale * shape @ z`, for standard normal z."""

    def __init__(
        self,
        log_density: Callable[[Any], Any],
        start: FloatArray,
        height: float,
        rng: np.random.Generator,
    ) -> None:
        self._log_density, self._rng = log_density, rng
        self._here, self._height = start, height
        self._shape = np.eye(start.size)
        self._scale = self._best_scale = 2.38 / math.sqrt(start.size)  # for a normal target

    def steps(self, count: int) -> tuple[FloatArray, int]:
        noise = self._rng.standard_normal((count, self._here.size))
        steps = (noise @ (self._scale * self._shape.T)).reshape(count, *self._here.shape)
        log_u = -self._rng.standard_exponential(count)
        states, self._height, moves = _core.random_walk(
            self._log_density, checked_height, self._here, self._height, steps, log_u
        )
        self._here = states[-1, ...].copy()
        return states, moves

    def _width(self, i: int) -> float:
        """Find about how far coordinate i can move before the density falls by 40%."""

        def is_near(width: float) -> bool:
            for step in width, -width:
                point = self._here.copy()
                point.flat[i] += step
                given = point if point.ndim else unwrap(point)
                if checked_height(self._log_density(given), given) > self._height - 0.5:
                    return True
            return False

        width = 1.0
        near = is_near(width)
        for _ in range(100):
            if is_near(width := width * (2 if near else 0.5)) != near:
                break
        return width

    def _learn_shape(self, states: FloatArray, moves: int) -> None:
        """Move toward the covariance of the states, as far as their number justifies."""
        d = self._here.size
        known = self._shape * (self._scale / self._best_scale)
        z = np.linalg.solve(known, (states - states.mean(axis=0)).reshape(len(states), d).T)
        covariance = z @ z.T / len(states)
        if moves < 2 * d + 4 or not 0 < (spread := covariance.trace() / d) < 1e100:
            return
        trust = moves / (moves + 2 * d + d * d / 2)
        self._shape = known @ np.linalg.cholesky(
            trust * covariance + (1 - trust) * spread * np.eye(d)
        )
        self._scale = self._best_scale

    def warm_up(self, total: int) -> Iterator[tuple[FloatArray, int]]:
        """Steer the acceptance rate to its best, from 0.44 in one dimension to 0.234 in many."""
        if total == 0:
            return
        d = self._here.size
        self._shape = np.diag([self._width(i) for i in range(d)])
        wanted, done = 0.234 + 0.206 / d, 0
        for end in *(int(share * total) for share in _WINDOWS), total:
            window: list[FloatArray] = []
            moved = 0
            while done < end:
                count = min(_ROUND * (1 + len(window) // 4), end - done)
                states, moves = self.steps(count)
                yield states, moves
                window.append(states)
                done, moved = done + count, moved + moves
                gain = 3 / math.sqrt(len(window)) * min(count / _ROUND, 1)
                self._scale = min(self._scale * math.exp(gain * (moves / count - wanted)), 1e100)
            if window and end < total:
                with np.errstate(all="ignore"):
                    self._learn_shape(np.concatenate(window), moved)
