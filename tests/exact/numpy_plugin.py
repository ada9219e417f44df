"""A pytest plugin that runs the installed NumPy's own tests on `ogive.numpy`.

``python tests/exact/numpy_plugin.py`` prints, as its last line, JSON with the tests that passed and
failed, and the counts of all calls and of those handed to NumPy.
"""

import collections
import functools
import json
import random
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

FILES = (
    "lib/tests/test_function_base.py",
    "lib/tests/test_nanfunctions.py",
    "*core/tests/test_multiarray.py",
    "*core/tests/test_item_selection.py",
)
WANTED = re.compile(r"quantile|percentile|median|(?<!arg)partition", re.IGNORECASE)
NAMES = "quantile percentile median nanquantile nanpercentile nanmedian partition".split()  # noqa: SIM905


class InPlaceOfNumPy:
    def __init__(self):
        self.tests = collections.defaultdict(list)
        self.counts = collections.Counter()

    def _replace(self, counter, source):
        def counted(function):
            @functools.wraps(function)
            def call(*args, **kwargs):
                self.counts[counter] += 1
                return function(*args, **kwargs)

            return call

        for name in NAMES:
            setattr(np, name, counted(getattr(source, name)))

    def pytest_configure(self):
        import ogive._exact.like_numpy  # whose questions about dtypes are not to be counted

        self._replace("handed", np)
        import ogive.numpy  # which keeps the functions that it finds in NumPy

        self._replace("calls", ogive.numpy)

    def pytest_pycollect_makeitem(self, collector, name, obj):
        """Skip the other tests before their thousands of cases are made."""
        path = f"{collector.name}.{name}"
        if WANTED.search(path) or (isinstance(obj, type) and any(map(WANTED.search, dir(obj)))):
            return None
        return []

    def pytest_addoption(self, parser):
        parser.addoption("--most-cases", type=int, help="run a seeded sample of each test's cases")

    def pytest_collection_modifyitems(self, config, items):
        if most := config.getoption("most_cases"):
            cases, choose = collections.defaultdict(list), random.Random(0).sample
            for item in items:
                cases[item.parent.name, item.originalname].append(item)
            items[:] = [
                item for some in cases.values() for item in choose(some, min(most, len(some)))
            ]

    def pytest_collection_finish(self):
        self.counts.clear()

    def pytest_runtest_logreport(self, report):
        if report.when == "call" or report.failed:
            self.tests[report.outcome].append(report.nodeid.partition("::")[2])

    def pytest_collectreport(self, report):
        if report.failed:
            self.tests["uncollected"].append(report.nodeid)


def numpy_s_files():
    root = Path(np.__file__).parent
    return [str(path) for pattern in FILES for path in root.glob(pattern)]


if __name__ == "__main__":
    plugin = InPlaceOfNumPy()
    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder, "pytest.ini")
        settings.write_text("[pytest]\n")
        options = ["-q", "-c", str(settings), "--assert=plain", "-p", "no:cacheprovider"]
        options += ["--confcutdir", str(Path(np.__file__).parent), "--tb=short"]
        pytest.main([*options, *numpy_s_files(), *sys.argv[1:]], plugins=[plugin])
    print(json.dumps({**plugin.tests, **plugin.counts}))
