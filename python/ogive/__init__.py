"""Fast quantiles and honest error bars for streams and simulations."""

from ogive import stats
from ogive._cpu import cpu_level
from ogive._exact.binned import Binned
from ogive._exact.quantiles import iqr, median, quantile
from ogive._exact.selection import partition, select
from ogive._resampling.bootstrap import bootstrap
from ogive._resampling.jackknife import JackknifeResult, jackknife, sectioning
from ogive._resampling.parametric import parametric_bootstrap
from ogive._resampling.result import BootstrapResult, bootstrap_interval
from ogive._results import Estimate, Interval, OgiveWarning
from ogive._streams.classic import ClassicIQAgent
from ogive._streams.heap import HeapSelect
from ogive._streams.iq import IQAgent

__version__ = "0.1.0"

__all__ = [
    "Binned",
    "BootstrapResult",
    "ClassicIQAgent",
    "Estimate",
    "HeapSelect",
    "IQAgent",
    "Interval",
    "JackknifeResult",
    "OgiveWarning",
    "bootstrap",
    "bootstrap_interval",
    "cpu_level",
    "iqr",
    "jackknife",
    "median",
    "parametric_bootstrap",
    "partition",
    "quantile",
    "sectioning",
    "select",
    "stats",
]

# Pickles record a class's module, so they must name the public one to outlive the private layout.
for _name in __all__:
    globals()[_name].__module__ = __name__
