"""Reading a distribution: the one place that knows SciPy's kinds, and their names and quirks."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ogive._runtime.warning import warn

Method: TypeAlias = Callable[..., Any] | None

_SPELLINGS = {
    "cdf": ("cdf",),
    "sf": ("sf", "ccdf"),
    "ppf": ("ppf", "icdf", "cdfinv", "quantile"),
    "isf": ("isf", "iccdf"),
    "logcdf": ("logcdf",),
    "logsf": ("logsf", "logccdf"),
    "logpdf": ("logpdf",),
    "logpmf": ("logpmf",),
}
_CUMULATIVE = ("cdf", "sf", "logcdf", "logsf")


@dataclasses.dataclass
class Reading:
    """What a distribution offers, under the names of SciPy's frozen ones. The rest is None.

    Draws lie along the first axis, both from ``sample(rng, size)`` and into the log densities.
    """

    cdf: Method = None
    sf: Method = None
    ppf: Method = None
    isf: Method = None
    logcdf: Method = None
    logsf: Method = None
    logpdf: Method = None
    logpmf: Method = None
    sample: Method = None
    support: Method = None
    has_rvs: bool = False
    is_rv_continuous: bool = False
    is_multivariate: bool = False


def _is(source: object, *kinds: str) -> bool:
    """Test for SciPy's classes by name, since most are private and some are recent."""
    return any(
        base.__name__ in kinds and base.__module__.startswith("scipy.")
        for base in type(source).__mro__
    )


def _is_new_style(source: object) -> bool:
    return hasattr(source, "icdf") and hasattr(source, "sample")


def _refuse_class(source: Any, name: str) -> None:
    if isinstance(source, type) and any(
        inspect.isfunction(inspect.getattr_static(source, method, None))
        for method in ("cdf", "ppf", "rvs", "logpdf")
    ):
        raise TypeError(
            f"{name} is the class {source.__name__}, not a distribution: call it with its "
            "parameters, as in stats.Normal(mu=0, sigma=1)"
        )


def is_family(model: Any, known_params: object, name: str) -> bool:
    """Say whether there is something to fit. Fixed distributions inherit a method `fit` too."""
    _refuse_class(model, name)
    if _is(model, "multi_rv_generic") or (_is(model, "rv_discrete") and model.shapes):
        raise TypeError(f"{name} is a family that ogive cannot fit: freeze it with its parameters")
    if not _is(model, "rv_continuous"):
        if known_params is not None:
            raise ValueError(f"known_params applies only where {name} is a SciPy family to fit")
        return False
    if known_params is not None or model.shapes:
        return True
    if _is(model, "rv_histogram"):
        return False
    if not type(model).__module__.startswith("scipy."):
        warn(
            f"{name} is taken for a family, whose loc and scale are fitted: to use it as it is, "
            f"pass {name}(); to fit it without this warning, pass known_params={{}}"
        )
    return True


def _with_parameters(source: Any, name: str) -> Any:
    """Refuse a family, unless it has a standard member."""
    _refuse_class(source, name)
    advice = f"{name} is a family of distributions: give it its parameters"
    if hasattr(source, "freeze") and getattr(source, "shapes", None):
        raise TypeError(f"{advice}, as in {source.name}({source.shapes})")
    if _is(source, "multi_rv_generic"):
        try:
            return source()
        except (TypeError, ValueError):
            raise TypeError(f"{advice}, by calling it") from None
    return source


def _through_rvs(rvs: Callable[..., Any], rng: np.random.Generator, size: int) -> Any:
    draws = rvs(size=size, random_state=rng)
    return draws if size != 1 or np.shape(draws)[:1] == (1,) else np.asarray(draws)[None]


def _through_sample(sample: Callable[..., Any], rng: np.random.Generator, size: int) -> Any:
    return sample(size, rng=rng)


def _rows_of(source: Any, rng: np.random.Generator, size: int) -> Any:
    """Draw from one of SciPy's multivariate distributions."""
    if _is(source, "gaussian_kde"):
        draws = source.resample(size, seed=rng)
        return draws[0] if source.d == 1 else draws.T
    draws = source.rvs(size=size, random_state=rng)
    if isinstance(draws, tuple):
        return np.column_stack(draws)
    if size == 1:  # for which some drop an axis, and only a larger sample tells which
        return np.reshape(draws, (1, *_rows_of(source, np.random.default_rng(0), 2).shape[1:]))
    return draws


def _shifted(sample: Callable[..., Any], loc: Any, rng: np.random.Generator, size: int) -> Any:
    return sample(rng, size) + loc


def _read_multivariate(source: Any, reading: Reading) -> None:
    reading.is_multivariate = reading.cdf is None or getattr(source, "dim", None) != 1
    if reading.has_rvs or hasattr(source, "resample"):
        reading.sample = functools.partial(_rows_of, source)
    if _is(source, "dirichlet_frozen", "wishart_frozen", "invwishart_frozen", "gaussian_kde"):
        reading.logpdf = lambda x: source.logpdf(np.moveaxis(x, 0, -1))
    elif _is(source, "normal_inverse_gamma_frozen"):
        reading.logpdf = lambda x: source.logpdf(*x.T)


def _after(step: Callable[..., Any], function: Callable[..., Any], x: Any) -> Any:
    return function(step(x))


def _make_steps(reading: Reading, source: Any, step: Callable[..., Any]) -> None:
    """Ask only at atoms. Between them some of SciPy's cdfs interpolate, and some are NaN."""
    for name in _CUMULATIVE:
        setattr(reading, name, functools.partial(_after, step, _method(source, name)))
    reading.logpdf = None


def _read_rv_discrete(source: Any, reading: Reading) -> None:
    family, args = getattr(source, "dist", source), getattr(source, "args", ())
    keywords = dict(getattr(source, "kwds", {}))
    loc = keywords.pop("loc", args[family.numargs] if len(args) > family.numargs else 0)
    listed = hasattr(family, "xk")
    if np.any(np.mod(loc, 1)) or (listed and np.ndim(loc) == 0 and loc != 0):
        # SciPy's x - loc rounds across atoms, and its draws lose the fraction of loc.
        plain = family(*args[: family.numargs], **keywords)

        def step(x: Any) -> Any:
            if listed:
                return np.r_[-np.inf, family.xk][np.searchsorted(family.xk + loc, x, "right")]
            nearest = np.rint(x - loc)
            return nearest - (nearest + loc > x)

        _make_steps(reading, plain, step)
        reading.logpmf = lambda x: np.where(step(x) + loc == x, plain.logpmf(step(x)), -np.inf)
        reading.sample = functools.partial(
            _shifted, functools.partial(_through_rvs, plain.rvs), loc
        )
    elif not listed and family.inc == 1:
        _make_steps(reading, source, np.floor)


def _to_the_ends(ppf: Callable[..., Any], support: Callable[..., Any], p: Any) -> Any:
    """SciPy's discrete distributions give one below the support at 0; its mixtures, anything."""
    x = ppf(p)
    if not ((p == 0) | (p == 1)).any():
        return x
    low, high = support()
    return np.where(p == 0, low, np.where(p == 1, high, x))


def _method(source: object, name: str) -> Any:
    found = (getattr(source, spelling, None) for spelling in _SPELLINGS[name])
    if _is(source, "ECDFResult"):
        found = (getattr(one, "evaluate", None) for one in found)
    return next(filter(callable, found), None)


def read(source: Any, name: str) -> Reading:
    """Read a distribution with all its parameters. A bare function offers nothing."""
    source = _with_parameters(source, name)
    reading = Reading(**{method: _method(source, method) for method in _SPELLINGS})
    family = getattr(source, "dist", source)
    reading.has_rvs = hasattr(source, "rvs")
    reading.is_rv_continuous = _is(family, "rv_continuous")
    if reading.has_rvs:
        reading.sample = functools.partial(_through_rvs, source.rvs)
    elif _is_new_style(source):
        reading.sample = functools.partial(_through_sample, source.sample)

    if _is(source, "multi_rv_frozen", "gaussian_kde"):
        _read_multivariate(source, reading)
    elif _is(family, "rv_discrete"):
        _read_rv_discrete(source, reading)
    elif _is(source, "DiscreteDistribution"):
        _make_steps(reading, source, np.floor)
    elif reading.logpdf and _is_new_style(source):  # which have both
        reading.logpmf = None
    if _is(family, "rv_generic", "_ProbabilityDistribution") and reading.ppf:
        reading.support = source.support
        reading.ppf = functools.partial(_to_the_ends, reading.ppf, source.support)
    return reading


def method_of(function: Any, name: str) -> tuple[str, Reading] | None:
    """Give the name and the distribution of a method such as ``stats.norm().cdf``."""
    owner = getattr(function, "__self__", None)
    kinds = "rv_generic", "rv_frozen", "multi_rv_frozen", "_ProbabilityDistribution", "gaussian_kde"
    if not _is(owner, *kinds):
        return None
    return getattr(function, "__name__", ""), read(owner, name)


def drawing_method(function: Any, name: str) -> Method:
    """Give ``sampler(rng, size)`` for a method `rvs` or `sample`, or a partial of one."""
    partial = isinstance(function, functools.partial)
    method = function.func if partial else function
    owner, called = getattr(method, "__self__", None), getattr(method, "__name__", None)
    if isinstance(owner, np.random.Generator | np.random.RandomState):
        raise TypeError(
            f"{name} must draw from the generator that it is given: pass a function such as "
            f"lambda rng, size: rng.{called}(..., size=size)"
        )
    if called not in ("rvs", "sample", "resample") or owner is None:
        return None
    if not partial and (known := method_of(method, name)):
        return known[1].sample
    parameters = inspect.signature(method).parameters
    if called == "rvs" and (_is(owner, "rv_generic") or list(parameters)[-1:] == ["random_state"]):
        return functools.partial(_through_rvs, function)
    if "rng" in parameters and parameters["rng"].kind is inspect.Parameter.KEYWORD_ONLY:
        return functools.partial(_through_sample, function)
    return None
