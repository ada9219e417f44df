"""`AgentGroup`: an `IQAgent` for each key."""

from __future__ import annotations

import contextlib
import copy
import reprlib
import sys
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ogive import _core
from ogive._arguments import checks, limits
from ogive._arguments.arrays import FloatArray, RealArray
from ogive._estimates.dependence import Dependence, Found, core_options, dependence_of
from ogive._estimates.level import Level
from ogive._estimates.results import Values
from ogive._runtime.hints import Self
from ogive._storage.keys import decoded, encoded, may_repeat
from ogive._storage.records import pack, unpacked
from ogive._storage.stored import Stored
from ogive._streams.group_input import Column, Routed, read_input
from ogive._streams.group_table import Table
from ogive._streams.iq import IQAgent
from ogive._streams.roster import Keys, Roster, listed

_Intern = Callable[[Keys], RealArray]
_INSIDE = "an object cannot be changed from inside its own add"

# Each group that a thread is feeding from an iterator, with its new keys. That may feed it too.
_under_way = threading.local()


class AgentGroup(Stored, Mapping[Any, IQAgent]):
    """Quantiles by key: a mapping from each key to its `IQAgent`, in order of first appearance.

    Each agent answers exactly as if it had been given its own values alone, and a key with few
    values costs about 60 bytes more than those. ``group[key]`` is the agent itself, not a copy, and
    takes 1 KiB from then on: for many keys, `table` is far cheaper. A group is safe to share
    between threads, and pickles and copies.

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
        self._start(_core.Group(IQAgent(size, nan_policy=nan_policy)._native), Roster())

    def _start(self, native: _core.Group, roster: Roster) -> Self:
        self._native, self._roster = native, roster
        self._lent: dict[int, IQAgent] = {}  # the agents that were asked for, by their numbers
        # Of writers; of whoever changes the agents in the core; and of readers and commits.
        self._turn, self._storing, self._view = _core.Lock(), _core.Lock(), _core.Lock()
        return self

    def __getitem__(self, key: Any) -> IQAgent:
        if (number := self._roster.find(self._native, key)) is None:
            raise KeyError(key)
        if number not in self._lent:
            with self._alone(), self._view:
                self._native.lend(number, self._lent, IQAgent._around)
        return self._lent[number]

    def __contains__(self, key: object) -> bool:
        return self._roster.find(self._native, key) is not None

    def __iter__(self) -> Iterator[Any]:
        with self._view:
            return iter(listed(self._roster.keys(self._native)))

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"<{name}(size={self.size}) of {self.count:,} values in {len(self):,} keys>"

    @property
    def size(self) -> int:
        """That of each key's agent."""
        return self._native.blank().size

    @property
    def count(self) -> int:
        """The number of values taken, under all keys."""
        with self._view:
            return self._native.intake(self._lent)[0]

    @property
    def n_omitted(self) -> int:
        """The number of values left out, because they or their keys were missing."""
        with self._view:
            return self._native.intake(self._lent)[1]

    def _alone(self) -> _core.Lock:
        if self._storing.is_mine():
            raise RuntimeError(_INSIDE)
        return self._storing

    def _change(
        self, body: Callable[[_core.Transaction, _Intern, dict[int, IQAgent]], None]
    ) -> None:
        """Make all of a change or none. The body may put new keys' agents in the dict."""
        added, fresh = Roster(), dict[int, IQAgent]()
        outer = [keys for group, keys in getattr(_under_way, "changes", ()) if group is self]

        def intern(keys: Keys) -> RealArray:
            if any(key in others for others in outer for key in listed(keys)):
                raise RuntimeError(_INSIDE)
            if not interned:
                interned.append(held.enter_context(self._alone()))
                self._native.start()
            return self._roster.intern(self._native, keys, added)

        interned: list[None] = []
        updates: list[Any] = [(self._lent, fresh), *zip(self._roster, added, strict=True)]
        with self._turn, contextlib.ExitStack() as held:
            _core.transact(
                self._native, lambda change: body(change, intern, fresh), updates, self._view
            )

    def _add_routed(self, routed: Routed, weighted: bool) -> None:
        def body(change: _core.Transaction, intern: _Intern, fresh: dict[int, IQAgent]) -> None:
            change.choose(intern(routed.keys), self._lent, fresh)
            change.expect(routed.codes_or_counts, weighted)
            for block in routed.blocks:
                change.add(*block)

        self._change(body)

    def _add_lazily(self, columns: list[Column]) -> None:
        """Iterators run users' code, which may read the group. So they feed ``group[key]``."""

        def body(change: _core.Transaction, intern: _Intern, fresh: dict[int, IQAgent]) -> None:
            new: dict[Hashable, IQAgent] = {}
            outer = getattr(_under_way, "changes", ())
            _under_way.changes = (*outer, (self, new))
            try:
                for key, pairs, _ in columns:
                    if key not in self and key not in new:
                        new[key] = IQAgent._around(self._native.blank())
                    agent = new.get(key) or self[key]
                    change.add_to(agent, np.empty(0), None)  # its turn, before the iterator runs
                    for pair in pairs:
                        change.add_to(agent, *pair)
            finally:
                _under_way.changes = outer
            numbers = intern(list(new))
            fresh.update(zip(numbers.tolist(), new.values(), strict=True))
            change.choose(numbers, self._lent, fresh)

        self._change(body)

    def add(self, values: Any, keys: Any = None, *, weights: Any = None) -> None:
        """Take in values. If the call fails or is interrupted, none of them is taken.

        Parameters
        ----------
        values : number, array_like or iterable
            As for `IQAgent.add`. Without `keys`: a data frame or a dict, whose columns go under
            their names, or a 2-D array, whose columns go under 0, 1 and so on.
        keys : label or array_like, optional
            A label for each value, or one for all. A label is text, bytes, a number, a date or a
            time; in a list or a column it may also be a tuple of those. A data frame's rows
            are such tuples.
        weights : number, array_like or iterable, optional
            As for `IQAgent.add`. Without `keys`, one for each row.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add({"get": [10, 20], "put": [1]})
        >>> group.add(30, "get")
        >>> group["get"].count
        3
        """
        given = read_input(values, keys, weights, self._native.blank().omits_nan)
        if isinstance(given, Routed):
            self._add_routed(given, weights is not None)
        else:
            self._add_lazily(given)

    def _table(
        self,
        p: FloatArray,
        method: int,
        level: Level | None = None,
        how: Dependence = Dependence.DETECT,
        rows: slice = slice(None),
    ) -> Table:
        """Method 0 is each agent's default. With a level there are intervals."""
        with self._view:
            start, stop, _ = rows.indices(len(self))
            limits.kept("p, for every key,", stop - start, p.size)
            options = core_options(level, len(self) * p.size, how) if level else None
            count, least, most, quantiles, found = self._native.table(
                self._lent, p, method, options, start, stop
            )
            keys = self._roster.keys(self._native)[rows]
        shape = len(count), *p.shape
        intervals = Found.of(0, found, shape) if level else None
        return Table(keys, count, least, most, quantiles.reshape(shape), intervals)

    def quantile(self, p: ArrayLike, *, method: str | int | None = None) -> dict[Any, Values]:
        """Give `IQAgent.quantile` for each key: NaN, with a warning, where all was left out.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add([[1, 10], [3, 30]])
        >>> group.quantile([0, 0.5])
        {0: array([1., 2.]), 1: array([10., 20.])}
        """
        table = self._table(checks.probabilities(p), _method_number(method))
        table.warn_of_empty()
        rows = table.quantile.tolist() if table.quantile.ndim == 1 else table.quantile
        return dict(zip(listed(table.keys), rows, strict=True))

    def table(
        self,
        p: ArrayLike,
        *,
        intervals: bool = False,
        method: str | int | None = None,
        dependent: bool | None = None,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        simultaneous: bool = False,
    ) -> dict[str, RealArray]:
        """Give a row for each key, as columns. For one `p` they go straight into a data frame.

        Parameters
        ----------
        p, method
            As for `IQAgent.quantile`.
        intervals : bool, default False
            Add the ends of `IQAgent.interval`. Each kind of warning comes once, and names its keys.
        dependent, confidence_level, alternative, simultaneous
            As for `IQAgent.interval`. Simultaneous intervals hold together over all keys.

        Returns
        -------
        dict of ndarray
            "key", "count", "min", "max" and "quantile", which has the shape ``(key, *p.shape)``, as
            do "low" and "high". Keys that are not all numbers of one type are objects.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add([10, 20, 1, 30, 3], keys=["get", "get", "put", "get", "put"])
        >>> table = group.table(0.5)
        >>> table["key"], table["count"], table["quantile"]
        (array(['get', 'put'], dtype=object), array([3, 2]), array([20.,  2.]))
        """
        intervals = checks.flag(intervals, "intervals")
        p = checks.probabilities(p, strict=intervals)
        level = Level.checked(confidence_level, alternative, simultaneous)
        how = dependence_of(dependent, stream=True)
        table = self._table(p, _method_number(method), level if intervals else None, how)
        table.warn_of_empty()
        table.warn_of_intervals(p, level)
        return table.columns()

    def compact(self, max_bytes: int) -> Self:
        """Give a new group in which each key has its agent's `IQAgent.compact`.

        Examples
        --------
        >>> group = og.AgentGroup()
        >>> group.add(np.random.default_rng(0).random((10_000, 2)))
        >>> [len(agent.to_bytes()) <= 500 for agent in group.compact(500).values()]
        [True, True]
        """
        most = min(checks.integer(max_bytes, "max_bytes", 0), sys.maxsize)
        small = copy.copy(self)
        if refusal := small._native.compact(most):
            raise ValueError(f"key {reprlib.repr(list(small)[refusal[0]])}: {refusal[1]}")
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
        for group in other, *others:
            if not isinstance(group, AgentGroup):
                raise TypeError(f"other must be of class AgentGroup, got {reprlib.repr(group)}")
        addends = [AgentGroup.__copy__(group) for group in (other, *others)]

        def body(change: _core.Transaction, intern: _Intern, fresh: dict[int, IQAgent]) -> None:
            numbers = [intern(group._roster.keys(group._native)) for group in addends]
            chosen = np.unique(np.concatenate([*numbers, intern([None])]))
            change.choose(chosen, self._lent, fresh)
            codes = (np.searchsorted(chosen, some).astype(np.uint32) for some in numbers)
            change.merge(
                [(group._native, some) for group, some in zip(addends, codes, strict=True)]
            )

        self._change(body)

    @classmethod
    def _of(cls, blank: IQAgent, agents: Iterable[tuple[Hashable, IQAgent]]) -> Self:
        by_key = dict(agents)
        return cls._loaded(blank, list(by_key), [agent.to_bytes() for agent in by_key.values()])

    @classmethod
    def _loaded(cls, keyless: IQAgent, keys: list[Any], records: list[bytes]) -> Self:
        native, roster = _core.Group(keyless._native), Roster()
        numbers = roster.intern(native, keys, roster)
        if native.n_interned() < len(keys):
            again = np.delete(np.arange(len(keys)), np.unique(numbers, return_index=True)[1])
            if not all(may_repeat(keys[i]) for i in again):
                raise ValueError("a key comes twice")
        native.load(numbers, records)
        return cls.__new__(cls)._start(native, roster)

    def _encode(self) -> bytes:
        with self._view:
            header = {"keys": [*map(encoded, self)]}
            return pack(_core.AGENT_GROUP, header, self._native.records(self._lent))

    @classmethod
    def _decode(cls, data: bytes) -> Self:
        with unpacked(_core.AGENT_GROUP, data) as (header, parts):
            if (keyless := IQAgent.from_bytes(parts[0])).count:
                raise ValueError("the keys and the agents disagree")
            return cls._loaded(keyless, [*map(decoded, header["keys"])], parts[1:])

    def _extras(self) -> dict[str, Any]:
        """Give the attributes that a subclass or a user has added."""
        own = "_native", "_roster", "_lent", "_turn", "_storing", "_view"
        return {name: value for name, value in vars(self).items() if name not in own}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),), self._extras() or None

    def __copy__(self) -> Self:
        twin = type(self).__new__(type(self))
        with self._view:
            twin._start(self._native.copy(self._lent), Roster(*map(dict, self._roster)))
        vars(twin).update(self._extras())
        return twin


def _method_number(method: str | int | None) -> int:
    return 0 if method is None else checks.quantile_method(method, weighted=False)
