"""Markov chain Monte Carlo, with diagnostics and intervals that allow for autocorrelation."""

from ogive.mcmc._chains import ChainResult
from ogive.mcmc._gibbs import gibbs
from ogive.mcmc._metropolis import metropolis

__all__ = ["ChainResult", "gibbs", "metropolis"]

for _name in __all__:  # as in ogive itself, for pickles
    globals()[_name].__module__ = __name__
