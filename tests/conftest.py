import numpy as np
import pytest
import workloads

import ogive as og


def pytest_runtest_setup(item):
    if item.get_closest_marker("shared") and not workloads.has_panel():
        pytest.skip(f"needs the data and reference values in {workloads.SHARED}")


@pytest.fixture
def rng():
    return np.random.default_rng(2006)


@pytest.fixture(params=[og.IQAgent, og.ClassicIQAgent])
def kind(request):
    """Each class of agent."""
    return request.param
