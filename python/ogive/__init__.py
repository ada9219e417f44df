"""Fast quantiles and honest error bars for streams and simulations."""

import importlib as _importlib
import types as _types

from ogive import mcmc, random, stats
from ogive._cpu import cpu_level
from ogive._exact.binned import Binned
from ogive._exact.quantiles import iqr, median, quantile
from ogive._exact.selection import partition, select
from ogive._intervals.delta import delta, ratio_ci
from ogive._intervals.means import NormalityResult, mean_ci, normality, sample_size
from ogive._intervals.quantiles import quantile_ci
from ogive._intervals.root import root_ci
from ogive._resampling.bootstrap import bootstrap
from ogive._resampling.jackknife import JackknifeResult, jackknife, sectioning
from ogive._resampling.parametric import parametric_bootstrap
from ogive._resampling.result import BootstrapResult, bootstrap_interval
from ogive._results import Estimate, Interval, OgiveWarning
from ogive._simulation.importance import ImportanceResult, importance_sampling
from ogive._simulation.simulate import SimulationResult, simulate
from ogive._simulation.unbiased import unbiased
from ogive._streams.classic import ClassicIQAgent
from ogive._streams.group import AgentGroup
from ogive._streams.heap import HeapSelect
from ogive._streams.iq import IQAgent
from ogive._streams.moments import Moments
from ogive._streams.window import WindowAgent
from ogive._validation.cross_validate import CrossValidationResult, cross_validate
from ogive._validation.kolmogorov import ks_test
from ogive._validation.monte_carlo import MonteCarloTestResult, monte_carlo_test

__version__ = "0.1.0"

__all__ = [
    "AgentGroup",
    "Binned",
    "BootstrapResult",
    "ClassicIQAgent",
    "CrossValidationResult",
    "Estimate",
    "HeapSelect",
    "IQAgent",
    "ImportanceResult",
    "Interval",
    "JackknifeResult",
    "Moments",
    "MonteCarloTestResult",
    "NormalityResult",
    "OgiveWarning",
    "SimulationResult",
    "WindowAgent",
    "bootstrap",
    "bootstrap_interval",
    "cpu_level",
    "cross_validate",
    "delta",
    "importance_sampling",
    "iqr",
    "jackknife",
    "ks_test",
    "mcmc",
    "mean_ci",
    "median",
    "monte_carlo_test",
    "normality",
    "parametric_bootstrap",
    "partition",
    "quantile",
    "quantile_ci",
    "random",
    "ratio_ci",
    "root_ci",
    "sample_size",
    "sectioning",
    "select",
    "simulate",
    "stats",
    "unbiased",
]

# Pickles record a class's module, so they must name the public one to outlive the private layout.
for _name in __all__:
    globals()[_name].__module__ = __name__


def __getattr__(name: str) -> _types.ModuleType:
    """Load an optional part on first use."""
    if name in ("dask", "plot"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
