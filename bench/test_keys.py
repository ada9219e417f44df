"""Quantiles by key beside the group-by of Polars and pandas."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import ogive as og

P = [0.5, 0.99]
COUNTS = [100, 10_000, 1_000_000]


def make_keys(kind, count, n):
    rng = np.random.default_rng(2)
    ids = rng.integers(count, size=n)
    if kind == "skewed":  # Zipf's law
        ids = rng.permutation(count)[(count ** rng.random(n)).astype(int) - 1]
    elif kind == "sorted":
        ids.sort()
    elif kind == "sparse":
        ids = rng.integers(-(2**63), 2**63, count)[ids]
    elif kind in ("text", "long text"):
        prefix = "k" if kind == "text" else "/api/v2/customers/"
        names = pl.Series([f"{prefix}{i}" for i in range(count)]).gather(ids)
        return pl.Series(names.to_arrow().cast("string"))  # each row has its own text, as when read
    return pl.Series(ids)


def peers_of(values, keys, target):
    frame = pl.DataFrame({"key": keys, "value": values})
    asked = [pl.col("value").quantile(p, "linear").alias(str(p)) for p in P]
    table = frame.to_pandas()
    return {
        "Polars": (lambda: frame.group_by("key").agg(asked), target),
        "pandas": (lambda: table.groupby("key", sort=False)["value"].quantile(P), None),
    }


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("kind", ["uniform", "skewed", "sorted", "sparse", "text", "long text"])
def test_quantile_by(race, lognormal, kind, count):
    keys = make_keys(kind, count, len(lognormal))
    found, quantiles = race(
        f"quantile_by, {count:,} keys, {kind}",
        lambda: og.quantile_by(lognormal, keys, P),
        peers_of(lognormal, keys, 2 if "text" in kind else 3),
        per=len(lognormal),
        rounds=3,
    )
    own = lognormal[(keys == found.item(-1)).to_numpy()]
    assert quantiles[-1] == pytest.approx(np.quantile(own, P))


@pytest.mark.parametrize(("count", "target"), list(zip(COUNTS, [2, 1.5, 2], strict=True)))
def test_group_and_table(race, lognormal, count, target):
    keys = make_keys("uniform", count, len(lognormal))

    def ours():
        group = og.AgentGroup()
        group.add(lognormal, keys)
        return group.table(P)

    work = f"AgentGroup.add and table, {count:,} keys"
    table = race(work, ours, peers_of(lognormal, keys, target), per=len(lognormal), rounds=3)
    assert pd.Series(table["count"], table["key"])[keys[0]] == (keys == keys[0]).sum()
