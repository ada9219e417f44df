"""Files as people save them give the clean file's result, or a message with the line."""

import re

import numpy as np
import pytest

import ogive as og
from ogive._command.options import MAX_KEYS, MAX_LINE

CLEAN = "city,amount\nZürich,1234.5\nOslo,-0.25\nZürich,7\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")

SAME = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": SEMICOLONS.encode("cp1252"),
    "decomposed": CLEAN.replace("ü", "u\u0308", 1),
    "old line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "thousands": SEMICOLONS.replace("1234", "1.234"),
    "spaced thousands": SEMICOLONS.replace("1234", "1\u00a0234").replace("-", "\u2212"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "hint": "sep=;\n" + SEMICOLONS,
    "title": "Claims, by city\n\n" + CLEAN,
    "padded title": "Claims of 2026;\n;\n" + SEMICOLONS,
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,\n  \n"),
    "case and spaces": CLEAN.replace("city,amount", " CITY , Amount").replace(",-", " , -"),
    "trailing delimiter": CLEAN.replace("\n", ",\n").replace("amount,", "amount"),
    "index": ",city,amount\n0,Zürich,1234.5\n1,Oslo,-0.25\n2,Zürich,7\n",
    "total": CLEAN + "Total,1241.25\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_variant_gives_the_clean_result(name, summary):
    found = summary(SAME[name], "--column", "amount", "--by", "city").json
    assert {key: (x["count"], x["mean"]) for key, x in found.items()} == {
        "Zürich": (2, 620.75),
        "Oslo": (1, -0.25),
    }
    if name != "index":
        assert summary(SAME[name]).json["mean"] == 413.75


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("1\n\n +2. \n.5e1", [], [1, 2, 5]),
        ("1.234\n2.500\n", [], [1.234, 2.5]),
        ('# by hand\nA title\n\n"p99"\n"1"\n', [], [1]),
        ("ms\n1,5\n2,25\n", [], [1.5, 2.25]),
        ("1,5\n2,25\n", ["--decimal", ","], [1.5, 2.25]),
        ("1,5\n2,25\n", ["--column", "2"], [5, 25]),
        ("a;x\nb;1,234\n", [], [1.234]),
        ("a;x\nb;1.234\nc;0,5\n", [], [1234, 0.5]),
        ("id,2025\n7,1\n", ["--column", "2025"], [1]),
        ("NA\n1\n-999\n", ["--missing", "na", "--missing=-999"], [1]),
        ("a b\n1 2\n", ["--delimiter", " ", "--column", "b"], [2]),
        ("tags,x\na;b,1\nc;d,2\n", [], [1, 2]),
        ("k,x\na,1\nsum,5\n", [], [1, 5]),
        ("1e-320\n1e-999\n", [], [1e-320, 0]),
    ],
)
def test_what_is_read(text, options, values, summary):
    found = summary(text, *options).json
    assert (found["count"], found["min"], found["max"]) == (len(values), min(values), max(values))


def test_another_code_page_is_pointed_out_and_can_be_named(summary):
    content = "k,x\nŁódź,1\n".encode("cp1250")
    assert "--encoding" in summary(content, "--by", "k").err
    assert list(summary(content, "--by", "k", "--encoding", "cp1250").json) == ["Łódź"]


@pytest.mark.parametrize("name", ["путь", "юг", "язык"])
def test_a_named_encoding_holds_for_text_that_starts_like_a_byte_order_mark(name, summary):
    text = f"{name},x\n{name},1\n"
    for encoding in "cp1251", "utf-8-sig", "utf-16":  # a real mark overrules the option
        run = summary(text.encode(encoding), "--by", name, "--encoding", "cp1251")
        assert (list(run.json), run.err) == ([name], "")


REFUSED = [
    ("1\n2\nabc\n", "line 3: 'abc' is not a number"),
    ("ms\nn/a\n2\n", "line 2: 'n/a' is not a number.*--missing"),
    ("ms\noops\n2\n", "line 2: 'oops'"),
    ("12ms\n2\n", "line 1: '12ms'"),
    ("about 5\n2\n", "line 1: 'about 5'"),
    ("#DIV/0!\n2\n", "line 1: '#DIV/0!'"),
    ("1\nnan\n", "line 2: 'nan'"),
    ("1\n1_000\n", "line 2: '1_000'"),
    ("1\n0x10\n", "line 2: '0x10'"),
    ("1\n1e999\n", "line 2: '1e999' is too large"),
    ("1 234\n5 678\n", "line 1: '1 234' could be several numbers"),
    ("1,5\n2,25\n", "line 1: '1,5' could be one number or several"),
    ('k,x\na,"1,234"\n', "line 2: '1,234' could be a fraction or thousands"),
    ("k;x\na;1.234\n", "line 2: '1.234' could be a fraction or thousands"),
    ("k;x\na;1,5\nb;2.5\n", "line 3: '2.5' does not go with the decimal mark ','"),
    ("k,x\na,1\nb,2\nc,1,234\n", "line 4: 'c,1,234' has 3 cells"),
    ('k,x\n"a\n\nb",1\n \n\né,x\n', "line 7: 'x' is not a number"),
    ('x,k\n1,a\n2,"b\n3,c\n', "line 3: a quote opens"),
    ('k,x\na,1\n"b,2\nc,3\n', "line 3: a quote opens"),
    ("a,b\n1,2\n", "--column; the columns are 'a', 'b'"),
    ("1\n2\n3\n4\x005\n", "line 4: it holds a NUL"),
    ("1\n2\n".encode("utf-16") + b"\x00\xd8\n\x00", "line 3: .*invalid character"),
    ("x\n", "no data"),
    ("1\n" * 600_000 + "x\n", "line 600001: 'x'"),
    ("k,x\n" + "é,1\n" * 300_000 + "é,x\n", "line 300002: 'x'"),
    ("1\n" + "9" * 3 * MAX_LINE, "line 2: it is longer than the limit of 1,048,576"),
    ('x,k\n1,a\n2,"b\n' + "3,c\n" * MAX_LINE, "line 3: a quote opens"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_what_is_refused(content, cause, summary):
    status, out, err = summary(content)
    assert (status, out) == (1, "")
    assert re.search(cause, err), err


def test_columns_that_cannot_be_told_are_refused(summary):
    assert "pass --column 1 or 2" in summary("x,X \n1,2\n", "--column", " x").err
    assert "no column 'z'; the columns are 'x', 'y'" in summary("x,y\n1,2\n", "--column", "z").err
    assert "no column 'z'" in summary("x\n1\n", "--column", "z").err


def test_too_many_keys_are_refused(summary):
    text = "k,x\n" + "".join(f"k{i},1\n" for i in range(MAX_KEYS + 1))
    assert "more keys than the limit of 1,000,000" in summary(text, "--by", "k").err


def test_numbers_are_rounded_as_python_does(summary, rng):
    x = rng.integers(2**63 - 2**52, size=900).view(float)
    cells = [
        f"{value:.{digits}e}" for value, digits in zip(x, rng.integers(1, 90, 900), strict=True)
    ]
    for text in "\n".join(cells), "x\n" + "\n".join(cells).replace(".", ","):
        assert summary(text, "--save", "a").status == 0
        found = og.IQAgent.load("a").cdfinv((np.arange(900) + 0.5) / 900)
        assert found.tolist() == sorted(map(float, cells))


def test_no_damage_crashes_it(summary, rng):
    pieces = [
        b'"',
        b",",
        b";",
        b"\n",
        b"\r",
        b"\t",
        b"\xff",
        b".",
        b"e",
        b" ",
        b"1",
        b"",
        b"sep=",
        b"\xc3",
    ]
    seeds = [text if isinstance(text, bytes) else text.encode() for text in SAME.values()]
    statuses = set()
    for i in range(400):
        data = bytearray(seeds[i % len(seeds)])
        for at in rng.integers(len(data), size=rng.integers(1, 6)):
            data[at : at + rng.integers(9)] = pieces[rng.integers(len(pieces))]
        status, _, err = summary(bytes(data), *[[], ["--by", "1"], ["--column", "amount"]][i % 3])
        assert status == 0 or any(word in err for word in ("line ", "column", "no data")), (
            data,
            err,
        )
        statuses.add(status)
    assert statuses == {0, 1}
