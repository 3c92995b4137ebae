"""A model's data in Stan's JSON layout."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._job import InputError
from ._objects import is_a, is_frame


def split(data: Any, pickled: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data as JSON, and for a pickled model also the entries that must reach it as they are.

    An entry is in both if it can be, because a comparison checks by the JSON that two models saw the same data.
    """
    if not hasattr(data, "items"):
        raise InputError(f"data: a {type(data).__name__} has no names. Give a dict, a DataFrame or a file's path.")
    tree, exact = {}, {}
    for key, value in data.items():
        name = str(key)
        try:
            tree[name] = _plain(value, name)
        except InputError:
            if not pickled or np.ma.is_masked(value):
                raise
        if pickled and (name not in tree or _is_changed(value)):
            exact[name] = np.asarray(value) if is_a(value, "pandas", "Series") else value
    return tree, exact


def _is_changed(value: Any) -> bool:
    """JSON would turn a mask into indices, a JAX array into NumPy's, and a DataFrame into a matrix."""
    if isinstance(value, Mapping):
        return any(map(_is_changed, value.values()))
    if isinstance(value, np.ndarray | np.generic) or is_a(value, "pandas", "Series"):
        return bool(value.dtype.kind == "b" or not value.size)
    return isinstance(value, bool) or is_frame(value) or type(value).__module__.startswith("jax")


def _plain(value: Any, name: str) -> Any:
    if hasattr(value, "__array__"):
        if np.ma.is_masked(value):
            raise InputError(f"data: some values of {name!r} are masked. Fill or remove them.")
        value = np.asarray(value).tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item, name) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _plain(item, name) for key, item in value.items()}
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if isinstance(value, int | float | str):
        return value
    held = "None" if value is None else f"a {type(value).__name__}"
    raise InputError(f"data: {name!r} holds {held}. Give a model file numbers, text or arrays of them.")
