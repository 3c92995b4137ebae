"""What a call was given for one density."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _functions
from ._job import InputError
from ._objects import is_a, is_path

# A function that gives the recorded log likelihood at this many draws is the likelihood.
_PROBES = 5


@dataclass(frozen=True)
class Problem:
    draws: Any
    model: Any
    data: Any = None
    names: Sequence[str] | None = None
    bounds: _functions.Bounds | None = None
    weights: Any = None


def is_function(model: Any) -> bool:
    return callable(model) and not is_path(model) and not is_a(model, "pymc", "Model")


def with_own_bounds(problem: Problem, own: _functions.Bounds) -> Problem:
    return replace(problem, bounds=own) if is_function(problem.model) and problem.bounds is None else problem


def refuse_likelihood(problem: Problem, draws: np.ndarray, recorded: Sequence[np.ndarray], remedy: str) -> None:
    """A nested sampler's function leaves out the prior. With a flat one the draws would not show that it is missing."""
    if not is_function(problem.model) or is_path(problem.data):
        return
    limits = _functions.checked(problem.bounds, draws.shape[1])
    if abs(np.log(limits[:, 1] - limits[:, 0]).sum()) < 1e-9:
        return
    function, data = problem.model, problem.data
    if isinstance(data, tuple):
        function, data = _functions.with_arguments(function, data, {}), None
    density = _functions.model(function, {"theta": draws.shape[1:]}, None).log_density
    values = [density({"theta": draw}, dict({} if data is None else data)) for draw in draws[-_PROBES:]]
    if any(np.allclose(np.ravel(values), column[-_PROBES:], rtol=1e-12, atol=1e-9) for column in recorded):
        raise InputError(f"model: this function is the log likelihood alone, without the prior. {remedy}")
