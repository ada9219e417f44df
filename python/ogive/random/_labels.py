"""The values of a `Discrete` that are not numbers."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable
from typing import Any

import numpy as np

from ogive._arguments.arrays import (
    FloatArray,
    RealArray,
    as_real_array,
    is_array,
    is_collection,
    refuse_set,
)


def _objects(items: list[Any]) -> RealArray:
    return np.fromiter(items, object, len(items))  # which leaves a tuple whole


def _key(label: Any) -> Hashable:
    """Tell labels apart by equality, or by identity where they have no hash."""
    try:
        hash(label)
    except TypeError:
        return _key, id(label)
    key: Hashable = label
    return key


def numbers_or_labels(values: Any) -> tuple[RealArray, Labels | None]:
    """Give numbers as they are, and other values as their places in the `Labels` given too."""
    given = values
    if not is_array(values) and is_collection(values):
        values = list(values)
    objects = isinstance(values, list) or getattr(values, "dtype", None) == np.dtype(object)
    try:
        if not (objects and any(isinstance(one, tuple) for one in values)):
            return as_real_array(values, "values"), None
    except TypeError:
        if not is_array(values) and not isinstance(values, list):
            raise TypeError(
                f"values must be a sequence of numbers or labels, got {reprlib.repr(values)}"
            ) from None
    refuse_set(given, "values")
    labels = Labels(values)
    return labels.places(labels.array).astype(np.intp), labels


class Labels:
    """Labels in the order given. A label's place is that of its first appearance."""

    def __init__(self, values: Any) -> None:
        self.array: RealArray = _objects(values) if isinstance(values, list) else np.array(values)
        if self.array.ndim != 1:
            raise ValueError(f"values must have one dimension, got shape {self.array.shape}")
        if all(type(one) is str and not one.endswith("\0") for one in self.array):
            self.array = self.array.astype(str)
        self._places = {_key(one): i for i, one in reversed(list(enumerate(self.array)))}

    def places(self, x: Any) -> FloatArray:
        """Give the place of a label, or of each in a list or an array: NaN for an unknown one."""
        if _key(x) in self._places or not (isinstance(x, list) or is_array(x)):
            return np.array(self._places.get(_key(x), np.nan), float)
        labels = _objects(x) if isinstance(x, list) else np.asarray(x)
        found = [self._places.get(_key(one), np.nan) for one in labels.flat]
        return np.array(found, float).reshape(labels.shape)

    def at(self, places: RealArray) -> Any:
        labels = self.array[places]
        return str(labels) if isinstance(labels, np.str_) else labels
