import gzip
import io
import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import filled

import ogive as og


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def parquet(**columns):
    pq.write_table(pa.table(columns), file := io.BytesIO(), row_group_size=50_000)
    return file.getvalue()


def lines(values, template="{!r}", header=""):
    return (header + "".join(template.format(x) + "\n" for x in values.tolist())).encode()


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        lines,
        lambda x: lines(x, '"a\nb",{!r}', "name,x\n"),
        lambda x: lines(x, "{!r}\té", "x\tname\n"),
        lambda x: npy(x.astype(">f8")),
        lambda x: parquet(name=["a"] * len(x), x=x),
    ],
    ids=["plain", "csv", "tsv", "npy", "parquet"],
)
def test_every_format_gives_the_library_s_answer(write, packed, summary, rng):
    x = rng.lognormal(size=150_000) * rng.choice([-1, 1e-30, 1e30], 150_000)
    found = summary(
        gzip.compress(write(x), 1) if packed else write(x), "-p", "0.5", "0.99", "--save", "a"
    ).json
    agent = filled(x)
    assert og.IQAgent.load("a").to_bytes() == agent.to_bytes()
    result = agent.interval([0.5, 0.99])
    ends, sizes = result.confidence_interval, [len(x)] * 2
    rows = zip([0.5, 0.99], result.estimate, *ends, sizes, strict=True)
    fields = ["p", "estimate", "low", "high", "effective_sample_size"]
    assert found == {
        "count": len(x),
        "mean": pytest.approx(x.mean()),
        "min": x.min(),
        "max": x.max(),
        "quantiles": [dict(zip(fields, row, strict=True)) for row in rows],
    }


def test_json_is_valid_whatever_the_values(summary):
    found = summary("1\ninf\n2\n", "-p", "0.5").json
    assert (found["mean"], found["max"]) == (None, None)
    assert found["quantiles"] == [
        {"p": 0.5, "estimate": 2, "low": None, "high": None, "effective_sample_size": 3}
    ]
    assert summary("1.5e308\n1.7e308\n").json["mean"] == pytest.approx(1.6e308)


@pytest.mark.parametrize(
    "content",
    ["k,x\nb,1\na,5\nb,4\n,7\na,\n", parquet(k=["b", "a", "b", None, "a"], x=[1, 5, 4, 7, None])],
    ids=["csv", "parquet"],
)
def test_keys_and_empty_cells(content, summary):
    run = summary(content, "--by", "K")
    assert [(key, x["count"], x["mean"]) for key, x in run.json.items()] == [
        ("b", 2, 2.5),
        ("a", 1, 5),
    ]
    assert "2 empty cells" in run.err


@pytest.mark.parametrize("options", [[], ["--by", "k"]])
def test_save_merge_and_show(options, command):
    Path("1.csv").write_text("k,x\na,1\nb,2\n")
    Path("2.csv").write_text("x;k\n3,5;a\n9;c\n")
    for name in "12":
        assert command("summary", f"{name}.csv", "--save", name, *options).status == 0
    both = command("summary", "--json", "1.csv", *options, "-p", "0.5", "2.csv").json
    assert command("merge", "1", "2", "--save", "3", "--json", "-p", "0.5").json == both
    assert command("show", "3", "--json", "-p", "0.5").json == both


@pytest.mark.parametrize("files", [3, 1003])
def test_many_files_merge_exactly_while_their_values_fit(files, command, rng):
    x = rng.integers(500, size=(files, 20))
    for number, part in enumerate(x):
        agent = og.IQAgent()
        agent.add(part)
        Path(str(number)).write_bytes(agent.to_bytes())
    assert command("merge", *map(str, range(files)), "--save", "all").status == 0
    total, p = og.IQAgent.load("all"), [0, 0.1, 0.5, 0.99, 1]
    assert total.count == x.size
    assert total.quantile(p) == pytest.approx(og.quantile(x.ravel(), p))


def test_a_weighted_agent_is_shown_without_intervals(command):
    agent = og.IQAgent()
    agent.add([1, 2], [1, 3])
    agent.save("a")
    assert command("show", "a", "--json", "-p", "0.5").json["mean"] == 1.75


def test_the_table_tells_close_values_apart_and_escapes_keys(command):
    Path("x").write_text(
        "k,x\n" + "".join(f"\x1b[2J\u202e,{10**9 + i}\n" for i in range(1, 101)), "utf-8"
    )
    out = command("summary", "x", "--by", "k", "-p", "0.5").out
    assert out.split()[:3] == [r"[\x1b[2J\u202e]", "count", "100"]
    assert out.split()[-5:] == ["0.5", "1000000050", "1000000040", "1000000061", "100"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["summary", "nothing"], "nothing: No such file"),
        (["summary", "x", "-p", "99"], "pass 0.99"),
        (["summary", "x", "--save", "./x"], "would overwrite the input"),
        (["summary", "x", "--encoding", "hex"], "--encoding must be"),
        (["summary", "x", "--by", "k"], "--by needs a table"),
        (["summary", "agent"], "use ogive show"),
        (["show", "x"], "not saved by ogive"),
        (["merge", "agent", "group"], "cannot be merged"),
    ],
)
def test_each_misuse_is_named(arguments, cause, command):
    Path("x").write_text("1\n")
    filled([1]).save("agent")
    og.AgentGroup().save("group")
    status, out, err = command(*arguments)
    assert (status, out, Path("x").read_text()) == (1, "", "1\n")
    assert cause in err


def test_a_failed_save_still_prints(summary):
    status, out, err = summary("1\n", "--save", "no/folder")
    assert (status, json.loads(out)["count"], "no/folder" in err) == (1, 1, True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npy([1, np.nan]), "value 2: NaN is not a number"),
        (parquet(x=[1, np.nan]), "row 2: NaN is not a number"),
        (npy(np.ones(9))[:-1], "cut short"),
        (npy([1]) * 2, "more bytes follow"),
        (npy(["a"]), "text"),
        (npy(np.array([{}])), "must hold numbers"),
        (parquet(x=["1"]), "holds string"),
        (parquet(x=[1])[:-9], "cannot be read as Parquet"),
        (gzip.compress(b"1\n" * 999)[:-9], "gzip data are damaged"),
        (b"PK\x03\x04 a workbook", "save it as CSV"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_bad_binary_files_are_named(content, cause, summary):
    status, _, err = summary(content)
    assert (status, cause in err) == (1, True)


@pytest.mark.parametrize(
    "start",
    [[sys.executable, "-m", "ogive"], [Path(sysconfig.get_path("scripts")) / "ogive"]],
    ids=["module", "script"],
)
def test_it_reads_a_pipe(start):
    run = subprocess.run(
        [*start, "summary", "--json"], input=gzip.compress(b"1\n2\n"), capture_output=True
    )
    assert (run.returncode, run.stderr, json.loads(run.stdout)["mean"]) == (0, b"", 1.5)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_sees_progress():
    import termios

    reader, terminal = os.openpty()
    if hasattr(termios, "tcsetwinsize"):
        termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, "-m", "ogive", "summary", "--json"]
    subprocess.run(command, input=b"1\n2\n", stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert b" values" in os.read(reader, 4096)
    os.close(reader)
    os.close(terminal)


def test_save_replaces_only_an_empty_file_or_a_saved_agent(command, tmp_path):
    for name, text in ("d1.txt", "1\n"), ("d2.txt", "2\n"), ("empty", ""):
        (tmp_path / name).write_text(text)
    for _ in range(2):
        assert command("summary", "d2.txt", "--save", "empty").status == 0
    for arguments in ("summary", "d2.txt"), ("summary",), ("merge", "empty"):
        status, out, err = command(*arguments, "--save", "d1.txt")
        assert (status, out, (tmp_path / "d1.txt").read_text()) == (1, "", "1\n")
        assert "d1.txt: --save replaces only" in err
