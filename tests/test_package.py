import dataclasses
import doctest
import inspect
import pickle
import re
import typing
from importlib import metadata
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from support import filled, python

import ogive as og

matplotlib.use("agg")

ROOT = Path(__file__).parents[1]
MODULES = og, og.stats, og.random, og.mcmc, og.plot, og.dask, og.numpy
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def documented():
    for name, thing in [(n, getattr(m, n)) for m in MODULES for n in m.__all__]:
        yield pytest.param(thing.__doc__, id=name)
        if inspect.isclass(thing) and not issubclass(thing, tuple | Warning):
            for attribute, member in inspect.getmembers(thing):
                if not attribute.startswith("_") and member is not None:
                    yield pytest.param(member.__doc__, id=f"{name}.{attribute}")


def failed_examples(text):
    examples = doctest.DocTestParser().get_doctest(text, {"np": np, "og": og}, "", None, 0)
    return doctest.DocTestRunner().run(examples).failed


@pytest.mark.parametrize("docstring", list(documented()))
def test_docstrings_exist_and_their_examples_run(docstring, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert docstring
    assert failed_examples(docstring) == 0


def test_every_function_and_class_has_an_example():
    things = [getattr(module, name) for module in MODULES for name in module.__all__]
    assert [x for x in things if not inspect.ismodule(x) and ">>>" not in x.__doc__] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual_s_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert failed_examples(text.replace("```", "\n")) == 0
    pyplot.close("all")
    if page.parent == ROOT / "docs" / "guides":
        shown = set(re.findall(r"!\[.*\]\((.*)\)", text))
        assert shown == {picture.name for picture in tmp_path.glob("*.svg")} != set()


def test_the_site_s_reference_has_every_public_name():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    public = {*og.__all__, *(module.__name__.removeprefix("ogive.") for module in MODULES[1:])}
    assert sorted(re.findall(r"^::: ogive\.(\w+)$", text, re.MULTILINE)) == sorted(public)


def test_source_and_annotations_can_be_read():
    things = [getattr(module, name) for module in MODULES for name in module.__all__]
    for cls in [x for x in things if inspect.isclass(x) and not issubclass(x, tuple | Warning)]:
        for name, member in inspect.getmembers(cls):
            if name[0] != "_" and (callable(member) or isinstance(member, property)):
                things.append(getattr(member, "fget", member))
    for thing in things:
        if getattr(thing, "__module__", "").startswith("collections"):  # a mapping's own methods
            continue
        source = inspect.getsource(thing)
        if not inspect.ismodule(thing):
            assert f" {thing.__name__}" in source
            hints = typing.get_type_hints(thing)
            assert inspect.isclass(thing) or "return" in hints


def test_the_version_is_the_distribution_s():
    assert og.__version__ == metadata.version("ogive")


def test_every_name_loads_by_itself():
    run = python(
        "import sys\n"
        "for name in set(og.__all__) - {'mcmc', 'random', 'stats'}:\n"
        "    for module in [m for m in sys.modules if m[:5] == 'ogive' and '_core' not in m]:\n"
        "        del sys.modules[module]\n"
        "    assert getattr(__import__('ogive'), name).__name__ == name"
    )
    assert run.stderr == ""
    assert not hasattr(og, "nothing")
    assert set(og.__all__) <= set(dir(og))


def test_import_loads_nothing_heavy():
    run = python("import sys; print({'scipy', 'pandas', 'polars', 'pyarrow'} & set(sys.modules))")
    assert run.stdout.strip() == "set()"


def test_an_estimate_is_frozen_readable_and_pickles_by_public_names():
    result = filled(range(1, 101)).interval([0.25, 0.5])
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n = 0
    assert repr(result) == (
        "Estimate(estimate=[25., 50.], confidence_interval=([17., 40.], [35., 61.]), "
        "confidence_level=0.95, method='order', n=100)"
    )
    assert pickle.loads(pickle.dumps(result)) == result != dataclasses.replace(result, n=3)
    assert b"ogive._" not in pickle.dumps((result, og.IQAgent(), og.ClassicIQAgent()))
