"""`ogive compare`."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import filled

import ogive as og


def write(name, values):
    if isinstance(values, dict):
        rows = (f"{key},{x}\n" for key, column in values.items() for x in column)
        Path(name).write_text("k,x\n" + "".join(rows))
    else:
        Path(name).write_text("".join(f"{x}\n" for x in values))


@pytest.fixture
def compare(command):
    def run(before, after, *options):
        write("before", before), write("after", after)
        by = ["--by", "k"] * isinstance(before, dict)
        return command("compare", "before", "after", *by, *options)

    return run


def test_files_and_saved_agents_give_the_library_s_answer(compare, command, rng):
    a, b = rng.lognormal(0, 0.5, 3000), rng.lognormal(0.2, 0.5, 4000)
    found = compare(a, b, "--json", "-p", "0.5", "0.99").json
    result = og.compare(filled(a), filled(b), p := [0.5, 0.99], scale="ratio")
    columns = p, filled(a).cdfinv(p), filled(b).cdfinv(p), result.estimate
    rows = zip(*columns, *result.confidence_interval, strict=True)
    fields = "p", "before", "after", "ratio", "low", "high"
    assert found == {"quantiles": [dict(zip(fields, row, strict=True)) for row in rows]}
    filled(a).save("saved")
    assert command("compare", "-p", "0.5", "0.99", "saved", "--json", "after").json == found
    assert compare(a, b, "--csv").out.startswith("p,before,after,ratio,low,high\n0.01,")
    assert compare(a, b).out.split()[:7] == ["p", "before", "after", "ratio", "95%", "low", "high"]


@pytest.mark.parametrize(("factor", "status"), [(0.5, 0), (1, 0), (1.1, 0), (1.3, 3)])
def test_the_gate(factor, status, compare, rng):
    a, b = rng.lognormal(0, 0.2, (2, 3000))
    run = compare(a, b * factor, "-p", "0.5", "0.99", "--fail-above", "10%")
    assert (run.status, "is above the limit of +10%" in run.err) == (status, status == 3)
    assert "ratio" in run.out


def test_the_gate_allows_for_the_number_of_comparisons(compare, rng):
    a, b = (dict(enumerate(side)) for side in rng.lognormal(size=(2, 300, 100)))
    options = "-p", "0.5", "--json", "--independent"
    assert any(one["quantiles"][0]["low"] > 1 for one in compare(a, b, *options).json.values())
    assert compare(a, b, *options, "--fail-above", "0").status == 0
    status, out, err = compare(a, b | {7: b[7] * 9}, *options, "--fail-above", "0")
    assert (status, "for '7', the 0.5 quantile" in err, len(json.loads(out))) == (3, True, 300)


def test_keys_are_paired_by_name_and_lone_ones_noted(compare, command):
    run = compare({"a": [1], "b": [2], "old": [1]}, {"new": [1], "b": [6], "a": [2]}, "--json")
    assert {key: x["quantiles"][0]["ratio"] for key, x in run.json.items()} == {"a": 2, "b": 3}
    assert "only before, and so not compared (1): 'old'" in run.err
    assert "only after, and so not compared (1): 'new'" in run.err
    assert run.err.count("before: too few values") <= 2
    command("summary", "before", "--by", "k", "--save", "saved")
    assert command("compare", "saved", "after", "--by", "k", "--json").json == run.json


@pytest.mark.parametrize("before", [[1, 2], [0, 0]])
def test_a_gate_that_cannot_tell_says_so(before, compare):
    run = compare(before, [10, 20], "-p", "0.99", "--fail-above", "5")
    assert (run.status, "too few to show or to rule out" in run.err) == (0, True)


def test_a_quantile_of_zero_has_no_ratio_but_is_still_guarded(compare, rng):
    errors = rng.permutation([0] * 150 + [1] * 50)
    run = compare(errors, errors, "-p", "0.5", "0.9", "--json", "--fail-above", "5")
    assert [row["ratio"] for row in run.json["quantiles"]] == [None, 1]
    assert "a ratio needs positive values" in run.err
    assert compare(errors, 1 - errors, "-p", "0.5", "--fail-above", "5").status == 3


@pytest.mark.parametrize(
    ("values", "ending"),
    [
        (2 + np.sin(np.arange(500) / 30), "to allow for that. If the order means nothing, pass"),
        (np.arange(1, 2000), "if the latter, pass"),
        (
            np.arange(2, 2000) + np.arange(2, 2000) % 2 * 5,
            "apart. If the order means nothing, pass",
        ),
    ],
    ids=["dependent", "sorted", "drifting"],
)
def test_warnings_name_the_command_s_options(values, ending, compare):
    err = compare(values, values, "-p", "0.5").err
    assert f"{ending} --independent\n" in err
    assert "dependent=" not in err


def test_warnings_do_not_advise_a_scale_that_the_command_lacks(compare, rng):
    values = rng.permutation(np.arange(-45, 55))
    assert "that of the ratio reaches 0 or infinity\n" in compare(values, values, "-p", "0.5").err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("x", "name two files"),
        ("- -", "only one side"),
        ("x missing", "missing: No such file"),
        ("x empty", "no data: empty"),
        ("x negative", "a ratio needs positive values"),
        ("x x --fail-above much", "must be a percentage"),
        ("x x --weights w", "no intervals"),
        ("x weighted", "after was saved with weights"),
        ("x group", "the same --by"),
        ("group table --by k", "no key is on both sides"),
        ("agent agent --by k", "saved with 0 --by"),
        ("group group --where k=a", "cannot apply"),
    ],
)
def test_each_misuse_is_named(arguments, cause, command):
    write("x", [1]), write("empty", []), write("negative", [-1]), write("table", {"b": [1]})
    filled([1]).save("agent")
    (agent := og.IQAgent()).add([1], [2])
    agent.save("weighted")
    (group := og.AgentGroup()).add(1, "a")
    group.save("group")
    status, out, err = command("compare", *arguments.split())
    assert (status, out, cause in err) == (1, "", True), err
