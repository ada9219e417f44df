"""Keys, weights, methods and the three kinds of output."""

import csv
import io
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ogive as og
from ogive import _core
from ogive._command import formats, report, tally
from ogive._command.options import Block, Keys, Options

LOG = "metric,url,x\nwait,/b,1\nsend,/a,2\nwait,/a,3\nwait,/b,5\n,/c,9\n"
BOTH = "--by", "metric", "--by", "url"


@pytest.fixture
def printed(command):
    def run(text, *options):
        Path("data").write_bytes(text.encode())
        status, out, err = command("summary", "data", *options)
        assert status == 0, err
        return out

    return run


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_several_keys_nest_in_order_and_are_saved_as_tuples(summary, command):
    run = summary(LOG, *BOTH, "--save", "saved")
    means = [(a, [(b, x["mean"]) for b, x in inner.items()]) for a, inner in run.json.items()]
    assert means == [("wait", [("/b", 3), ("/a", 3)]), ("send", [("/a", 2)])]
    assert "1 empty cell" in run.err
    assert list(og.AgentGroup.load("saved")) == [("wait", "/b"), ("send", "/a"), ("wait", "/a")]
    assert command("show", "saved", "--json").json == run.json
    assert "[send] [/a]\ncount  1\n" in command("show", "saved").out
    summary(LOG, "--by", "url", "--save", "saved")
    assert list(og.AgentGroup.load("saved")) == ["/b", "/a", "/c"]


def test_three_keys_in_small_pieces_give_the_library_s_answers(summary, rng, monkeypatch):
    monkeypatch.setattr(tally, "_LEAST_BATCH", 7)
    monkeypatch.setattr(tally, "_BATCH_PER_KEY", 2)
    monkeypatch.setattr(formats, "_CELLS_AT_A_TIME", 20)
    monkeypatch.setattr(report, "_KEYS_AT_A_TIME", 5)
    keys, x = rng.choice(list("abcd"), (900, 3)), rng.random(900)
    text = "i,j,k,x\n" + "".join(f"{','.join(k)},{v}\n" for k, v in zip(keys, x, strict=True))
    options = "--by", "i", "--by", "j", "--by", "k", "-p", "0.5"
    run = summary(text, *options)
    found = run.json
    assert summary(text, *options, "--workers", "2").out == run.out
    for key in np.unique(keys, axis=0):
        own, one = x[(keys == key).all(axis=1)], found[key[0]][key[1]][key[2]]
        assert (one["count"], one["mean"]) == (len(own), pytest.approx(own.mean()))
        assert one["quantiles"][0]["estimate"] == np.quantile(own, 0.5, method="inverted_cdf")


def test_labels_may_grow_or_come_afresh():
    def blocks():
        yield Block(np.array([1.0, 2]), (Keys(np.array([2, 1]), labels := ["unused", "a", "b"]),))
        labels += ["", "c"]
        yield Block(np.array([3.0, 4, 5]), (Keys(np.array([4, 3, 1]), labels),))
        yield Block(np.array([6.0, np.nan]), (Keys(np.array([0, 1]), ["c", "d"]),))

    kept = tally.Tally(1000, Options(by=("k",)))
    kept.read(blocks())
    found = kept.summary()
    assert (found.keys, found.means.tolist(), kept.empty) == ([["b", "a", "c"]], [1, 3.5, 4.5], 2)


@pytest.mark.parametrize("by", [[], ["--by", "k"]])
def test_weights(by, summary):
    text = "k,x,w\na,1,1\na,2,3\na,inf,0\na,7,\n"
    options = "--column", "x", "--weights", "w", "-p", "0.3", *by
    run = summary(text, *options)
    found = run.json["a"] if by else run.json
    assert (found["count"], found["mean"], found["max"]) == (2, 1.75, 2)
    assert [*found["quantiles"][0].values()] == [0.3, 2, None, None, None]
    assert "1 empty cell" in run.err
    assert "1 row of weight 0" in run.err
    assert "negative" in summary(text + "a,1,-1\n", *options).err
    assert "must be inverted_cdf" in summary(text, *options, "--method", "linear").err


@pytest.mark.parametrize(("given", "method"), [("hazen", "hazen"), ("7", "linear")])
def test_a_method_changes_only_the_estimates(given, method, summary, rng):
    x = rng.random(50)
    text = "".join(f"{value}\n" for value in x)
    plain, found = (summary(text, *more).json["quantiles"] for more in ([], ["--method", given]))
    for usual, row in zip(plain, found, strict=True):
        assert row == usual | {"estimate": pytest.approx(np.quantile(x, row["p"], method=method))}


@pytest.mark.parametrize(
    "option",
    [
        *("--method=best", "--where=status", "--workers=0", "--comment=//", "--delimiter=ab"),
        *("--size=1", "--confidence-level=95"),
    ],
)
def test_a_bad_option_is_named(option, summary):
    status, out, err = summary("1\n", option)
    assert (status, out, f"{option.split('=')[0]} must" in err) == (1, "", True)


def test_released_abbreviations_still_work(summary, command):
    assert summary("1\nNA\n2\n", "--m", "NA", "--workers=-1", "-o=saved").json["count"] == 2
    assert "90% low" in command("show", "saved", "--c", "0.9").out


def test_csv_has_the_json_s_fields(printed):
    assert printed(LOG, *BOTH, "--csv", "-p", "0.5", "0.9").splitlines()[:4] == [
        "metric,url,count,mean,min,max,p,estimate,low,high,effective_sample_size",
        "wait,/b,2,3.0,1.0,5.0,0.5,1.0,,,2.0",
        "wait,/b,2,3.0,1.0,5.0,0.9,5.0,1.0,,2.0",
        "send,/a,1,2.0,2.0,2.0,0.5,2.0,,,1.0",
    ]
    assert rows_of(printed("-1\n", "--csv", "-p", "0.5"))[0]["mean"] == "-1.0"
    assert rows_of(printed("p,x\na,1\n", "--csv", "--by", "p"))[0]["key_p"] == "a"


def test_no_key_in_csv_is_a_formula(command):
    guarded = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1", '=A("x,y")']
    plain = ["-5", "a=b", "two\nlines", "a;=1", "é"]
    group = og.AgentGroup()
    group.add(np.ones(14), [*guarded, *plain, "\x1b[2J"])
    group.save("saved")
    keys = [row["key"] for row in rows_of(command("show", "saved", "--csv", "-p", "0.5").out)]
    assert keys == ["'" + key for key in guarded] + plain + [r"\x1b[2J"]


def hard_numbers(rng):
    powers = 10.0 ** np.arange(-8, 24)
    return np.concatenate(
        [
            rng.integers(2**64, size=2000, dtype=np.uint64).view(float),
            rng.integers(-(10**9), 10**9, 4000) / 10.0 ** rng.integers(14, size=4000),
            rng.normal(size=2000) * 10.0 ** rng.integers(-6, 18, 2000),
            *(np.nextafter(powers, way) for way in (0, powers, np.inf)),
            [0, -0.0, 5e-324, np.inf, -np.inf, np.nan, 9999999.5, -999999.5],
        ]
    )


def test_the_core_writes_numbers_as_python_does(rng):
    x = hard_numbers(rng)
    expected = [f"<{v!r}>" if math.isfinite(v) else "<null>" for v in x.tolist()]
    assert _core.number_rows(x, ["<", ">"], "null") == expected


def test_a_table_has_the_fewest_digits_that_tell_its_values_apart(rng):
    x = hard_numbers(rng)
    x = x[~(np.nan_to_num(abs(x), posinf=0) > 1e300) & ~np.isnan(x)]
    pairs = np.c_[x, x * (1 + 0.1 ** rng.integers(3, 19, len(x)))]
    tables = _core.number_tables(np.empty(0), [], np.array([0.5]), pairs, ["a", "b"], 0)
    for pair, table in zip(pairs.tolist(), tables, strict=True):
        apart = (d for d in range(7, 18) if len({f"{v:.{d}g}" for v in pair}) == len(set(pair)))
        digits = max(next(apart), min(max(len(f"{v:.0f}") for v in pair), 15))
        assert table.split()[-2:] == [f"{v:.{digits}g}" for v in pair]


def shell(redirection, tmp_path, words="summary data --json"):
    (tmp_path / "data").write_text("k,x\na,1\nb,\n")
    command = ["sh", "-c", f'"$0" -m ogive {words} {redirection}', sys.executable]
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    return subprocess.run(command, cwd=tmp_path, env=buffered, capture_output=True, text=True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's full device")
class TestBrokenStreams:
    @pytest.mark.parametrize(
        ("words", "redirection", "cause"),
        [
            ("summary", "> /dev/full < one", "standard output: No space left on device"),
            ("summary", ">&- < one", "standard output is closed"),
            ("summary", "<&-", "standard input is closed"),
        ],
    )
    def test_one_line_and_a_status(self, words, redirection, cause, tmp_path):
        (tmp_path / "one").write_text("1\n")
        run = shell(redirection, tmp_path, words)
        assert (run.returncode, run.stderr) == (1, f"ogive: {cause}\n")

    @pytest.mark.parametrize("redirection", ["2>&-", "2> /dev/full"])
    def test_the_report_needs_no_standard_error(self, redirection, tmp_path):
        run = shell(redirection, tmp_path)
        assert (run.returncode, json.loads(run.stdout)["count"]) == (0, 1)


def test_a_summary_imports_no_heavy_package(tmp_path):
    (tmp_path / "data").write_text(LOG)
    code = (
        "import sys; from ogive._command.main import main; main(sys.argv[1:]); print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, "summary", tmp_path / "data", *BOTH]
    words = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "[wait]" in words
    assert not {"scipy", "pandas", "pyarrow"}.intersection(words)
