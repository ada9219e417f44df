"""Library x type x nulls x chunks: a column means to ogive what it means to its own library."""

import datetime as dt
import decimal
import warnings
from collections import Counter

import dask.array
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import xarray as xr
from support import filled

import ogive as og

OMIT = {"nan_policy": "omit"}
ZONE = "America/New_York"
WHOLE = [1, 7, 5, 2, 7, 0]
HOURS = [dt.datetime(2025, 11, 2, 4 + h) for h in (0, 1, 2, 3, 1, 2)]  # in UTC; ZONE repeats one

NUMBERS = [
    *(pa.array(WHOLE, t) for t in ("int8", "uint16", "int64", "uint64", "float32", "float64")),
    pa.array([n > 2 for n in WHOLE]),
    pa.array([decimal.Decimal(n) / 100 for n in (57, 7, 5, 2, 7, 0)], pa.decimal128(9, 2)),
]
INSTANTS = [
    pa.array(HOURS, pa.timestamp(unit, zone)) for unit in ("ms", "ns") for zone in (None, ZONE)
]
OTHERS = [
    *INSTANTS,
    pa.array(["a", "", "a\0b", "é", "a\0c", "a"]),
    pa.array([b"a", b"", b"a\0", b"\xff", b"a", b"b"]),
    pa.array([dt.date(2025, 1, 1 + n) for n in WHOLE]),
    pa.array([dt.time(n) for n in WHOLE]),
    pa.array([dt.timedelta(seconds=n) for n in WHOLE]),
]
WIDE = pa.array([2**62 + n for n in WHOLE])  # which float64 cannot tell apart


class Variable:
    """As netCDF4's, which give a masked array."""

    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


class Capsule:
    """Offers only Arrow's C data interface."""

    def __init__(self, column):
        self.column = column

    def __arrow_c_stream__(self, requested_schema=None):
        return self.column.__arrow_c_stream__(requested_schema)


class Quantity:
    def __init__(self, magnitude, units):
        self.magnitude, self._units = magnitude, units

    units = property(lambda self: self._units)

    def __float__(self):
        return float(self.magnitude)


def masked(column):
    data = column.fill_null(column.drop_null()[0]).to_numpy()
    return np.ma.array(data, mask=column.is_null().to_numpy())


def each_chunk(change):
    return lambda column: pa.chunked_array([change(chunk) for chunk in column.chunks])


def viewed(column):
    views = {pa.string(): pa.string_view(), pa.binary(): pa.binary_view()}
    return column.cast(views.get(column.type, column.type))


def on_arrow(column):
    return column.to_pandas(types_mapper=pd.ArrowDtype)


def nullable(column):
    if not (pa.types.is_integer(column.type) or pa.types.is_boolean(column.type)):
        return column.to_pandas()
    return pd.Series(
        pd.array(column.to_pylist(), dtype="boolean" if column.type == "bool" else "Int64")
    )


def categorical(column):
    encoded = column.combine_chunks().dictionary_encode()
    codes, labels = encoded.indices.fill_null(-1).to_numpy(), encoded.dictionary.to_pandas()
    return pd.Series(pd.Categorical.from_codes(codes, labels))


encoded = each_chunk(lambda chunk: chunk.dictionary_encode())
FORMS = {
    "list": lambda c: c.to_pylist(),
    "Arrow scalars": list,
    "masked": masked,
    "__array__": lambda c: Variable(masked(c)),
    "Dask masked": lambda c: dask.array.from_array(masked(c), 2, asarray=False),
    "Arrow": lambda c: c,
    "Arrow array": lambda c: c.combine_chunks(),
    "Arrow view": viewed,
    "Arrow dictionary": encoded,
    "Arrow null in dictionary": each_chunk(lambda c: c.dictionary_encode("encode")),
    "Arrow runs": each_chunk(lambda c: pc.run_end_encode(pa.concat_arrays([c[:1], c]))[1:]),
    "C interface": Capsule,
    "C interface dictionary": lambda c: Capsule(encoded(c)),
    "pandas": nullable,
    "pandas array": lambda c: nullable(c).array,
    "pandas index": lambda c: pd.Index(nullable(c)),
    "pandas categorical": categorical,
    "pandas on Arrow": on_arrow,
    "pandas on Arrow dictionary": lambda c: on_arrow(encoded(c)),
    "Polars": lambda c: pl.from_arrow(c, rechunk=False),
    "xarray": lambda c: xr.DataArray(c.to_numpy()),
}
ZONELESS = "masked", "__array__", "Dask masked", "xarray"


def variants(arrays):
    for array in arrays:
        for whole in array, array.take(pa.array([0, None, 2, 3, 4, None])):
            yield pa.chunked_array([whole])
            yield pa.chunked_array([whole[:2], whole[2:2], whole[2:]])


def comparable(key):
    return key.timestamp() if getattr(key, "tzinfo", None) else key


@pytest.mark.parametrize("form", FORMS)
def test_numbers_as_values_and_weights(form):
    for column in variants(NUMBERS):
        given = FORMS[form](column)
        present = sorted(float(x) for x in column.drop_null().to_pylist())
        assert og.select(given, range(len(present)), **OMIT).tolist() == present, column
        agent = filled(given, **OMIT)
        assert (agent.n_omitted, agent.max) == (column.null_count, present[-1]), column
        if column.null_count:
            with pytest.raises(ValueError, match="weights"):
                og.quantile(range(6), 0.5, weights=given)
            with pytest.raises(ValueError, match="weights"):
                agent.add(range(6), given)
        else:
            first, second = og.IQAgent(), og.IQAgent()
            first.add(range(6), given)
            second.add(range(6), [float(x) for x in column.to_pylist()])
            assert first.to_bytes() == second.to_bytes()


@pytest.mark.parametrize("form", FORMS)
def test_text_and_times_are_no_numbers(form):
    for column in variants(OTHERS):
        given = FORMS[form](column)
        for call in og.median, filled:
            with pytest.raises(TypeError, match="must be real numbers"):
                call(given, **OMIT)


@pytest.mark.parametrize("form", FORMS)
def test_keys(form):
    for column in variants([*NUMBERS, *OTHERS, WIDE]):
        if form in ZONELESS and getattr(column.type, "tz", None):
            continue
        if form == "xarray" and (column.type == "date32" or column.type == WIDE.type):
            continue  # its own conversion changes them
        group = og.AgentGroup(**OMIT)
        group.add(range(6), FORMS[form](column))
        expected = Counter(map(comparable, column.drop_null().to_pylist()))
        for each in group, og.AgentGroup.from_bytes(group.to_bytes()):
            counts = [(comparable(key), agent.count) for key, agent in each.items()]
            assert counts == list(expected.items()), column
            assert each.n_omitted == column.null_count
            assert all(key in each for key in column.drop_null().to_pylist())


@pytest.mark.parametrize("form", FORMS)
def test_times(form):
    for column in variants(INSTANTS):
        window = og.WindowAgent(dt.timedelta(hours=1), panes=1)
        if column.null_count:
            with pytest.raises(ValueError, match="missing"):
                window.add(range(6), FORMS[form](column))
        else:
            window.add(range(6), FORMS[form](column))
            assert (window.count, window.min, window.max) == (3, 2, 5), column


@pytest.mark.parametrize("form", FORMS)
def test_clusters(form):
    def spread(clusters):
        with warnings.catch_warnings():  # of the tiny sample
            warnings.simplefilter("ignore", og.OgiveWarning)
            result = og.bootstrap(WHOLE, np.mean, clusters=clusters, n_resamples=20, rng=1)
        return result.standard_error

    for array in NUMBERS[0], NUMBERS[-1], INSTANTS[1], OTHERS[4]:
        labels = pa.chunked_array([array.take([1, 2]), array.take([3, 1, 2, 3])])
        assert spread(FORMS[form](labels)) == spread([0, 1, 2, 0, 1, 2]), labels
        with pytest.raises(ValueError, match="no label for row 2"):
            spread(FORMS[form](pa.chunked_array([array.take([0, 2, None] * 2)])))


@pytest.mark.parametrize("form", FORMS)
def test_float32_probabilities(form):
    p = FORMS[form](pa.chunked_array([[0.1], [0.2, 0.3]], pa.float32()))
    if form == "list":
        p = [*map(np.float32, p)]
    assert og.quantile(range(1, 11), p, method=1).tolist() == [1, 2, 3]
    assert filled(range(1, 11)).quantile(p, method=1).tolist() == [1, 2, 3]


def test_narrow_probabilities_are_the_decimals_that_they_show():
    p = np.arange(1001) / 1000
    np.testing.assert_equal(og.quantile([0, 1], p.astype("f4")), og.quantile([0, 1], p))
    assert og.quantile([0, 1], [np.float16(0.1), 0.3, np.float32(0.7)]).tolist() == [0.1, 0.3, 0.7]
    assert og.quantile([0, 1], np.float32(1023 / 1024)) == 1023 / 1024


FRAMES = {
    "Arrow": pa.table,
    "C interface": lambda d: Capsule(pa.table(d)),
    "pandas": lambda d: pa.table(d).to_pandas(),
    "pandas on Arrow": lambda d: on_arrow(pa.table(d)),
    "Polars": lambda d: pl.from_arrow(pa.table(d)),
}


@pytest.mark.parametrize("frame", FRAMES)
def test_frames_are_read_column_by_column(frame):
    for column in variants(NUMBERS):
        least = [float(min(column.drop_null().to_pylist())), 3]
        for first in [column] if frame == "Polars" else [column, encoded(column)]:
            given = FRAMES[frame]({"a": first, "b": range(3, 9)})
            assert og.quantile(given, 0, axis=0, **OMIT).tolist() == least
            group = og.AgentGroup(**OMIT)
            group.add(given)
            assert group.quantile(0) == dict(zip("ab", least, strict=True))
    for column in OTHERS:
        given = FRAMES[frame]({"a": column, "b": range(6)})
        for call in og.median, filled, og.Moments(2).add:
            with pytest.raises(TypeError, match="must be real numbers"):
                call(given)


def test_a_mask_hides_what_lies_under_it():
    data = np.ma.masked_equal([1, -999, 3], -999)
    assert og.median(Variable(data), **OMIT) == og.median([data, data], **OMIT) == 2
    group = og.AgentGroup(**OMIT)
    group.add([1, 2, 3], np.ma.masked_equal([1, 1, -999], -999))
    assert (list(group), group.n_omitted) == ([1], 1)
    group.add([1, 2], np.ma.array([(1, 2), (1, -999)], "i4,i4", mask=[(0, 0), (0, 1)]))
    assert (list(group), group.n_omitted) == ([1, (1, 2)], 2)


@pytest.mark.parametrize("form", [form for form in FORMS if form != "list"])
@pytest.mark.parametrize("unit", [pa.timestamp("ns"), pa.timestamp("ns", ZONE), pa.duration("ns")])
def test_keys_a_nanosecond_apart_are_refused(form, unit):
    with pytest.raises(TypeError, match="microsecond"):
        og.AgentGroup().add([1, 2, 3], FORMS[form](pa.chunked_array([[0, 1, 2]], unit)))


@pytest.mark.parametrize("holder", [list, tuple, iter, lambda items: np.array(items, object)])
@pytest.mark.parametrize("call", [og.median, filled])
def test_quantities_are_refused(holder, call):
    with pytest.raises(TypeError, match="quantity in km"):
        call(holder([Quantity(1, "km"), Quantity(500, "m")]))


PAIRED = {
    "weights": lambda a, b: og.IQAgent().add(a, b),
    "keys": lambda a, b: og.AgentGroup().add(a, b),
    "times": lambda a, b: og.WindowAgent(9).add(a, b),
    "quantile": lambda a, b: og.quantile(a, 0.5, weights=b),
}


@pytest.mark.parametrize("call", PAIRED.values(), ids=PAIRED)
def test_pairing_by_position(call):
    first, second = pd.Series([1, 2, 3]), pd.Series([3, 4, 5], index=[2, 1, 0])
    with pytest.warns(og.OgiveWarning, match="different pandas indexes"):
        call(first, second)
    call(first, second.reindex(first.index))
    call(first, second.to_numpy())
    with pytest.raises(TypeError, match="got a set"):
        call([1, 2, 3], {3, 4, 5})


def test_pairing_of_frames_and_of_xarray():
    frame = pd.DataFrame({"a": [1], "b": [2]})
    with pytest.warns(og.OgiveWarning, match="different pandas indexes"):
        og.quantile(frame, 0.5, weights=frame[["b", "a"]])
    assert og.quantile(frame, 0.5, axis=1, weights=pd.Series({"a": 9, "b": 1})) == [1]
    a = xr.DataArray([[1, 2], [3, 4]], {"x": [0, 1]}, ["x", "y"])
    for weights, remedy, mended in [
        (a.T, "transpose", a.T.transpose("x", "y")),
        (a[::-1], "reindex_like", a[::-1].reindex_like(a)),
    ]:
        with pytest.warns(og.OgiveWarning, match=remedy):
            og.quantile(a, 0.5, weights=weights)
        assert og.quantile(a, 0.5, weights=mended) == 3


def test_times_that_numpy_would_garble_are_refused():
    window = og.WindowAgent(dt.timedelta(hours=1))
    for other in 5, HOURS[0]:
        with pytest.raises(TypeError, match="mixture"):
            window.add([1, 2], [dt.timedelta(1), other])
    with pytest.raises(ValueError, match="1679 and 2261"):
        window.add([1], np.array([2**62], "M8[D]"))


def test_a_set_serves_where_the_caller_can_follow_its_order():
    p, values = {0.25, 1.0}, {8, 1, 4}
    assert og.quantile([0, 1], p).tolist() == list(p)
    assert og.quantile(values, 0.5, weights=[x == 8 for x in values]) == 8


@pytest.mark.parametrize("flags", [["buffered"], ["buffered", "external_loop"]])
def test_an_iterator_may_reuse_its_array(flags):
    def source():
        return np.nditer(np.arange(20000), flags, op_dtypes=float, buffersize=5000)

    assert og.quantile(source(), [0, 0.5, 1]).tolist() == [0, 9999.5, 19999]
    assert filled(source(), og.Moments).mean == pytest.approx(9999.5)


@pytest.mark.parametrize("year", [1, 9999])
@pytest.mark.parametrize("zone", [None, dt.timezone(dt.timedelta(hours=-5))])
@pytest.mark.parametrize("form", [list, pd.Series, pl.Series, pa.array])
def test_times_out_of_range_are_refused(year, zone, form):
    window = og.WindowAgent(dt.timedelta(hours=1))
    with pytest.raises(ValueError, match="1679 and 2261"):
        window.add([1], form([dt.datetime(year, 6, 1, tzinfo=zone)]))
    assert window.n_late == 0
