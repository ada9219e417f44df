"""An agent's bytes lose nothing, and are as docs/format.md says."""

import struct
import zlib

import numpy as np
import pytest
import reader
from shapes import SHAPES, WEIGHTS, P
from support import filled

import ogive as og

each_shape = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def everything(agent):
    answers = agent.cdfinv(P), *agent.bounds(P, method="inverted_cdf"), agent.total_weight
    return agent.to_bytes(), np.hstack(answers).tobytes()


@each_shape
def test_a_loaded_agent_goes_on_bit_for_bit(shape, rng):
    for weigh in None, None, None, *WEIGHTS.values():
        direct = og.IQAgent(rng.choice([4, 60, 1000]))
        loaded = og.IQAgent(direct.size)
        for n in rng.choice([1, 50, 1100, 12_000], 4):
            x, weights = shape(rng, n), weigh and weigh(rng, n)
            direct.add(x, weights)
            loaded.add(x, weights)
            if n > 1000 and rng.random() < 0.3:
                direct, loaded = direct.compact(1500), loaded.compact(1500)
            loaded = og.IQAgent.from_bytes(loaded.to_bytes())
            assert everything(loaded) == everything(direct)


def test_one_value_is_laid_out_as_documented():
    data = filled([2.5], size=7, nan_policy="omit").to_bytes()
    assert struct.unpack_from("<6sHIQ", data) == (b"\x89OGIVE", 2, 1, len(data) - 24)
    assert data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
    read = reader.agent(data)
    assert (read.omit, read.weighted, read.count, read.omitted, read.size) == (1, 0, 1, 0, 7)
    assert (read.knots, read.buffer, read.record) == ([], [2.5], None)
    assert (read.trend, read.ends) == (7, (2.5, 2.5))


@each_shape
def test_another_reader_finds_the_buffer(shape, rng):
    for weigh in WEIGHTS.values():
        x, weights, agent = shape(rng, 200), weigh(rng, 200), og.IQAgent()
        agent.add(x, weights)
        read = reader.agent(agent.to_bytes())
        assert (read.buffer, read.weights) == (x.tolist(), weights.tolist())


@each_shape
def test_another_reader_finds_true_limits_and_batches(shape, rng):
    x = shape(rng, 30_000)
    agent, ordered = filled(x, size=200), np.sort(x)
    read = reader.agent(agent.to_bytes())
    counted = sum(read.in_cell) + sum(read.on_knot)
    assert read.knots[-1][2] + counted + len(read.buffer) == read.count == len(x)
    assert sum(read.record.lengths) == read.record.count
    in_bins = np.sum(read.record.bins, axis=0) + read.record.in_buffer
    assert in_bins == pytest.approx(read.record.lengths, rel=1e-3)

    read = reader.agent(agent.compact(min(800, len(agent.to_bytes()) - 1)).to_bytes())
    value, _, through, max_below, min_through = np.transpose(read.knots)
    assert (value[0], value[-1], through[-1]) == (x.min(), x.max(), len(x))
    assert np.all(np.searchsorted(ordered, value) <= max_below)
    assert np.all(np.searchsorted(ordered, value, "right") >= min_through)
