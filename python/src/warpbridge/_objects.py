"""Libraries are known by their objects, never imported: whoever holds such an object has done that."""

import gc
import os
import sys
from typing import Any

import numpy as np

from ._job import InputError

NUMERIC_KINDS = "biuf"


def is_a(value: Any, library: str, *names: str) -> bool:
    return any(kind.__module__.partition(".")[0] == library and kind.__name__ in names for kind in type(value).__mro__)


def alive(library: str, name: str) -> list[Any]:
    """The session's objects of this class, for a fit that has no link back to its model."""
    kind = getattr(sys.modules.get(library), name, None)
    return [] if kind is None else [found for found in gc.get_objects() if issubclass(type(found), kind)]


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def is_frame(value: Any) -> bool:
    return hasattr(type(value), "to_csv") and hasattr(value, "columns")


def is_arviz(value: Any) -> bool:
    if is_a(value, "xarray", "DataArray"):
        return "draw" in value.coords and value.name is not None
    return not is_frame(value) and (hasattr(value, "groups") or hasattr(value, "data_vars"))


def numbers(value: Any, place: str) -> np.ndarray:
    if np.ma.is_masked(value):
        raise InputError(f"{place}: some values are masked. Remove those draws.")
    try:
        values = np.asarray(value)
    except ValueError as error:
        raise InputError(
            f"{place}: the rows differ in length. Give chains of unequal length as a DataFrame."
        ) from error
    if values.dtype.kind not in NUMERIC_KINDS or values.ndim == 0:
        raise InputError(
            f"{place}: a {type(value).__name__} that is not an array of real numbers. "
            "Give a sampler's result, an ArviZ object, a DataFrame, an array, a dict of arrays or paths."
        )
    return values if values.dtype.kind == "f" and values.itemsize in (4, 8) else values.astype(np.float64)
