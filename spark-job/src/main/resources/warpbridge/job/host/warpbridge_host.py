"""What the hosts of plain scripts, PyMC and NumPyro have in common."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

Values = dict[str, Any]

FAILURES = (Exception, SystemExit)


@dataclass(frozen=True)
class PriorFault:
    """A prior that no constant makes integrate to 1, by a fault of the library's."""

    parameter: str
    cause: str


@dataclass(frozen=True)
class Hosted:
    """A model as the worker calls it. If it is vectorised, each value has a leading axis of points."""

    declarations: str
    log_density: Callable[[Values], Any]
    vectorized: bool
    as_sampled: bool = True
    with_gradient: Callable[[Values], tuple[Any, Any]] | None = None
    """The log density, and its derivatives by name."""
    compiled: bool = False
    """Whether a library compiles each of the two functions at its first call."""
    prior_faults: Sequence[PriorFault] = ()
    log_prior: Callable[[Values], Any] | None = None
    unread_prior: str = ""
    """Why there is no log prior, where the library should have given one."""
    prior_syntax: str = "add a density for NAME to log_prior and to log_density."


class RefusalError(Exception):
    """A fault that the worker itself finds, with its remedy."""

    def __init__(self, cause: str, remedy: str = "Correct the model.") -> None:
        super().__init__(cause)
        self.remedy = remedy


class Sampling(BaseException):
    """Stops a script where it would start its sampler, and carries what it would have sampled."""


def discrete(name: str) -> RefusalError:
    return RefusalError(
        f"'{name}' is discrete, and discrete parameters cannot be bridged",
        "Sum it out of the model, for example with a mixture distribution.",
    )


def point_mass(name: str) -> RefusalError:
    return RefusalError(
        f"the prior of '{name}' has a point mass, which cannot be bridged",
        "Estimate the model with and without it, and weight the two results.",
    )


def unknown_support(name: str, support: object) -> RefusalError:
    return RefusalError(
        f"'{name}' has a constraint that cannot be translated ({support})",
        "Use another parameterisation, or write parameters and log_density yourself.",
    )


def once(build: Callable[[], Any]) -> Callable[[], Any]:
    """Builds at the first call. Later calls get the same result, or the same failure without the wait."""

    @functools.cache
    def outcome() -> tuple[Any, Exception | None]:
        try:
            return build(), None
        except Exception as error:
            return None, error

    def built() -> Any:
        result, error = outcome()
        if error is not None:
            raise error.with_traceback(None)
        return result

    return built


def mentions(function: object, name: str) -> bool:
    return inspect.isfunction(function) and name in function.__code__.co_names


def model_function(script: Values, uses: str) -> Callable[..., Any] | None:
    """The script's function called `model`, or else its only one that mentions this name."""
    if callable(script.get("model")):
        found: Callable[..., Any] = script["model"]
        return found
    candidates = {
        value
        for value in script.values()
        if inspect.isfunction(value) and value.__globals__ is script and mentions(value, uses)
    }
    return candidates.pop() if len(candidates) == 1 else None


def arguments(function: Callable[..., Any], data: Values) -> Values:
    """Fills a function's arguments from the data by name. One called `data` gets all of it."""
    given = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            given.update(data)
        elif name in data:
            given[name] = data[name]
        elif name == "data" and (data or parameter.default is parameter.empty):
            given[name] = data
        elif parameter.default is parameter.empty and parameter.kind is not parameter.VAR_POSITIONAL:
            raise RefusalError(
                f"the model's argument '{name}' is not in the data",
                "Give it with --data, or give the argument a default.",
            )
    return given


def declare(name: str, shape: Sequence[int], kind: str = "real", axes: int = 0, **bounds: Any) -> str:
    """A Stan declaration whose type takes up the last axes. A bound is None, numbers, or a parameter's name."""
    outer, inner = list(shape[: len(shape) - axes]), list(shape[len(shape) - axes :])
    if kind.startswith(("cholesky", "corr", "cov")):
        inner = inner[:1]
    limits = ", ".join(f"{side}={_bound(bound, shape)}" for side, bound in bounds.items() if bound is not None)
    return f"{f'array{outer} ' if outer else ''}{kind}{f'<{limits}>' if limits else ''}{inner or ''} `{name}`;"


def _bound(bound: Any, shape: Sequence[int]) -> str:
    import numpy as np

    if isinstance(bound, str):
        return f"`{bound}`"
    values = np.broadcast_to(np.asarray(bound, float), shape).ravel().tolist()
    words = [repr(v) if math.isfinite(v) else f"{'positive' if v > 0 else 'negative'}_infinity()" for v in values]
    return "{" + ", ".join(words) + "}" if len(set(words)) > 1 else (words or ["0"])[0]
