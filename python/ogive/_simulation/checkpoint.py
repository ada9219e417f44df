"""Saving a run of `simulate`, and taking it up again. docs/format.md lays the record out."""

from __future__ import annotations

import dataclasses
import os
import time

import numpy as np

from ogive import _core
from ogive._arguments import checks, limits
from ogive._simulation.goal import Goal
from ogive._simulation.state import ENDINGS, LONGEST_STAGE, State
from ogive._storage.files import Path, read_record, write_record
from ogive._storage.records import pack, unpacked
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments

_PERIOD = 1.0  # seconds between saves within a stage, or 50 times what a save takes


def encode(state: State) -> bytes:
    plain = ("key", "row", "signature", "next_batch", "stage", "left", "looks", "ending")
    header = {name: getattr(state, name) for name in plain}
    parts = [np.array(state.tables, "<f8").tobytes(), state.moments.to_bytes()]
    parts += [agent.to_bytes() for agent in state.agents]
    settings = {
        name: value
        for name, value in dataclasses.asdict(state.goal).items()
        if value is not None or name not in ("shortfall", "min_n")
    }
    return pack(_core.CHECKPOINT, {"settings": settings, **header}, parts)


def decode(data: bytes) -> State:
    with unpacked(_core.CHECKPOINT, data) as (header, (tables, moments, *agents)):
        goal = Goal.checked(**header["settings"])
        row = None if header["row"] is None else limits.shape(header["row"])
        looks = [checks.integer(n, "a look", 2, goal.limit) for n in header["looks"]]
        shape = (len(looks), 3, *goal.shape, *(row or ()))
        stage = checks.integer(header["stage"], "the stage", 1, LONGEST_STAGE)
        state = State(
            goal,
            checks.integer(header["key"], "the key", 0, 2**64 - 1),
            row,
            [IQAgent.from_bytes(agent) for agent in agents],
            Moments.from_bytes(moments),
            [float(mean) for mean in header["signature"]],
            checks.integer(header["next_batch"], "the next batch", 0),
            stage,
            checks.integer(header["left"], "the draws left", 0, stage),
            looks,
            list(np.frombuffer(tables, "<f8").reshape(shape)),
            None if header["ending"] is None else checks.choice(header["ending"], "it", ENDINGS),
        )
        dim, n = state.moments._native.dim, state.moments.count
        if (
            (row or ()) != ((dim,) if dim else ())
            or [agent.count for agent in state.agents] != [n] * max(dim, 1)
            or len(state.signature) != (0 if row is None else max(dim, 1))
            or not 2 <= n + state.left <= goal.limit
            or (state.ending and looks[-1] != n)
        ):
            raise ValueError("the counts disagree")
    return state


class Checkpoint:
    """A path to which a run is saved now and then, or None for no saving."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._due = 0.0
        self._saved: State | None = None

    def refusal(self, cause: str) -> ValueError:
        assert self._path is not None
        return ValueError(
            f"the checkpoint {os.fsdecode(self._path)} {cause}; "
            "to start afresh, delete it or name another"
        )

    def load(self, goal: Goal, key: int | None) -> State | None:
        """Give the saved run, if there is one. With a key of None, any is accepted."""
        if self._path is None:
            return None
        try:
            state = self._saved = decode(read_record(self._path))
        except FileNotFoundError:
            return None
        except ValueError as cause:
            raise self.refusal(f"cannot be read: {cause}") from None
        saved, given = dataclasses.asdict(state.goal), dataclasses.asdict(goal)
        others = [f"{k}={saved[k]!r}, not {given[k]!r}" for k in saved if saved[k] != given[k]]
        if key not in (None, state.key):
            others.append("another rng")
        if others:
            raise self.refusal(f"was made with other settings: {'; '.join(others)}")
        return state

    def save(self, state: State, *, if_due: bool = False) -> None:
        if self._path is None or state is self._saved or (if_due and time.monotonic() < self._due):
            return
        start = time.monotonic()
        write_record(self._path, encode(state))
        self._saved = state
        self._due = (now := time.monotonic()) + max(_PERIOD, 50 * (now - start))
