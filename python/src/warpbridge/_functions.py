"""Makes a model of a plain function of one vector. The closures here travel by value, so workers need no warpbridge."""

import inspect
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ._job import InputError
from ._models import Model

Bounds = Sequence[Sequence[float | None] | None]
Shapes = Mapping[str, tuple[int, ...]]


def is_numpyro(function: Any, data: Any) -> bool:
    """A NumPyro model takes nothing but data, where a log density takes the parameters first."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    words = (*code.co_names, *code.co_freevars) if code else ()
    if {"numpyro", "sample"} <= {*words}:
        return True
    if "numpyro" not in sys.modules:
        return False
    if any(getattr(function, "__globals__", {}).get(word) is sys.modules["numpyro"].sample for word in words):
        return True
    first = next(iter(_parameters(function)), None)
    if first is None or first.default is not first.empty or type(function).__module__.startswith("numpyro"):
        return True
    return first.name == "data" or (
        first.name in data if hasattr(data, "items") else not isinstance(data, tuple | None)
    )


def model(function: Callable[..., Any], shapes: Shapes, bounds: Bounds | None, vectorized: bool = False) -> Model:
    """The function gets the elements of these arrays in one vector, and then the data that it names."""
    later = _parameters(function)[1:]
    wanted = {parameter.name for parameter in later}
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in later)
    names = list(shapes)

    def log_density(p: dict[str, Any], data: dict[str, Any]) -> Any:
        given = {name: value for name, value in data.items() if takes_all or name in wanted}
        if "data" in wanted and "data" not in data and data:
            given["data"] = data
        if vectorized:
            return function(np.hstack([p[name].reshape(len(p[name]), -1) for name in names]), **given)
        value = function(np.concatenate([p[name] for name in names], axis=None), **given)
        # As in emcee, further values are blobs.
        return value[0] if isinstance(value, tuple | list) else value

    return Model(declarations(shapes, bounds), log_density, vectorized)


def with_arguments(function: Callable[..., Any], args: Sequence[Any], kwargs: Mapping[str, Any]) -> Callable[..., Any]:
    return lambda theta: function(theta, *args, **kwargs)


def shapes_of(names: Sequence[str] | None, count: int) -> Shapes:
    return {"theta": (count,)} if names is None else dict.fromkeys(names, ())


def declarations(shapes: Shapes, bounds: Bounds | None) -> str:
    limits = checked(bounds, sum(map(math.prod, shapes.values())))
    declared, start = [], 0
    for name, shape in shapes.items():
        if "`" in name:
            raise InputError(f"names: {name!r} holds a backtick. Give another name.")
        lower, upper = limits[start : start + math.prod(shape)].T
        start += len(lower)
        sides = ", ".join(
            f"{side}={_literal(values)}"
            for side, values in (("lower", lower), ("upper", upper))
            if np.isfinite(values).any()
        )
        declared.append(f"{f'array{list(shape)} ' if shape else ''}real{f'<{sides}>' if sides else ''} `{name}`;")
    return " ".join(declared)


def checked(bounds: Bounds | None, count: int) -> np.ndarray:
    """A row of (lower, upper) for each parameter, with infinity for no bound."""
    remedy = "Give a pair (lower, upper) for each parameter, with None for no bound."
    try:
        pairs = [(None, None) if pair is None else pair for pair in ([None] * count if bounds is None else bounds)]
        limits = np.array([(-np.inf if a is None else a, np.inf if b is None else b) for a, b in pairs], float)
    except (TypeError, ValueError) as error:
        raise InputError(f"bounds: they are not pairs of numbers. {remedy}") from error
    if limits.shape != (count, 2):
        raise InputError(f"bounds: there are {len(limits)} for {count} parameters. {remedy}")
    for index, (lower, upper) in enumerate(limits):
        if not lower < upper:
            raise InputError(f"bounds[{index}]: {lower} is not below {upper}. {remedy}")
    return limits


def _literal(values: np.ndarray) -> str:
    words = [
        repr(v) if math.isfinite(v) else f"{'positive' if v > 0 else 'negative'}_infinity()" for v in values.tolist()
    ]
    return words[0] if len(set(words)) == 1 else "{" + ", ".join(words) + "}"


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        # A compiled function may not say.
        return [inspect.Parameter("theta", inspect.Parameter.POSITIONAL_ONLY)]
