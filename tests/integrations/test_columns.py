"""Every function gives for a column with nulls and chunks what it gives for the plain array."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats
from support import filled, python

import ogive as og

VALUES = [None if i % 17 == 3 else i * 7 % 41 + 1 for i in range(120)]
OMIT = {"nan_policy": "omit"}
QUICK = OMIT | {"n_resamples": 99, "rng": 1}

FORMS = {
    "pandas": lambda v: pd.Series(v, index=range(len(v), 0, -1), dtype=float),
    "pandas nullable": lambda v: pd.Series(v, dtype="Int64"),
    "pandas on Arrow": lambda v: pd.Series(v, dtype="int32[pyarrow]"),
    "pandas categorical": lambda v: pd.Series(v, dtype="category"),
    "Polars chunks": lambda v: pl.concat([pl.Series(v[:1]), pl.Series(v[1:])], rechunk=False),
    "Polars decimal": lambda v: pl.Series(v).cast(pl.Decimal(9, 2)),
    "Arrow slice": lambda v: pa.array([0, *v], pa.float32())[1:],
    "Arrow chunks": lambda v: pa.chunked_array([v[:1], [], v[1:]], pa.int16()),
    "Arrow dictionary": lambda v: pa.array(v).dictionary_encode(),
}


def weighted(x, form):
    agent = og.IQAgent(**OMIT)
    agent.add(x, form(list(range(120))))
    return agent.to_bytes()


def grouped(x, form):
    group = og.AgentGroup(**OMIT)
    group.add(x, form([i % 3 if i % 50 != 9 else None for i in range(120)]))
    return group.quantile(0.5)


def timed(x, form):
    window = og.WindowAgent(50, **OMIT)
    window.add(x, form(list(range(120))))
    return window.to_bytes()


CALLS = {
    "IQAgent": lambda x, _: filled(x, **OMIT).to_bytes(),
    "weights": weighted,
    "ClassicIQAgent": lambda x, _: filled(x, og.ClassicIQAgent, **OMIT).to_bytes(),
    "HeapSelect": lambda x, _: filled(x, og.HeapSelect, m=3, **OMIT).to_bytes(),
    "Moments": lambda x, _: filled(x, og.Moments, **OMIT).to_bytes(),
    "AgentGroup": grouped,
    "WindowAgent": timed,
    "cdf": lambda x, _: filled(range(50)).cdf(x),
    "quantile": lambda x, form: og.quantile(x, 0.3, weights=form(list(range(120))), **OMIT),
    "median": lambda x, _: og.median(x, **OMIT),
    "iqr": lambda x, _: og.iqr(x, **OMIT),
    "select": lambda x, _: og.select(x, 9, **OMIT),
    "partition": lambda x, _: og.partition(x, 9, **OMIT)[9],
    "Binned": lambda x, form: og.Binned.from_data(x, form([0, 20, 50]), **OMIT).quantile(0.5),
    "bootstrap": lambda x, form: og.bootstrap(x, np.mean, strata=form([0, 1] * 60), **QUICK),
    "parametric": lambda x, _: og.parametric_bootstrap(x, np.mean, stats.norm(), **QUICK),
    "replicates": lambda _, form: og.bootstrap_interval(50, form(list(range(99))), method="basic"),
    "jackknife": lambda x, _: og.jackknife((x, x), og.stats.OfMeans(np.add), **OMIT),
    "sectioning": lambda x, _: og.sectioning(x, np.std, **OMIT),
    "quantile_ci": lambda x, _: og.quantile_ci(x, 0.5, **OMIT),
    "mean_ci": lambda x, _: og.mean_ci(x, **OMIT),
    "sample_size": lambda x, _: og.sample_size(x, rel_error=0.01, **OMIT),
    "normality": lambda x, _: og.normality(x, **OMIT),
    "delta": lambda x, _: og.delta((x, x), np.multiply, **OMIT),
    "ratio_ci": lambda x, form: og.ratio_ci(x, form(list(range(120))), **OMIT),
    "root_ci": lambda x, _: og.root_ci(x, lambda x, t: x.astype(float) - t, (0, 99), **OMIT),
    "simulate": lambda _, form: og.simulate(
        lambda r, n: form(r.integers(99, size=n).tolist()), n=99, rng=1
    ),
    "monte_carlo_test": lambda x, _: og.monte_carlo_test(x, stats.norm(), np.max, **QUICK),
    "ks_test": lambda x, _: og.ks_test(x, stats.norm, **QUICK),
    "cross_validate": lambda x, _: og.cross_validate(x, max, lambda m, t: m - t[0], rng=1, **OMIT),
    "Discrete": lambda _, form: og.random.Discrete(form([4, 2]), form([1, 0])).ppf(0.5),
}


@pytest.mark.parametrize("call", CALLS)
def test_columns_of_every_library(call):
    def plain(values):
        return np.array(values, float)

    expected = CALLS[call](plain(VALUES), plain)
    for name, form in FORMS.items():
        np.testing.assert_equal(CALLS[call](form(VALUES), form), expected, name)


@pytest.mark.parametrize("form", [lambda d: pd.DataFrame(d, dtype="Int64"), pl.DataFrame, pa.table])
def test_frames_with_nulls(form):
    frame = form({"a": VALUES, "b": VALUES[::-1]})
    matrix = np.array([VALUES, VALUES[::-1]], float).T
    for call in [
        lambda x: og.quantile(x, 0.3, axis=0, **OMIT),
        lambda x: og.mean_ci(x, **OMIT),
        lambda x: og.delta(x, np.divide, **OMIT),
        lambda x: og.bootstrap(x, og.stats.Ratio(), **QUICK),
        lambda x: filled(x, **OMIT).to_bytes(),
    ]:
        np.testing.assert_equal(call(frame), call(matrix))
    with pytest.raises(ValueError, match="nan_policy"):
        og.mean_ci(frame)


def test_nothing_optional_is_required_and_each_extra_is_named(tmp_path):
    (tmp_path / "x.csv").write_text("a,b\nx,1\n")
    pd.DataFrame({"ms": [1]}).to_parquet(tmp_path / "x.pq")
    run = python(
        "import sys\n"
        "sys.modules.update(dict.fromkeys('pandas polars pyarrow matplotlib dask tqdm'.split()))\n"
        "og.AgentGroup().add([1, 2], ['a', 'b']); og.mean_ci([1, 2])\n"
        "for part in 'plot', 'dask':\n"
        "    try: getattr(og, part)\n"
        "    except ImportError as error: print(error)\n"
        "from ogive._command.main import main\n"
        f"print([main(['summary', {str(tmp_path)!r} + name]) for name in ('/x.csv', '/x.pq')])"
    )
    assert all(word in run.stdout for word in ("ogive[plot]", "ogive[dask]", "[0, 1]"))
    assert "ogive[cli]" in run.stderr
