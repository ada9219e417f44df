"""Random variates: distributions that serve as samplers, and ways to draw from others."""

from ogive.random._accept_reject import AcceptRejectResult, accept_reject
from ogive.random._discrete import Discrete
from ogive.random._inverse import inverse_transform
from ogive.random._lcg import LCG
from ogive.random._mixture import Mixture

__all__ = ["LCG", "AcceptRejectResult", "Discrete", "Mixture", "accept_reject", "inverse_transform"]

for _name in __all__:  # as in ogive itself, for pickles
    globals()[_name].__module__ = __name__
