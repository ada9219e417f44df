import gzip
import json
import random

import numpy as np
import pytest

from ogive._command import json_text
from ogive._command.options import MAX_LINE, Options
from ogive._command.sources import read_source

RECORDS = [
    {"took": 10, "route": "a", "http": {"status": 200, "hits": 3}},
    {"took": 30.5, "route": "é", "http": {"status": 500, "hits": 1}},
    {"route": "a", "http": {"status": 200, "hits": 1}},
    {"http": {"hits": 1, "status": 200}, "route": "a", "took": 2e1},
]


def lines(records, **options):
    return "".join(json.dumps(record, **options) + "\n" for record in records)


FORMS = {
    "lines": lines(RECORDS),
    "array": json.dumps(RECORDS),
    "pretty array": json.dumps(RECORDS, indent=2),
    "pretty objects": lines(RECORDS, indent=2),
    "crlf": lines(RECORDS).replace("\n", "\r\n\r\n"),
    "cr": lines(RECORDS).replace("\n", "\r").rstrip(),
    "utf-16": lines(RECORDS, ensure_ascii=False).encode("utf-16"),
    "bom": json.dumps(RECORDS, ensure_ascii=False).encode("utf-8-sig"),
    "cp1252": lines(RECORDS, ensure_ascii=False).encode("cp1252"),
    "gzip": gzip.compress(lines(RECORDS).encode()),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_every_form_takes_every_option(summary, content):
    run = summary(content, "--column", "Took", "--by", "route", "--by", "http.status")
    assert (run.json["a"]["200"]["mean"], run.json["é"]["500"]["count"]) == (15, 1)
    assert "lack of the field 'took': 1" in run.err
    run = summary(content, "--column=took", "--where=route!=é", "--weights=http.hits")
    assert run.json["mean"] == 12.5
    assert "--where: 1" in run.err
    run = summary(content, "--column=took", "--where=http.status=200", "--missing=10")
    assert run.json["mean"] == 20


@pytest.mark.parametrize(
    "content", ["[1.5,2.5,3.5]", "[\n 1.5,\n 2.5,\n 3.5\n]\n", '[null, "1.5", 25e-1, 3.5]']
)
def test_an_array_of_numbers(summary, content):
    found = summary(content).json
    assert (found["count"], found["mean"]) == (3, 2.5)


def test_k6(summary):
    def point(metric, value, **tags):
        data = {"time": "2024-05-01T10:00:00.1+02:00", "value": value, "tags": tags or None}
        return {"metric": metric, "type": "Point", "data": data}

    def metric(name):
        data = {"name": name, "type": "trend", "thresholds": [], "submetrics": None}
        return {"type": "Metric", "data": data, "metric": name}

    log = lines(
        [
            metric("vus"),
            point("vus", 1),
            metric("http_req_duration"),
            point("http_req_duration", 120.25, url="/?a&b", status="200"),
            point("http_req_duration", 80.75, url="/?a&b", status="200"),
            point("http_req_duration", 900, url="/pay", status="503"),
        ],
        separators=",:",
    ).replace("&", r"\u0026")
    run = summary(log, "--column=data.value", "--by=metric")
    assert {key: x["count"] for key, x in run.json.items()} == {"vus": 1, "http_req_duration": 3}
    assert "lack of the field 'data.value': 2" in run.err
    run = summary(
        log, "--column=data.value", "--where=metric=http_req_duration", "--by=data.tags.url"
    )
    assert {key: x["mean"] for key, x in run.json.items()} == {"/?a&b": 100.5, "/pay": 900}


def test_a_lone_numeric_field_is_read_with_a_note(summary):
    run = summary(lines([{"a": {"ms": 2}, "ok": True, "took": "1s"}, {"a": {"ms": 4}}]))
    assert run.json["mean"] == 3
    assert "'a.ms'" in run.err
    assert "'took'" in run.err


def test_strings_are_read_as_the_cells_of_a_table(summary):
    def of(*values):
        return lines({"x": x} for x in values)

    assert summary(of("120ms", "1.2s", None, "850µs")).json["max"] == 1200
    assert summary(of("120ms", "1m30s"), "--unit=s").json["max"] == 90
    assert summary(of("$1,243.00", "-$3.00", "(40.00)")).json["mean"] == 400
    assert summary(of(1.125, "2,875", "NA"), "--decimal=,", "--missing=NA").json["mean"] == 2
    assert summary(of("$1", "€2")).status
    assert summary(of("1s", 2, "3ms")).status
    assert summary(of(2, "1s")).status


def test_a_name_may_hold_a_dot_and_a_field_may_come_late(summary):
    log = lines([{"b": 5}] * 2000 + [{"a.b": 1}, {"a": {"b": 3}}, {"ab": 9, "c": {"a": {"b": 9}}}])
    assert summary(log, "--column=a.b").json["mean"] == 2


def test_spellings_of_one_key_are_one_key(summary):
    log = lines({"k": key, "x": 1} for key in ["é", "e\u0301", " é", 7, "7", "\ud800", "\ud801"])
    counts = {key: x["count"] for key, x in summary(log, "--by=k").json.items()}
    assert counts == {"é": 3, "7": 2, r"\ud800": 1, r"\ud801": 1}
    assert summary(log, "--where=k=é").json["count"] == 3


def test_bad_lines_are_counted(summary):
    log = 'starting up\n{"x":1}\n{"x":9,}\n# a remark\n{"x":3}\n{"x":"a"}\n{"x":[9]}\n{"x":9'
    assert "line 1: 'starting up' does not start" in summary(log).err
    run = summary(log, "--skip-bad-lines")
    assert run.json["mean"] == 2
    assert "5 bad lines are skipped, from line 1 on" in run.err
    assert "1 comment line is skipped: line 4" in run.err


@pytest.mark.parametrize("content", ["[1,3,9", "[1,3,\n", '[{"x":1},{"x":3},{"x":9'])
def test_an_array_that_is_cut_short(summary, content):
    assert "--skip-bad-lines" in summary(content).err
    run = summary(content, "--skip-bad-lines")
    assert run.json["mean"] == 2
    assert "cut short" in run.err


def test_python_s_nan_is_never_taken_in_silence(summary):
    log = lines([{"x": 1, "y": np.nan}, {"x": 3, "y": 2}])
    assert "NaN or Infinity" in summary(log, "--column=x").err
    assert "--missing=NaN" in summary(log, "--column=y").err
    assert summary(log, "--column=y", "--missing=nan").json["mean"] == 2


REFUSED = [
    ('{"x":1}\n{"x":2,"y":tru}\n', "", "line 2: this is not valid JSON"),
    ('{"x":1}\r\n{"x":01}\r\n', "", "line 2: this is not valid JSON"),
    ('{"x":1}{"x":2}\n', "", "line 1: this is not valid JSON"),
    ('{"x":1}\n{"x":\n2}\n', "", "line 2: the JSON is cut short"),
    ('{"x":1}\n{"x":2,"x":3}\n', "", "occurs twice"),
    ('{"x":1}\n\n{"x":true}\n', "", "line 3: 'true' is not a number"),
    ('{"x":1}\n{"x":"1"}\n{"x":"a"}\n', "", "line 3: 'a' is not a number"),
    ('{"x":1e999}\n', "", "too large"),
    ('{"x":[1,2]}\n', "", "not one value"),
    ('{"x":{"y":1}}\n', "--column=x", "'x.NAME'"),
    ('{"x":1,"y":2}\n', "", "--column"),
    ('{"x":1}\n', "--column=z", "no record has the field 'z'; the first records have 'x'"),
    ('{"x":1}\n', "--where=z!=1", "no record has the field 'z'"),
    ('{"ab":1,"AB":2}\n', "--column=Ab", "could be any"),
    ('{"x":1}\n', "--delimiter=,", "--delimiter cannot be used with JSON"),
    ('{"x":1}\n', "--no-header", "--no-header cannot"),
    ('{"x":1}\n', "--header", "--header cannot"),
    ('{"x":1}\n', "--no-quotes", "--no-quotes cannot"),
    ("[1,2]", "--comment=%", "--comment cannot"),
    ("[1,2]", "--by=x", "--by cannot"),
    ("[nan, 2.5, 3.5]", "", "not valid JSON"),
    ("[" + "null," * 2000 + "1]", "--by=x", "--column"),
    ("# times\n[1.5,2.5,3.5]", "", "line 1: this is not valid JSON"),
    ("[1,2,]", "", "not valid JSON"),
    ("[1.5,2.5x,3.5]", "--skip-bad-lines", "not valid JSON"),
    ("[1,2]\n[3,4]\n", "", "line 2: more follows"),
    ("[[1,2],[3,4]]", "", "not one value"),
    ('[1,{"x":2}]', "", "not one value"),
    ('{"x":1,"y":' + "[" * 100_000, "--skip-bad-lines", "nested deeper"),
    ("[" * 100_000, "", "nested deeper"),
    ('{"x":1}\n{"y":"' + "a" * MAX_LINE + '"}\n', "--skip-bad-lines", "line 2: a line or a record"),
    ('[{"x":1},\n{"y":"' + "a" * 3 * MAX_LINE, "", "line 2: a line or a record"),
]


@pytest.mark.parametrize(("content", "options", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_refusals_name_the_cause(summary, content, options, cause):
    run = summary(content, *options.split())
    assert (run.status != 0, run.out) == (True, "")
    assert cause in run.err


def test_an_endless_line_is_refused_without_reading_on():
    def pieces():
        yield b'{"x":"'
        yield from [b"a" * MAX_LINE] * 2
        pytest.fail("read on")

    for place in json_text.Place.LINES, json_text.Place.OBJECTS:
        with pytest.raises(ValueError, match="longer than the limit"):
            list(json_text.Scanner([b"x"], [], Options()).scans(pieces(), place))


@pytest.mark.parametrize(
    "content", ["[ms]\n1\n3\n", "[0,5);1\n[5,9);3\n", "{a},x\nb,1\nc,3\n", '{"run":7}\n1\n3\n']
)
def test_brackets_alone_do_not_make_json(content):
    assert json_text.form_of(content.encode(), Options()) is None


@pytest.mark.parametrize("form", [lines, json.dumps, lambda x: json.dumps(x, indent=1)])
def test_many_pieces_and_workers_give_the_same_rows(tmp_path, monkeypatch, form):
    monkeypatch.setattr(json_text, "_PIECE", 1)
    values = np.random.default_rng(1).lognormal(size=30_000).tolist()
    keys = [f"ü{i * i % 1009}" for i in range(len(values))]
    text = form([{"k": key, "x": x} for key, x in zip(keys, values, strict=True)])
    (path := tmp_path / "log").write_bytes(text.replace(r"\u00fc", "ü").encode())
    for workers in 1, 3:
        blocks = list(read_source(str(path), Options("x", ("k",), workers=workers)))
        assert len(blocks) > 1
        assert np.concatenate([block.values for block in blocks]).tolist() == values
        assert [b.keys[0].labels[i] for b in blocks for i in b.keys[0].codes] == keys
    path.write_text(text + "\n?")
    with pytest.raises(ValueError, match=f"line {text.count(chr(10)) + 2}:"):
        list(read_source(str(path), Options("x", workers=3)))


def _random_value(rng, depth=0):
    kind = rng.randrange(7 if depth < 3 else 4)
    if kind == 0:
        return rng.choice([None, True, False, 0, -7, 10**25, np.inf])
    if kind == 1:
        return rng.uniform(-1, 1) * 10.0 ** rng.randint(-30, 30)
    if kind < 4:
        return "".join(rng.choices('ab "\\/\n\0é€😀{', k=rng.randrange(20)))
    inner = [_random_value(rng, depth + 1) for _ in range(rng.randrange(4))]
    return inner if kind == 4 else dict(zip(rng.sample("abé", 3), inner, strict=False))


def test_damaged_records_are_judged_as_python_s_json_judges_them():
    rng = random.Random(18)
    scanner, verdicts = json_text.Scanner([b"", "a.é".encode()], [], Options()), []
    for _ in range(8000):
        record = {"b": _random_value(rng), "a": {"é": _random_value(rng, 2)}}
        text = json.dumps(record, ensure_ascii=rng.random() < 0.5)
        for _ in range(rng.randrange(3)):
            at = rng.randrange(1, len(text))
            text = (
                text[:at] + rng.choice(["", *'{}[]",:\\ \t0.e-u']) + text[at + rng.randrange(2) :]
            )
        scan = scanner(text.encode(), json_text.Place.LINES)
        try:
            outer = json.loads(text).get("a")
        except ValueError:
            assert scan.fault, text
            verdicts.append(False)
            continue
        verdicts.append(True)
        assert not scan.fault, text
        cell, (kind,) = scan.columns[1].cells.text, scan.columns[1].kinds
        if not isinstance(outer, dict) or "é" not in outer:
            assert kind == json_text.Kind.ABSENT, text
        elif kind == json_text.Kind.STRING:
            expected = outer["é"].replace("\0", r"\u0000").encode(errors="backslashreplace")
            assert cell.lower() == expected.lower(), text
        else:
            assert json.loads(cell or "null") == outer["é"], text
    assert 0.3 < np.mean(verdicts) < 0.7
