import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from support import interrupted

import ogive as og


def by_python(a, c, m, state, n):
    return [state := (a * state + c) % m for _ in range(n)]


def test_the_worked_example():
    assert og.random.LCG(3, 2, 15, 1).integers(4).tolist() == [5, 2, 8, 11]
    assert og.random.LCG(3, 2, 15, 1).uniform((2, 2)).tolist() == [
        [5 / 15, 2 / 15],
        [8 / 15, 11 / 15],
    ]


@pytest.mark.parametrize("m", [2, 15, 2**31, 2**32 - 1, 2**32 + 1, 2**61 - 1, 2**64 - 59, 2**64])
def test_no_modulus_overflows_and_jumps_agree(m, rng):
    a, c, seed = (int.from_bytes(rng.bytes(9), "big") for _ in range(3))
    expected = by_python(a, c, m, seed, 70_000)
    generator = og.random.LCG(a, c, m, seed)
    assert generator.integers(3).tolist() + generator.integers(69_997).tolist() == expected
    for k in 0, 1, 256, 65_537:
        generator = og.random.LCG(a, c, m, seed)
        generator.jump(k)
        assert generator.integers(()) == expected[k]


def test_a_jump_beyond_64_bits():
    generator = og.random.LCG(16807, 0, 2**31 - 1, 1)
    generator.jump(10**40)
    assert generator.integers(()) == pow(16807, 10**40 + 1, 2**31 - 1)


def test_a_uniform_is_never_one():
    assert og.random.LCG(1, 0, 2**64, 2**64 - 1).uniform(1) < 1


def test_it_is_stored_with_its_state():
    generator = og.random.LCG(6364136223846793005, 1442695040888963407, 2**64, 1)
    generator.jump(5)
    saved = og.random.LCG.load(Path(__file__).parents[1] / "fixtures" / "v1" / "lcg.ogive")
    twins = saved, copy.copy(generator), pickle.loads(pickle.dumps(generator))
    assert generator.to_bytes() == saved.to_bytes()
    expected = generator.integers(3)
    assert all(np.array_equal(twin.integers(3), expected) for twin in twins)


def test_ctrl_c_leaves_it_as_it_was():
    generator = og.random.LCG(3, 2, 2**64 - 59, 1)
    with interrupted():
        generator.integers(2 * 10**8)
    assert generator.integers(()) == 5


@pytest.mark.parametrize("arguments", [(3, 2, 1, 0), (3, 2, 2**64 + 1, 0), (-3, 2, 15, 0)])
def test_bad_parameters_are_named(arguments):
    with pytest.raises(ValueError, match=r"[am] must be an integer"):
        og.random.LCG(*arguments)
