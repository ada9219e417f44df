"""Each way to an interval that takes `dependent`, behind one signature."""

import functools
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
from processes import USUAL
from support import covers, filled

import ogive as og

P = 0.9
SMOOTH = USUAL["autoregression 0.9"]
QUEUE = USUAL["queue 0.8"]


class Subject(NamedTuple):
    of: Callable  # from values to a function of the interval's options
    is_mean: bool

    def truth(self, process):
        return process.mean if self.is_mean else process.quantile(P)

    @property
    def independent_method(self):
        return "t" if self.is_mean else "order"


def _window(x):
    return filled(x, og.WindowAgent, length=len(x))


STREAMS = {
    "IQAgent": Subject(lambda x: functools.partial(filled(x).interval, P), False),
    "WindowAgent": Subject(lambda x: functools.partial(_window(x).interval, P), False),
    "Moments": Subject(lambda x: filled(x, og.Moments).interval, True),
}
ARRAYS = {
    "quantile_ci": Subject(lambda x: functools.partial(og.quantile_ci, x, P), False),
    "mean_ci": Subject(lambda x: functools.partial(og.mean_ci, x), True),
}


def _each(subjects):
    return pytest.mark.parametrize("subject", subjects.values(), ids=subjects)


each_stream, each_array, each_subject = _each(STREAMS), _each(ARRAYS), _each(STREAMS | ARRAYS)


def heard(function, *arguments, **options):
    """Give a call's result, and the text of its warnings, which must all be ogive's."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", og.OgiveWarning)
        result = function(*arguments, **options)
    return result, "\n".join(str(warning.message) for warning in caught)


def facts(result):
    """All that an estimate says, in a form that compares to the last bit."""
    low, high = result.confidence_interval
    numbers = result.estimate, low, high, result.standard_error, result.effective_sample_size
    return result.method, result.n, [x if x is None else np.asarray(x).tobytes() for x in numbers]


def width(result):
    low, high = result.confidence_interval
    return high - low


def assert_only_allowing_covers(intervals, truth, dependent=None):
    """Over 60 runs or more, 95% intervals must cover quietly, and the i.i.d. ones must not."""
    allowing, texts = zip(*(heard(one, dependent=dependent) for one in intervals), strict=True)
    assert np.mean([covers(result, truth) for result in allowing]) >= 0.86
    assert np.mean([bool(text) for text in texts]) <= 0.15
    assert np.mean([covers(one(dependent=False), truth) for one in intervals]) <= 0.7
    ideal = 3.92 * np.std([result.estimate for result in allowing])
    assert np.median([width(result) for result in allowing]) <= 1.5 * ideal
