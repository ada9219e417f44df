"""Fast quantiles and honest error bars for streams and simulations."""

from ogive._cpu import cpu_level
from ogive._exact.binned import Binned
from ogive._exact.quantiles import iqr, median, quantile
from ogive._exact.selection import partition, select
from ogive._results import Estimate, Interval, OgiveWarning
from ogive._streams.classic import ClassicIQAgent
from ogive._streams.heap import HeapSelect
from ogive._streams.iq import IQAgent

__version__ = "0.1.0"

__all__ = [
    "Binned",
    "ClassicIQAgent",
    "Estimate",
    "HeapSelect",
    "IQAgent",
    "Interval",
    "OgiveWarning",
    "cpu_level",
    "iqr",
    "median",
    "partition",
    "quantile",
    "select",
]

# Pickles record a class's module, so they must name the public one to outlive the private layout.
for _name in __all__:
    globals()[_name].__module__ = __name__
