"""Markov chain Monte Carlo, with diagnostics and intervals that allow for autocorrelation."""

from ogive._runtime.public import publish as _publish
from ogive.mcmc._chains import ChainResult
from ogive.mcmc._gibbs import gibbs
from ogive.mcmc._metropolis import metropolis

__all__ = ["ChainResult", "gibbs", "metropolis"]

_publish(__name__, *map(globals().get, __all__))
