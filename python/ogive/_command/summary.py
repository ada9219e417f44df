"""What the command knows of a run, whether it read the data or a saved agent."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ogive._arguments.arrays import FloatArray, RealArray
from ogive._command.messages import listed
from ogive._streams.group import AgentGroup
from ogive._streams.iq import IQAgent


class Summary(NamedTuple):
    """A group with the texts of its keys. A lone agent is a group of one, with no texts."""

    group: AgentGroup
    keys: list[list[str]]  # for each --by, a text for each of the group's keys
    names: Sequence[str]  # of those columns
    means: FloatArray | None  # unless they have to be estimated

    @classmethod
    def of(cls, saved: IQAgent | AgentGroup) -> Summary:
        if isinstance(saved, IQAgent):
            return cls(AgentGroup._of(IQAgent(saved.size), [(0, saved)]), [], [], None)
        keys = _texts(list(saved))
        names = [f"key{i + 1}" for i in range(len(keys))] if keys[1:] else ["key"]
        return cls(saved, keys, names, None)

    def agent(self, row: int) -> IQAgent:
        """Give a copy, which unlike ``group[key]`` the group does not keep."""
        return IQAgent._around(self.group._native.agent(row))

    def estimated_means(self) -> FloatArray:
        return self.group._native.means(self.group._lent)

    def listed(self, rows: Sequence[int] | RealArray) -> str:
        """Name the first few of these keys, for a message."""
        return listed([" / ".join(texts[row] for texts in self.keys) for row in rows[:21]])

    def for_keys(self, rows: Sequence[int] | RealArray, message: str) -> str:
        """Say what holds for the first of these keys, and in kind for the others."""
        others = f" (likewise for {self.listed(rows[1:])})" if len(rows) > 1 else ""
        return f"for {self.listed(rows[:1])}, {message}{others}" if self.keys else message

    def to_save(self) -> IQAgent | AgentGroup:
        """Give the group under its texts, which are tuples for several --by."""
        if not self.keys:
            return self.agent(0)
        keys = list(zip(*self.keys, strict=True)) if self.keys[1:] else self.keys[0]
        records = self.group._native.records(self.group._lent)
        return AgentGroup._loaded(IQAgent(self.group.size), keys, records[1:])


def _distinct_texts(keys: Sequence[object]) -> list[str]:
    """Tell 1 from "1" where both occur."""
    texts = list(map(str, keys))
    return texts if len(set(texts)) == len(set(keys)) else list(map(repr, keys))


def _texts(keys: list[object]) -> list[list[str]]:
    """Tuples of one length are spread over as many columns."""
    tuples = (
        [key for key in keys if isinstance(key, tuple)] if set(map(type, keys)) == {tuple} else []
    )
    if len(lengths := set(map(len, tuples))) == 1 and min(lengths) > 1:
        columns = [_distinct_texts(column) for column in zip(*tuples, strict=True)]
        if len(set(zip(*columns, strict=True))) == len(keys):
            return columns
    return [_distinct_texts(keys)]
