"""The CPU level in use."""

from ogive import _core


def cpu_level() -> str:
    """Name the kernels in use: ``"baseline"``, ``"avx2"`` or ``"avx512"``.

    The best level that the machine has is chosen at import. The environment variable
    ``OGIVE_CPU`` caps it. Every level gives the same results.

    Examples
    --------
    >>> og.cpu_level() in {"baseline", "avx2", "avx512"}
    True
    """
    return _core.CPU_LEVEL
