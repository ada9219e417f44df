import io
import uuid
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def parquet(writing=None, **columns):
    pq.write_table(pa.table(columns), file := io.BytesIO(), **writing or {})
    return file.getvalue()


either = pytest.mark.parametrize("save", [npy, lambda x: parquet(x=x)], ids=["npy", "parquet"])


@either
@pytest.mark.parametrize(("dtype", "code"), [("i2", -999), ("f8", -999), ("f4", -999.9)])
def test_missing_names_a_number(summary, save, dtype, code):
    run = summary(save(np.array([1, code, 3], dtype)), f"--missing={code}")
    assert run.json["mean"] == 2
    assert "1 empty" in run.err


@either
def test_durations_are_in_their_own_unit_or_the_one_given(summary, save):
    content = save(np.array([1500, "NaT", 500], "m8[ms]"))
    assert summary(content).json["mean"] == 1000
    assert summary(content, "--unit=s").json["max"] == 1.5


@either
@pytest.mark.parametrize(
    "option", ["--header", "--no-header", "--comment=#", "--no-quotes", "--skip-bad-lines"]
)
def test_options_for_text_are_refused(summary, save, option):
    run = summary(save(np.ones(3)), option)
    assert run.status
    assert f"{option.removesuffix('=#')} cannot be used" in run.err


@either
def test_a_dialect_meant_for_other_files_gets_a_note(summary, save):
    run = summary(save(np.ones(3)), "--delimiter=;", "--workers=2")
    assert run.json["count"] == 3
    assert "--delimiter has no effect" in run.err


@pytest.mark.parametrize("option", ["--column=x", "--by=x", "--where=x=1", "--weights=x"])
def test_npy_has_no_columns(summary, option):
    run = summary(npy(np.ones(3)), option)
    assert run.status
    assert "no named columns" in run.err


def test_decimals_are_rounded_correctly(summary):
    for text in "0.57", "0.00000057", "-123456789012345678901234567890.57":
        assert summary(parquet(x=[Decimal(text), None])).json["max"] == float(text)


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="needs PyArrow 18")
@pytest.mark.parametrize("store_schema", [True, False])
def test_uuid_keys(summary, store_schema):
    if not store_schema and int(pa.__version__.split(".")[0]) < 21:
        pytest.skip("older versions of PyArrow then write nothing that says UUID")
    a, b = uuid.UUID(int=2**127 + 255), uuid.UUID(int=0)
    keys = pa.array([a.bytes, b.bytes, None, a.bytes], pa.uuid())
    content = parquet({"store_schema": store_schema}, k=keys, x=[1, 5, 7, 3])
    means = {key: x["mean"] for key, x in summary(content, "--by=k").json.items()}
    assert means == {str(a): 2, str(b): 5}
    assert summary(content, f"--where=k={b}").json["mean"] == 5


def test_a_page_whose_checksum_is_wrong_is_refused(summary):
    plain = {"compression": None, "use_dictionary": False, "write_statistics": False}
    content = parquet({"write_page_checksum": True, **plain}, x=[1.0, 1234.5, 3.0])
    assert summary(content).json["max"] == 1234.5
    run = summary(content.replace(np.float64(1234.5).tobytes(), np.float64(99).tobytes()))
    assert run.status
    assert "checksum" in run.err


@pytest.mark.parametrize("workers", ["1", "2"])
def test_keys_conditions_and_weights_over_many_batches(summary, workers):
    i = np.arange(200_000)
    x, w = np.where(i % 5 == 0, np.nan, i), 1 + i % 7
    columns = {"a": pa.array(np.array(["p", "q"])[i % 2]).dictionary_encode(), "b": i % 3}
    content = parquet(**columns, c=i % 5, ok=i > 70_000, x=x, w=w)
    options = "--by=a --by=b --where=c!=0 --where=ok=true --weights=w --column=x --workers"
    run = summary(content, *options.split(), workers)
    kept = (i % 5 != 0) & (i > 70_000)
    rows = kept & (i % 6 == 5)
    assert run.json["q"]["2"]["mean"] == pytest.approx(np.average(x[rows], weights=w[rows]))
    assert f"--where: {(~kept).sum():,}" in run.err
    assert "row 70006: NaN" in summary(content, "--column=x", "--where=ok=true").err


def test_a_column_of_durations_is_named_when_another_is_read(summary):
    content = parquet(status=[200], took=np.array([5], "m8[s]"))
    assert "'took'" in summary(content).err
    assert "not numbers" in summary(content, "--column=status", "--weights=took").err


@either
@pytest.mark.parametrize("action", ["summary", "compare"])
def test_durations_do_not_mix_with_another_file_s_plain_numbers(action, command, save):
    Path("plain").write_bytes(save(np.array([0, 1500])))
    Path("timed").write_bytes(save(np.array([1, 2], "m8[s]")))
    Path("plain.txt").write_text("1500\n")
    Path("timed.txt").write_text("2s\n")
    Path("money.txt").write_text("$2\n")
    for pair in "plain timed", "plain timed.txt", "plain.txt timed", "money.txt timed":
        for files in pair.split(), pair.split()[::-1]:
            status, out, err = command(action, *files)
            assert (status, out, "mixes durations" in err) == (1, "", True), files
    run = command("summary", "plain", "timed", "--unit", "ms", "--json")
    assert (run.json["mean"], "are taken to be in ms" in run.err) == (1125, True)


def test_weights_beside_durations_need_no_unit(summary):
    content = parquet(x=np.array([1, 5], "m8[s]"), w=[3, 1])
    assert summary(content, "--weights", "w").json["mean"] == 2
