"""What `ogive summary` keeps of its input."""

from __future__ import annotations

import numpy as np

from ogive._arguments.arrays import RealArray
from ogive._command.options import MAX_KEYS, Block
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent

_SHRINK = 2.0**-64  # no sum of finite values overflows in this unit


class Tally:
    """An agent, or one for each key, and the sums for exact means, which may be infinite."""

    def __init__(self, size: int, *, by_key: bool) -> None:
        self.summary = AgentGroup(size) if by_key else IQAgent(size)
        self.empty = 0
        self._numbers: dict[str | None, int] = {}
        self._sums = np.zeros((2, MAX_KEYS if by_key else 1))

    def _numbered(self, block: Block, codes: RealArray) -> RealArray:
        numbers = np.zeros(len(block.keys), np.intp)
        used, firsts = np.unique(codes, return_index=True)
        for code in used[np.argsort(firsts)].tolist():
            numbers[code] = self._numbers.setdefault(block.keys[code], len(self._numbers))
            if len(self._numbers) > MAX_KEYS:
                raise ValueError(f"the --by column has more keys than the limit of {MAX_KEYS:,}")
        return np.asarray(numbers[codes])

    def add(self, block: Block) -> None:
        values, codes = block.values, block.codes
        kept = ~np.isnan(values)
        if codes is not None:
            kept &= np.array([key != "" for key in block.keys], bool)[codes]
        if not kept.all():
            self.empty += len(values) - int(kept.sum())
            values, codes = values[kept], None if codes is None else codes[kept]
        with np.errstate(all="ignore"):
            if codes is None:
                self.summary.add(values)
                total = values.sum()
                shrunk = total * _SHRINK if np.isfinite(total) else (values * _SHRINK).sum()
                self._sums[:, 0] += total, shrunk
            elif isinstance(self.summary, AgentGroup):
                numbers = self._numbered(block, codes)
                self.summary.add(values, np.array(block.keys, object)[codes])
                for sums, terms in zip(self._sums, (values, values * _SHRINK), strict=True):
                    sums[: len(self._numbers)] += np.bincount(numbers, terms, len(self._numbers))

    def mean(self, key: str | None, agent: IQAgent) -> float:
        plain, shrunk = self._sums[:, self._numbers.get(key, 0)].tolist()
        mean = plain / agent.count if np.isfinite(plain) else shrunk / agent.count / _SHRINK
        return float(np.clip(mean, agent.min, agent.max))
