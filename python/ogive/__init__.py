"""Fast quantiles and honest error bars for streams and simulations."""

import importlib as _importlib
import sys as _sys
import typing as _typing

from ogive._estimates.results import Estimate, Interval
from ogive._exact.quantiles import iqr, median, quantile
from ogive._exact.rolling import rolling_quantile
from ogive._runtime import public as _public
from ogive._runtime.cpu import cpu_level
from ogive._runtime.warning import OgiveWarning
from ogive._streams.iq import IQAgent

if _typing.TYPE_CHECKING:
    from ogive import dask as dask
    from ogive import mcmc, random, stats
    from ogive import numpy as numpy
    from ogive import plot as plot
    from ogive._exact.binned import Binned
    from ogive._exact.by_key import quantile_by
    from ogive._exact.selection import partition, select
    from ogive._intervals.compare import compare
    from ogive._intervals.delta import delta, ratio_ci
    from ogive._intervals.means import NormalityResult, mean_ci, normality
    from ogive._intervals.quantiles import quantile_ci
    from ogive._intervals.root import root_ci
    from ogive._intervals.sample_size import sample_size
    from ogive._resampling.bootstrap import bootstrap
    from ogive._resampling.jackknife import JackknifeResult, jackknife, sectioning
    from ogive._resampling.parametric import ParametricBootstrapResult, parametric_bootstrap
    from ogive._resampling.result import BootstrapResult, bootstrap_interval
    from ogive._simulation.importance import ImportanceResult, importance_sampling
    from ogive._simulation.importance_quantile import importance_quantile
    from ogive._simulation.result import SimulationResult
    from ogive._simulation.simulate import simulate
    from ogive._simulation.steady import steady_state
    from ogive._simulation.unbiased import unbiased
    from ogive._streams.classic import ClassicIQAgent
    from ogive._streams.group import AgentGroup
    from ogive._streams.heap import HeapSelect
    from ogive._streams.moments import Moments
    from ogive._streams.window import WindowAgent
    from ogive._validation.cross_validate import CrossValidationResult, cross_validate
    from ogive._validation.kolmogorov import ks_test
    from ogive._validation.monte_carlo import MonteCarloTestResult, monte_carlo_test

__version__ = "0.2.0"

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
    "ParametricBootstrapResult",
    "SimulationResult",
    "WindowAgent",
    "bootstrap",
    "bootstrap_interval",
    "compare",
    "cpu_level",
    "cross_validate",
    "delta",
    "importance_quantile",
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
    "quantile_by",
    "quantile_ci",
    "random",
    "ratio_ci",
    "rolling_quantile",
    "root_ci",
    "sample_size",
    "sectioning",
    "select",
    "simulate",
    "stats",
    "steady_state",
    "unbiased",
]


# The rest loads on first use, which keeps `import ogive` quick.
_PARTS = ("dask", "mcmc", "numpy", "plot", "random", "stats")
_HOMES = {
    "_exact.binned": ("Binned",),
    "_exact.by_key": ("quantile_by",),
    "_exact.selection": ("partition", "select"),
    "_intervals.compare": ("compare",),
    "_intervals.delta": ("delta", "ratio_ci"),
    "_intervals.means": ("NormalityResult", "mean_ci", "normality"),
    "_intervals.quantiles": ("quantile_ci",),
    "_intervals.root": ("root_ci",),
    "_intervals.sample_size": ("sample_size",),
    "_resampling.bootstrap": ("bootstrap",),
    "_resampling.jackknife": ("JackknifeResult", "jackknife", "sectioning"),
    "_resampling.parametric": ("ParametricBootstrapResult", "parametric_bootstrap"),
    "_resampling.result": ("BootstrapResult", "bootstrap_interval"),
    "_simulation.importance": ("ImportanceResult", "importance_sampling"),
    "_simulation.importance_quantile": ("importance_quantile",),
    "_simulation.result": ("SimulationResult",),
    "_simulation.simulate": ("simulate",),
    "_simulation.steady": ("steady_state",),
    "_simulation.unbiased": ("unbiased",),
    "_streams.classic": ("ClassicIQAgent",),
    "_streams.group": ("AgentGroup",),
    "_streams.heap": ("HeapSelect",),
    "_streams.moments": ("Moments",),
    "_streams.window": ("WindowAgent",),
    "_validation.cross_validate": ("CrossValidationResult", "cross_validate"),
    "_validation.kolmogorov": ("ks_test",),
    "_validation.monte_carlo": ("MonteCarloTestResult", "monte_carlo_test"),
}


def _publish() -> None:
    """Bring in every public name whose module is loaded."""
    for home, names in _HOMES.items():
        module = _sys.modules.get(f"{__name__}.{home}")
        globals().update({name: getattr(module, name) for name in names if hasattr(module, name)})
    loaded = set(__all__).difference(_PARTS).intersection(globals().copy())
    _public.publish(__name__, *map(globals().get, loaded))


def _load(name: str) -> object:
    home = name if name in _PARTS else next((h for h in _HOMES if name in _HOMES[h]), None)
    if home is None:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _importlib.import_module(f"{__name__}.{home}")
    _publish()
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not _typing.TYPE_CHECKING:  # a type checker would take any name to exist
    __getattr__ = _load

_restore = _public.restore
_publish()
