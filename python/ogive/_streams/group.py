"""`AgentGroup`: an `IQAgent` for each key."""

from __future__ import annotations

import copy
import reprlib
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks
from ogive._arguments.arrays import as_real_array, columns_of, is_collection, is_frame
from ogive._arguments.blocks import blocks
from ogive._arguments.foreign import adopted
from ogive._arguments.keys import decoded, encoded, may_repeat, numbered, plain_key, readable
from ogive._arguments.pairing import warn_of_indexes
from ogive._estimates.results import Values, unwrap
from ogive._runtime.hints import Self
from ogive._runtime.warning import warn
from ogive._storage.records import pack, unpacked
from ogive._storage.stored import Stored
from ogive._streams.iq import IQAgent

_Finder = Callable[[Hashable | None], _core.IQAgent]

# Each group that a thread is changing, with its new keys. An iterator of values may start more.
_under_way = threading.local()


def _named_columns(values: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(values, Mapping):
        return values.items()
    if is_frame(values := adopted(values)):
        return columns_of(values)
    array = as_real_array(values, "values")
    if array.ndim != 2:
        raise ValueError(
            "without keys, values must be a 2-D array, a data frame or a dict of columns; "
            f"got shape {array.shape}"
        )
    return enumerate(array.T)


def _add_columns(
    columns: Iterable[tuple[Any, Any]], change: _core.Transaction, find: _Finder
) -> None:
    for label, column in columns:
        if (key := plain_key(label)) is None:
            raise ValueError(f"a column's name must not be missing, got {label!r}")
        change.choose([find(key)])
        for block in blocks(column, f"values for key {reprlib.repr(key)}"):
            change.add(block, None)


class AgentGroup(Stored, Mapping[Any, IQAgent]):
    """Quantiles by key: a mapping from each key to its `IQAgent`, in order of first appearance.

    Each agent answers exactly as if it had been given its own values alone, and one that has seen
    little takes under 1 KiB. ``group[key]`` is the agent itself, not a copy. A group is safe to
    share between threads, and pickles and copies.

    Parameters
    ----------
    size : int, default 1000
        That of each agent.
    nan_policy : {"raise", "omit"}, default "raise"
        Applies to missing values, and to values whose key is missing (None, NaN or null).

    Examples
    --------
    >>> group = og.AgentGroup()
    >>> group.add([10, 20, 1, 30, 3], keys=["get", "get", "put", "get", "put"])
    >>> group.quantile(0.5)
    {'get': 20.0, 'put': 2.0}
    >>> group["get"].max
    30.0
    """

    def __init__(self, size: int = 1000, *, nan_policy: str = "raise") -> None:
        self._keyless = IQAgent(size, nan_policy=nan_policy)  # the settings, and the keys missed
        self._agents: dict[Hashable, IQAgent] = {}
        self._turn, self._view = _core.Lock(), _core.Lock()  # of writers; of readers and commits

    def __getitem__(self, key: Any) -> IQAgent:
        try:
            return self._agents[key if key in self._agents else plain_key(key)]
        except TypeError:
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[Any]:
        return iter(list(self._agents))

    def __len__(self) -> int:
        return len(self._agents)

    def __repr__(self) -> str:
        size = self._keyless._native.size
        return (
            f"<{type(self).__name__}(size={size}) of {self.count:,} values in {len(self):,} keys>"
        )

    @property
    def size(self) -> int:
        """That of each key's agent."""
        return self._keyless.size

    @property
    def count(self) -> int:
        """The number of values taken, under all keys."""
        with self._view:
            return sum(agent.count for agent in self._agents.values())

    @property
    def n_omitted(self) -> int:
        """The number of values left out, because they or their keys were missing."""
        with self._view:
            return sum(agent.n_omitted for agent in (self._keyless, *self._agents.values()))

    def _change(self, body: Callable[[_core.Transaction, _Finder], None]) -> None:
        fresh: dict[Hashable, IQAgent] = {}
        size, omit = self._keyless._native.size, self._keyless._native.omits_nan

        def find(key: Hashable | None) -> _core.IQAgent:
            agent = self._keyless if key is None else self._agents.get(key) or fresh.get(key)
            if agent is None:
                if any(group is self and key in keys for group, keys in outer):
                    raise RuntimeError("an object cannot be changed from inside its own add")
                agent = fresh[key] = IQAgent._around(_core.IQAgent(size, omit))
            return agent._native

        outer = getattr(_under_way, "changes", ())
        try:
            _under_way.changes = (*outer, (self, fresh))
            with self._turn:
                _core.transact(lambda change: body(change, find), self._agents, fresh, self._view)
        finally:
            _under_way.changes = outer

    def add(self, values: Any, keys: Any = None) -> None:
        """Take in values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            As for `IQAgent.add`. Without `keys`: a data frame or a dict, whose columns go under
            their names, or a 2-D array, whose columns go under 0, 1 and so on.
        keys : label or array_like, optional
            A label for each value, or one for all. A label is text, bytes, a number, a date or a
            time; in a list or a column it may also be a tuple of those.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add({"get": [10, 20], "put": [1]})
        >>> group.add(30, "get")
        >>> group["get"].count
        3
        """
        if keys is None:
            self._change(lambda change, find: _add_columns(_named_columns(values), change, find))
            return
        warn_of_indexes(values=values, keys=keys)
        keys = readable(keys)
        one_key = not is_collection(keys) or getattr(keys, "ndim", 1) == 0
        if one_key:
            keys = [keys[()] if isinstance(keys, np.ndarray) else keys]
        elif not is_collection(values) and isinstance(keys, tuple):
            keys = [keys]
        shapes = getattr(values, "shape", None), getattr(keys, "shape", None)
        if None not in shapes and shapes[0] != shapes[1]:
            raise ValueError(f"keys must have the shape of values, {shapes[0]}, got {shapes[1]}")
        codes, labels = numbered(keys)
        keyless = labels.index(None) if None in labels else None
        if keyless is not None and not self._keyless._native.omits_nan and keyless in codes:
            raise ValueError(
                'keys holds a missing label (None, NaN or null); pass nan_policy="omit" to leave '
                "its values out"
            )

        def route(change: _core.Transaction, find: _Finder) -> None:
            change.choose([find(label) for label in labels])
            done = 0
            for block in blocks(values, "values"):
                part = codes.repeat(len(block)) if one_key else codes[done : done + len(block)]
                if len(part) < len(block):
                    raise ValueError(
                        f"keys must have one label for each value, got only {len(codes)}"
                    )
                if keyless is not None:
                    block = np.where(part == keyless, np.nan, block)
                change.add(block, part)
                done += len(block)
            if done < len(codes) and not one_key:
                raise ValueError(
                    f"keys must have one label for each of {done} values, got {len(codes)}"
                )

        self._change(route)

    def quantile(self, p: ArrayLike, *, method: str | int | None = None) -> dict[Any, Values]:
        """Give `IQAgent.quantile` for each key: NaN, with a warning, where all was left out.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add([[1, 10], [3, 30]])
        >>> group.quantile([0, 0.5])
        {0: array([1., 2.]), 1: array([10., 20.])}
        """
        p = checks.probabilities(p)
        checks.quantile_method(method, weighted=False)
        answers = {}
        with self._view:
            for key, agent in self._agents.items():
                if agent.count:  # on a copy, so that no agent keeps what the query worked out
                    answers[key] = agent._around(agent._native.copy()).quantile(p, method=method)
                else:
                    warn("no data: the quantiles of a key without values are NaN")
                    answers[key] = unwrap(np.full(p.shape, np.nan))
        return answers

    def compact(self, max_bytes: int) -> Self:
        """Give a new group in which each key has its agent's `IQAgent.compact`.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add(np.random.default_rng(0).random((10_000, 2)))
        >>> [len(agent.to_bytes()) <= 500 for agent in group.compact(500).values()]
        [True, True]
        """
        checks.integer(max_bytes, "max_bytes", 0)
        small = copy.copy(self)
        for key, agent in small._agents.items():
            try:
                small._agents[key] = agent.compact(max_bytes)
            except ValueError as error:
                raise ValueError(f"key {reprlib.repr(key)}: {error}") from None
        return small

    def merge(self, other: AgentGroup, *others: AgentGroup) -> None:
        """Take in all that other groups have seen, key by key. The receiver keeps its settings.

        Examples
        --------
        >>> first, second = og.AgentGroup(), og.AgentGroup()
        >>> first.add([1, 2], "a")
        >>> second.add([3, 9], ["a", "b"])
        >>> first.merge(second)
        >>> first.quantile(0.5)
        {'a': 2.0, 'b': 9.0}
        """
        addends: dict[Hashable | None, list[_core.IQAgent]] = {}
        for group in other, *others:
            if not isinstance(group, AgentGroup):
                raise TypeError(f"other must be of class AgentGroup, got {reprlib.repr(group)}")
            group = copy.copy(group)
            for key, agent in (None, group._keyless), *group._agents.items():
                addends.setdefault(key, []).append(agent._native)

        def join(change: _core.Transaction, find: _Finder) -> None:
            for key, agents in addends.items():
                change.merge(find(key), agents)

        self._change(join)

    @classmethod
    def _of(cls, keyless: IQAgent, agents: Iterable[tuple[Hashable, IQAgent]]) -> Self:
        group = cls.__new__(cls)
        group._keyless, group._agents = keyless, dict(agents)
        group._turn, group._view = _core.Lock(), _core.Lock()
        return group

    def _encode(self) -> bytes:
        with self._view:
            parts = (agent.to_bytes() for agent in (self._keyless, *self._agents.values()))
            return pack(_core.AGENT_GROUP, {"keys": [*map(encoded, self._agents)]}, parts)

    @classmethod
    def _decode(cls, data: bytes) -> Self:
        with unpacked(_core.AGENT_GROUP, data) as (header, parts):
            keyless, *agents = map(IQAgent.from_bytes, parts)
            merged: dict[Hashable, IQAgent] = {}
            for key, agent in zip(map(decoded, header["keys"]), agents, strict=True):
                if merged.setdefault(key, agent) is not agent:
                    if not may_repeat(key):
                        raise ValueError("a key comes twice")
                    merged[key].merge(agent)
            if keyless.count:
                raise ValueError("the keys and the agents disagree")
            group = cls._of(keyless, merged.items())
        return group

    def _extras(self) -> dict[str, Any]:
        """Give the attributes that a subclass or a user has added."""
        own = "_keyless", "_agents", "_turn", "_view"
        return {name: value for name, value in vars(self).items() if name not in own}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),), self._extras() or None

    def __copy__(self) -> Self:
        with self._view:
            agents = ((key, copy.copy(agent)) for key, agent in self._agents.items())
            twin = self._of(copy.copy(self._keyless), agents)
        vars(twin).update(self._extras())
        return twin
