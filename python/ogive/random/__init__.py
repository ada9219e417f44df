"""Random variates: distributions that serve as samplers, and ways to draw from others."""

from ogive._runtime.public import publish as _publish
from ogive.random._accept_reject import AcceptRejectResult, accept_reject
from ogive.random._discrete import Discrete
from ogive.random._inverse import inverse_transform
from ogive.random._lcg import LCG
from ogive.random._mixture import Mixture

__all__ = ["LCG", "AcceptRejectResult", "Discrete", "Mixture", "accept_reject", "inverse_transform"]

_publish(__name__, *map(globals().get, __all__))
