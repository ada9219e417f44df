"""Scalars and short lists take a path of their own, which nobody may notice."""

import functools

import numpy as np
import pytest
from support import filled

import ogive as og

KINDS = {
    "IQAgent": functools.partial(og.IQAgent, 20),
    "ClassicIQAgent": og.ClassicIQAgent,
    "HeapSelect": functools.partial(og.HeapSelect, 30),
    "Moments": og.Moments,
    "WindowAgent": functools.partial(og.WindowAgent, 900, size=20),
}
each_kind = pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)


@each_kind
@pytest.mark.parametrize(
    "dtype", ["?", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", "g"]
)
def test_scalars_and_short_lists_give_the_bits_of_an_array(make, dtype, rng):
    if np.dtype(dtype).kind in "iu":
        limits = np.iinfo(dtype)
        x = rng.integers(limits.min, limits.max, 2500, dtype, endpoint=True)
        x[:3] = limits.min, limits.max, max(-1, limits.min)
    else:
        x = np.r_[-1, -0.0, rng.normal(size=2498).round(1)].astype(dtype)
    expected = filled(x, make).to_bytes()
    cuts = np.split(x, [1, 1, 3, 40, 1064, 1100])
    for pieces in x, x.tolist(), map(list, cuts), (tuple(part.tolist()) for part in cuts):
        summary = make()
        for piece in pieces:
            summary.add(piece)
        assert summary.to_bytes() == expected


@each_kind
def test_a_list_may_mix_its_types(make):
    mixed = [True, np.float32(0.1), 2**70, np.uint8(200), -1, np.True_, 0.5]
    expected = filled(np.array([float(x) for x in mixed]), make).to_bytes()
    assert filled(mixed, make).to_bytes() == expected
    by_name = make()
    by_name.add(values=mixed[:2])
    by_name.add(values=mixed[2:])
    assert by_name.to_bytes() == expected


@each_kind
@pytest.mark.parametrize(
    "bad",
    [np.nan, np.float32("nan"), np.float16("nan"), None, "1", 1j, np.complex64(1), 10**400],
    ids=lambda bad: type(bad).__name__,
)
def test_a_refused_item_takes_its_whole_list_with_it(make, bad):
    summary = make()
    summary.add([1, 2])
    for values in bad, [3.0, bad], (np.int8(3), bad, 4):
        with pytest.raises((TypeError, ValueError), match=r"values|NaN"):
            summary.add(values)
    assert summary.to_bytes() == filled(np.array([1.0, 2]), make).to_bytes()


@each_kind
def test_omitted_nans_are_counted(make):
    summary = make(nan_policy="omit")
    for values in np.float32("nan"), [1, np.nan, 2], (np.float16("nan"),), 3:
        summary.add(values)
    assert (summary.count, summary.n_omitted) == (3, 3)


@pytest.mark.parametrize("kind", [og.ClassicIQAgent, og.Moments])
def test_an_infinity_is_refused_at_once_where_it_is_not_allowed(kind):
    summary = kind()
    for values in np.float32("inf"), [1, -np.inf]:
        with pytest.raises(ValueError, match="finite"):
            summary.add(values)
    assert summary.count == 0


def test_short_weighted_lists_give_the_bits_of_arrays_and_are_all_or_none(rng):
    x, weights = rng.normal(size=900), rng.integers(0, 4, 900)
    whole, cut = og.IQAgent(20), og.IQAgent(20)
    whole.add(x, weights)
    for i in range(0, 900, 3):
        for bad in [1, 1, -1], [1, 1], [1, 1, np.inf], [1, 9e299, 9e299]:
            with pytest.raises(ValueError, match="weight"):
                cut.add([1, 2, 3], bad)
        with pytest.raises(ValueError, match="NaN"):
            cut.add([1, np.nan], [1, 1])
        cut.add(x[i], weights[i])
        cut.add(list(x[i + 1 : i + 3]), weights[i + 1 : i + 3].tolist())
    assert cut.to_bytes() == whole.to_bytes()
