"""Logs and tools' output as they come, and files that can be read in two ways."""

import csv
import io
import re

import numpy as np
import pytest

from ogive._command import text
from ogive._command.options import Condition, Options
from ogive._command.sources import read_source

K6 = """\
metric_name,timestamp,metric_value,check,error,method,name,status,url,extra_tags
http_reqs,1700000000,1.000000,,,GET,home,200,http://shop.test/,
http_req_duration,1700000000,120.500000,,,GET,home,200,http://shop.test/,
checks,1700000000,1.000000,"is 200, and quick",,,,,,
http_req_duration,1700000001,80.250000,,,GET,cart,200,"http://shop.test/?a=1,2",
http_req_duration,1700000001,0.000000,,"said ""no"" twice",GET,cart,0,http://shop.test/,
vus,1700000001,10.000000,,,,,,,
"""
JMETER = """\
timeStamp,elapsed,label,responseCode,responseMessage,success,failureMessage,bytes\r
1700000000123,210,Log in,200,OK,true,,1256\r
1700000000456,95,Search,200,OK,true,,880\r
1700000000789,3005,Search,500,"Samples : 2, failing : 1",false,"Expected:\r
\r
welcome",0\r
"""
STAN = """\
# model = coin_model
# method = sample (Default)
#   metric = diag_e (Default), "file
lp__,accept_stat__,theta
# Adaptation terminated
# Diagonal elements of inverse mass matrix:
# 0.52, 0.48, 0.5
-6.9,0.98,0.25
-7.1,1,0.5
-6.8,0.91,1.5e-01
#
#  Elapsed Time: 0.005 seconds (Warm-up)
"""
NGINX = """\
192.0.2.1 - - [03/Mar/2026:10:00:01 +0000] "GET / HTTP/1.1" 200 612 "-" "curl/8.5" 0.004
192.0.2.2 - ann [03/Mar/2026:10:00:02 +0000] "GET /a,b HTTP/2" 404 153 "-" "M/5 (X; Y, Z)" 0.120
192.0.2.3 - - [03/Mar/2026:10:00:02 +0000] "" 400 0 "-" "M/5 (X; Y, Z)" 1.500
"""
QUOTED = 'title\tx\n"Weird\t1\nb\t2\n"Odd\t3\nd\t4\ne\t5\n'
TOOK = "status,took\n200,120ms\n200,1.2s\n500,850µs\n"
CUT = "k,x\na,1\nb,2,3\nk,x\nc,4\nd"


def saved(array, **options):
    np.savetxt(file := io.StringIO(), array, **options)
    return file.getvalue()


# The text, the options, its values, and what the notes must say, or "" for no note.
READ = [
    (K6, "--column metric_value --where metric_name=http_req_duration", [120.5, 80.25, 0], ""),
    (K6, "--column 3 --where method=GET --where status!=200", [0], ""),
    (JMETER, "--column elapsed", [210, 95, 3005], "line 4 has a quoted cell.*--no-quotes"),
    (STAN, "--column theta", [0.25, 0.5, 0.15], "8 comment lines"),
    (STAN, "--column theta --comment #", [0.25, 0.5, 0.15], ""),
    (NGINX, "--column 11", [0.004, 0.12, 1.5], "--header.*--no-header"),
    (NGINX, "--column 8 --where 7!=404 --no-header", [612, 0], ""),
    ("0\n110.0\n120.0\n130.0\n", "--header", [110, 120, 130], ""),
    ("0\n110.0\n120.0\n130.0\n", "", [0, 110, 120, 130], "--header"),
    ("0\n110.0\n", "--no-header", [0, 110], ""),
    (",0\n0,10.0\n1,20.0\n", "--column 2", [10, 20], "heading.*--no-header"),
    ('"","x"\n"1",10\n"2",20\n', "--column 2", [10, 20], ""),
    ("city,2025\nOslo,3\n", "--column 2", [2025, 3], "--header.*--no-header"),
    ("city,2025\nOslo,3\n", "--column 2 --header", [3], ""),
    ("x,5m\n1,a\n2,b\n", "--column 1", [1, 2], ""),
    ("172\t\n52\t\n", "", [172, 52], ""),
    ("# ms\n1,5\n2,25\n", "", [1.5, 2.25], "read as one number.*--delimiter"),
    ("# by hand\n1,5\n2,25\n", "--column 2 --no-header", [5, 25], "1 comment line"),
    ("a,122\nb,222\n,56\n", "--column 2 --no-header", [122, 222, 56], ""),
    ("a,122\nb,222\n,56\n", "--column 2", [122, 222, 56], "--header"),
    ("1\t5.5\n\t6\n2\t7\n", "--column 2 --no-header", [5.5, 6, 7], ""),
    ("504,2\t\n", "--column 1", [504.2], ""),
    ("1,5 2,5\n3,5 4,5\n", "--column 2 --no-header", [2.5, 4.5], ""),
    ("1m,5m\n0.5,0.7\n", "--column 5m", [0.7], ""),
    ("k,x\na,1\nb,2\nc,3\nTotal,6\nAverage,2\n", "", [1, 2, 3], "5.*left out\n.*6.*left out"),
    ("k,x\nTotal,6\na,1\nb,2\nc,3\n", "", [6, 1, 2, 3], "line 2 calls itself a total.*--where"),
    ("k,x\nTotal,3\na,1\nb,2\n", "--column x --where k!=Total", [1, 2], ""),
    ("k,x\nsum,1\nsum,1\n", "--column x", [1, 1], ""),
    (QUOTED, "--column x --no-quotes", [1, 2, 3, 4, 5], ""),
    (TOOK, "", [200, 200, 500], "'took'"),
    (TOOK, "--column took", [120, 1200, 0.85], "in ms"),
    (TOOK, "--column took --unit s", [0.12, 1.2, 0.00085], ""),
    ("1m30s\n0\n0.57 s\n-2h\nNA\n", "--unit ms --missing NA", [9e4, 0, 570, -7.2e6], "1 empty"),
    ("k;t\na;1,5s\nb;20ms\n", "--column t --unit ms", [1500, 20], ""),
    ("t\n1s\n5\n", "--unit ms", [1000, 5], "taken to be in ms"),
    ('"$1,243.00"\n-$3.00\n(40.00)\n', "", [1243, -3, -40], ""),
    ("k;x\na;1.243,50 €\nb;-3 €\n", "--column x", [1243.5, -3], ""),
    ("k,x\na,(4)\nb,2\n", "--column x", [-4, 2], "read as negative"),
    (saved([[1, 2], [3, -4]]), "--column 2 --no-header", [2, -4], ""),
    (saved([[1, 2], [30, 4]], fmt="%6.1f", header="a b"), "--column a", [1, 30], ""),
    (saved([[1, 2], [30, 4]], header="a,b", delimiter=","), "--column a", [1, 30], ""),
    ("name    ms\nread   1.5\nwrite\t12\n", "--column ms", [1.5, 12], ""),
    ("name    ms\nread   1.5\nwrite 12\n", "--column 2 --delimiter SPACE", [1.5, 12], ""),
    ("a b c\n1  3\n4 5 6\n", "--column c --delimiter SPACE", [3, 6], ""),
    ("1 234\n5 678\n", "--column 2 --no-header", [234, 678], ""),
    ("# run 1\n1\n# 2\n3\n# end\n", "", [1, 3], "3 comment lines"),
    ("k,x\na,1\n# restarted, twice\n# ok\nb,2\n", "--column x", [1, 2], "2 comment lines"),
    ("k,x\n#f00,1\nred,2\n", "--column x", [1, 2], "line 2 starts with #.*--comment"),
    ("k,x\n#f00,1\nred,2\n", "--column x --comment #", [2], ""),
    ("#,k,x\n1,a,5\n", "--column x", [5], ""),
    ("% made by hand\nk,x\na,1\n%b,2\n", "--column x --comment %", [1], ""),
    (CUT, "--column x --skip-bad-lines", [1, 4], "3 bad lines are skipped, from line 3"),
    ('x,k\n1,a\n2,"b\n3,"c"\n4,"d', "--column x --skip-bad-lines", [1, 3], "2 bad lines"),
    ("k,x\na,oops\nb,2\n", "--column x --where k=b", [2], ""),
    ("k;x\na;1,234\n", "--column x", [1.234], "--decimal ."),
]


def arguments(options):
    return [word.replace("SPACE", " ") for word in options.split()]


@pytest.mark.parametrize(("content", "options", "values", "notes"), READ, ids=range(len(READ)))
def test_what_is_read_and_noted(content, options, values, notes, summary):
    run = summary(content, *arguments(options))
    found = run.json
    assert (found["count"], found["min"], found["max"]) == (len(values), min(values), max(values))
    assert found["mean"] == pytest.approx(np.mean(values))
    others, filtered = re.subn(r"ogive: rows left out by --where: \d+\n", "", run.err)
    assert filtered == ("--where" in options)
    assert re.search(notes, others) if notes else not others, run.err


REFUSED = [
    (QUOTED, "", "line 2: a quote opens.*--no-quotes"),
    (CUT, "", "line 3: .* has 3 cells.*--skip-bad-lines"),
    ("k,x\na,$1\nb,€2\n", "--skip-bad-lines", "line 3: '€2' is in another currency"),
    ("k,x\na,1s\nb,2s\nc,$2\n", "", "durations with money"),
    ("k,x\na,1s\nb,2s\nc,2\n", "", "line 2: '1s' mixes.*--unit"),
    ("k,x\na,1s2s\n", "--column x", "line 2: '1s2s' is not a number"),
    ("x,w\n1,2\n3,-1\n", "--weights w", "line 3: '-1' is no weight"),
    ("x,w\n1,2s\n", "--weights w", "line 2: '2s' is not a number"),
    ("x\n1\n#N/A\n", "", "line 3: '#N/A' is not a number"),
    ("x\n1\n", "--no-header", "line 1: 'x' is not a number"),
    ("x\n1\n", "--where k=a", "no column 'k'"),
]


@pytest.mark.parametrize(("content", "options", "cause"), REFUSED, ids=[x[2] for x in REFUSED])
def test_what_is_refused(content, options, cause, summary):
    status, out, err = summary(content, *arguments(options))
    assert (status, out) == (1, "")
    assert re.search(cause, err), err


def test_several_keys_and_weights(summary):
    found = summary(K6, "--column", "metric_value", "--by", "metric_name", "--by", "name").json
    assert {key: x["count"] for key, x in found["http_req_duration"].items()} == {
        "home": 1,
        "cart": 2,
    }
    assert summary("x,n\n1,1\n5,3\n", "--weights", "n").json["mean"] == 4


@pytest.mark.parametrize("rows", ["sum,0\nmax,0\n", "max,0\nsum,0\n", "a,0\nsum,0\n"])
def test_a_key_that_recurs_is_no_total(rows, summary):
    run = summary("op,errors\n" + rows * 150_000, "--by", "op")
    assert ([x["count"] for x in run.json.values()], run.err) == ([150_000] * 2, "")


@pytest.mark.parametrize("rows", range(131_068, 131_073))
def test_totals_are_found_at_a_block_s_end(rows, summary):
    assert summary("k,x\n" + "a,1\n" * rows + f"Total,{rows}\nMean,1\n").json["count"] == rows


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_rows_are_what_the_csv_module_wrote(workers, quoting, rng, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_PIECE", 4000)
    monkeypatch.setattr(text, "_SHORT", 100)
    words = ["a", "b,c", 'd"e', "f\n\n1,2,3,4\ng", "é", "h" * 70, '"']
    keys = rng.choice(words, (3000, 3)).tolist()
    rows = [[*three, x] for three, x in zip(keys, rng.normal(size=3000).tolist(), strict=True)]
    with open(path := tmp_path / "data", "w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=quoting).writerows([["j", "k", "m", "x"], *rows])
    where = (Condition("m", "b,c", equal=False),)
    options = Options(column="x", by=("j", "k"), where=where, workers=workers)
    found = [
        [*(labels[codes[i]] for codes, labels in block.keys), x]
        for block in read_source(str(path), options)
        for i, x in enumerate(block.values.tolist())
    ]
    assert found == [[j, k, x] for j, k, m, x in rows if m != "b,c"]


def test_workers_meet_the_same_fault_first(summary):
    content = "k,x\na,oops\n" + "a,1\n" * 500_000 + "\0"
    errors = {summary(content, "--column", "x", "--workers", n).err for n in "14"}
    assert errors == {"ogive: data: line 2: 'oops' is not a number\n"}
