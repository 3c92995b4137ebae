"""From what a call was given to the job's options for one density."""

import importlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from . import _arviz, _bambi, _fits, _functions
from ._arviz import Posterior
from ._draws import LOG_WEIGHT, WEIGHT, Columns
from ._inputs import Inputs
from ._job import InputError
from ._models import NumPyroCall
from ._objects import is_a, is_arviz, is_frame, is_path, numbers
from ._problem import Problem

# The columns of a DataFrame that a plain function does not get, unless it names them.
_NOT_PARAMETERS = {"chain", "draw", "walker", "step", "iteration", "weight", "weights", "log_weight"}


def prepared(problem: Problem) -> Problem:
    """With draws and a model of the kinds that can be written for the job."""
    return _with_model(_with_weights(_with_draws(_fits.opened(problem))))


def options(problem: Problem, inputs: Inputs, prefix: str = "") -> list[str]:
    """`problem` is prepared, and `prefix` is "" or "other-"."""
    model, data = inputs.model(problem.model, problem.data)
    paths = [] if problem.draws is None else inputs.draws(problem.draws)
    given = [("model", model), *(("draws", path) for path in paths), ("data", data)]
    return [f"--{prefix}{name}={path}" for name, path in given if path is not None]


def _with_draws(problem: Problem) -> Problem:
    """The draws become paths, a DataFrame, a dict of arrays, Columns or a Posterior."""
    model = problem.model
    draws: Any = list(problem.draws) if isinstance(problem.draws, Iterator) else problem.draws
    if is_a(model, "bambi", "Model") and is_path(draws):
        draws = importlib.import_module("arviz").from_netcdf(os.path.expanduser(draws))
    if is_arviz(draws):
        return _with_posterior(replace(problem, draws=draws))
    if is_a(model, "bambi", "Model"):
        raise InputError("draws: a Bambi model needs the result of its fit(). Give that.")
    if is_path(draws):
        draws = [draws]
    elif isinstance(draws, Mapping):
        draws = {str(name): numbers(value, f"draws[{name!r}]") for name, value in draws.items()}
    elif is_frame(draws):
        if problem.names is not None and not (callable(model) and set(problem.names) <= set(draws.columns)):
            draws = Columns(numbers(draws, "draws"), problem.names)
    elif not (draws is None or isinstance(draws, Columns) or _are_paths(draws)):
        draws = Columns(numbers(draws, "draws"), problem.names)
    if problem.names is not None and not (isinstance(draws, Columns) or callable(model)):
        raise InputError("names: these draws have names of their own. Leave the argument out.")
    return replace(problem, draws=draws)


def _with_posterior(problem: Problem) -> Problem:
    model, bambi = problem.model, None
    if is_a(model, "bambi", "Model"):
        bambi = model
        if not bambi.built:
            bambi.build()
        model = bambi.backend.model
    elif is_a(model, "pymc", "Model") and _by_bambi(problem.draws):
        bambi = _bambi.owner(model)
    posterior = _arviz.read(problem.draws, model.named_vars_to_dims if is_a(model, "pymc", "Model") else {})
    if bambi is not None:
        posterior = _bambi.as_sampled(posterior, bambi)
    return replace(problem, draws=posterior, model=model)


def _by_bambi(draws: Any) -> bool:
    return bool(getattr(getattr(draws, "posterior", draws), "attrs", {}).get("modeling_interface") == "bambi")


def _with_weights(problem: Problem) -> Problem:
    draws, weights = problem.draws, problem.weights
    if weights is None:
        return problem
    if isinstance(draws, Columns):
        if draws.rows.keys() & {WEIGHT, LOG_WEIGHT}:
            raise InputError("weights: these draws have weights of their own. Leave the argument out.")
        draws = replace(draws, rows={**draws.rows, WEIGHT: _one_each(weights, draws.values.shape[:-1])})
    elif isinstance(draws, Posterior):
        shape = next(iter(draws.variables.values())).shape[: draws.leading_axes]
        draws = replace(draws, weights=_one_each(weights, shape))
    elif is_frame(draws):
        draws = draws.assign(**{WEIGHT: _one_each(weights, (len(draws),))})
    elif isinstance(draws, Mapping):
        # Only the model knows which axes count draws. Weights that fitted neither way would be passed over.
        shape = min((values.shape for values in draws.values()), key=len, default=())
        draws = {**draws, WEIGHT: _one_each(weights, shape[: max(1, min(2, np.ndim(weights)))])}
    else:
        raise InputError("weights: the draws are in files. Give the weights as a column there.")
    return replace(problem, draws=draws, weights=None)


def _one_each(weights: Any, shape: tuple[int, ...]) -> np.ndarray:
    values = numbers(weights, "weights")
    if values.shape != shape:
        raise InputError(f"weights: their shape is {values.shape}, but the draws have {shape}. Give one for each.")
    return values


def _with_model(problem: Problem) -> Problem:
    model, data = problem.model, problem.data
    if model is None:
        raise InputError("model: these draws do not carry their density. Give the model too, or use evidence().")
    if is_a(model, "bambi", "Model"):
        raise InputError("model: a Bambi model needs the result of its fit(). Give that.")
    if is_a(model, "cmdstanpy", "CmdStanModel"):
        if model.stan_file is None:
            raise InputError("model: this CmdStanModel has only an executable. Give its .stan file.")
        model = model.stan_file
    elif callable(model) and not is_a(model, "pymc", "Model"):
        if problem.bounds is None and _functions.is_numpyro(model, data):
            if isinstance(data, tuple):
                return replace(problem, model=NumPyroCall(model, data), data=None)
            return replace(problem, model=NumPyroCall(model))
        if isinstance(data, tuple):
            model, data = _functions.with_arguments(model, data, {}), None
        model = _functions.model(model, _shapes(problem), problem.bounds)
        return replace(problem, model=model, data=data)
    if problem.bounds is not None:
        raise InputError("bounds: this model declares its own. Give bounds only with a plain function.")
    return replace(problem, model=model)


def _shapes(problem: Problem) -> _functions.Shapes:
    """The arrays that make up a plain function's vector."""
    draws, names = problem.draws, problem.names
    if isinstance(draws, Columns):
        return _functions.shapes_of(draws.names, draws.values.shape[-1] if draws.values.ndim > 1 else 1)
    if isinstance(draws, Posterior):
        if missing := [name for name in names or () if name not in draws.variables]:
            raise InputError(f"names: the draws have no {missing[0]!r}. Choose from {list(draws.variables)}.")
        return {name: draws.variables[name].shape[draws.leading_axes :] for name in names or draws.variables}
    if names is None and is_frame(draws):
        labels = [str(name) for name in draws.columns]
        names = [n for n in labels if n.lower() not in _NOT_PARAMETERS and n[:1] != "." and not n.endswith("__")]
    if names is None and (problem.bounds is None or isinstance(draws, Mapping)):
        wanted = "names, in its order" if isinstance(draws, Mapping) else "names or bounds, one for each"
        raise InputError(f"model: the parameters of a plain function are not known here. Give {wanted}.")
    return _functions.shapes_of(names, 0 if problem.bounds is None else len(problem.bounds))


def _are_paths(draws: Any) -> bool:
    return isinstance(draws, Sequence) and len(draws) > 0 and all(map(is_path, draws))
