import os

import dask.array as da
import dask.bag as db
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import workloads
from distributed import Client, LocalCluster

import ogive as og

# Distributed leaves sockets to the collector when a worker dies.
pytestmark = [
    pytest.mark.filterwarnings("ignore::ResourceWarning"),
    pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning"),
    pytest.mark.xdist_group("cluster"),
]


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0", **options
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def killer(mark):
    """Give a function that ends its process on one call in the whole cluster."""

    def kill_once():
        try:
            os.close(os.open(mark, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return
        os._exit(1)

    return kill_once


def test_arrays_series_and_bags():
    x = np.arange(1001.0)
    for collection in [
        da.from_array(x.reshape(7, 143), chunks=(3, 50)),
        dd.from_pandas(pd.Series([*x, None], dtype="Float64"), npartitions=9),
        db.from_sequence(x.tolist(), npartitions=3),
        db.from_sequence(np.array_split(x, 20), npartitions=1),
    ]:
        agent = og.dask.agent(
            collection, size=2000, nan_policy="omit", split_every=2, scheduler="sync"
        )
        assert (agent.count, agent.quantile(0.123)) == (1001, 123)


@pytest.mark.parametrize("split_every", [2, 7, 100])
def test_many_partitions_merge_exactly_while_their_values_fit(split_every, rng):
    x, p = rng.choice(rng.normal(size=300), 200_000), np.linspace(0, 1, 41)
    parts = da.from_array(x, chunks=9000)
    agent = og.dask.agent(parts, size=300, split_every=split_every, scheduler="sync")
    for found in agent.quantile(p), *agent.bounds(p):
        np.testing.assert_array_equal(found, og.quantile(x, p))


def test_each_fault_is_named():
    with pytest.raises(ValueError, match="nan_policy"):
        og.dask.agent(da.full(9, np.nan))
    with pytest.raises(TypeError, match="pick one column"):
        og.dask.agent(dd.from_dict({"a": [1], "b": [2]}, npartitions=1))
    with pytest.raises(TypeError, match="must be a Dask array"):
        og.dask.agent([1, 2])


@pytest.mark.shared
def test_the_panel_is_within_a_standard_error():
    panel = workloads.panel()
    for name, x in panel.streams():
        agent = og.dask.agent(da.from_array(x, chunks=len(x) // 100, name=name))
        assert panel.score(x, agent.quantile(panel.PROBABILITIES)) <= 1, name


def test_a_reduction_outlives_a_worker(client, tmp_path):
    x = da.random.default_rng(1).lognormal(size=10**6, chunks=25_000)
    kill_once = killer(tmp_path / "killed")

    def risky(block, block_id=None):
        if block_id == (20,):
            kill_once()
        return block

    agent = og.dask.agent(x.map_blocks(risky, meta=np.empty(0)), scheduler=client)
    assert (tmp_path / "killed").exists()
    assert agent.to_bytes() == og.dask.agent(x).to_bytes()
    assert (
        workloads.rank_error(
            np.sort(x.compute()), workloads.SCORED, agent.quantile(workloads.SCORED)
        )
        < 1
    )


def test_a_simulation_outlives_a_worker(client, tmp_path):
    kill_once = killer(tmp_path / "killed")

    def risky(rng, size):
        if size > 3000:
            kill_once()
        return rng.lognormal(size=size)

    options = {"n": 100_000, "quantiles": 0.99, "rng": 1}
    result = og.simulate(risky, executor=client.get_executor(), **options)
    assert (tmp_path / "killed").exists()
    assert result == og.simulate(risky, **options)


def test_a_group_from_a_frame_on_a_cluster(client, rng):
    frame = pd.DataFrame({"x": rng.normal(size=9000), "route": rng.choice(["a", "b", "c"], 9000)})
    frame["status"] = rng.integers(5, size=9000)
    parts = dd.from_pandas(frame, npartitions=11)
    group = og.dask.group(parts.x, parts[["route", "status"]], split_every=3, scheduler=client)
    right = frame.groupby(["route", "status"], sort=False).x.quantile(0.9)
    assert list(group) == list(right.index)
    np.testing.assert_allclose(group.table(0.9)["quantile"], right)


def test_a_group_from_arrays_with_other_chunks_and_weights():
    x = da.arange(100, chunks=7)
    keys, weights = da.arange(100, chunks=30) // 50, da.arange(100, chunks=9) % 10 == 0
    assert og.dask.group(x, keys, weights=weights).quantile(0.5) == {0: 20, 1: 70}
    with pytest.raises(ValueError, match="keys must have the shape of values"):
        og.dask.group(x, keys[:99])
    with pytest.raises(ValueError, match="keys must have the 15 partitions"):
        og.dask.group(x, db.range(100, npartitions=2))
    with pytest.raises(TypeError, match="keys must be a Dask"):
        og.dask.group(x, np.arange(100))
