"""Importing an optional dependency."""

from __future__ import annotations

import importlib
from typing import Any


def require(module: str, extra: str, purpose: str) -> Any:
    """Import a module, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        package = module.partition(".")[0]
        raise ImportError(
            f"{purpose} needs {package}, which ogive[{extra}] brings: run pip install {package}, "
            f'or in ogive\'s folder pip install ".[{extra}]"'
        ) from cause
