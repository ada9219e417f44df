"""Statistics that the resampling functions run natively. Each is also callable on its samples.

Examples
--------
>>> og.stats.Quantile([0.25, 0.5])([6, 8, 4, 2])
array([3.5, 5. ])
"""

from ogive._runtime.public import publish as _publish
from ogive.stats._difference import Difference
from ogive.stats._moments import CV, Kurtosis, Mean, Skewness, Std, Variance
from ogive.stats._paired import Correlation, OfMeans, Ratio
from ogive.stats._quantiles import IQR, Median, Quantile
from ogive.stats._risk import ExpectedShortfall, LossEliminationRatio, TVaR
from ogive.stats._survival import KaplanMeierQuantile

__all__ = [
    "CV",
    "IQR",
    "Correlation",
    "Difference",
    "ExpectedShortfall",
    "KaplanMeierQuantile",
    "Kurtosis",
    "LossEliminationRatio",
    "Mean",
    "Median",
    "OfMeans",
    "Quantile",
    "Ratio",
    "Skewness",
    "Std",
    "TVaR",
    "Variance",
]

_publish(__name__, *map(globals().get, __all__))
