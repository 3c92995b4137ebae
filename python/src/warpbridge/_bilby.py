"""A bilby result holds its draws and its priors. The likelihood is given beside it."""

import importlib
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from . import _functions
from ._draws import Columns
from ._job import InputError
from ._models import Model
from ._objects import is_a, numbers
from ._problem import Problem, refuse_likelihood, with_own_bounds

_REMEDY = "Give the bilby Likelihood as the model."
_LOG2_POINTS = 19


def opened(result: Any, problem: Problem) -> Problem:
    names, priors = list(result.search_parameter_keys), result.priors
    posterior = result.posterior
    if getattr(result, "_nested_samples", None) is not None:
        # These are independent draws in order of likelihood, which would pass for a chain that never settles.
        posterior = posterior.sample(frac=1, random_state=1)
    values = numbers(posterior[names], "draws")
    draws = Columns(values, names)
    # The range of a conditional prior moves with other parameters, and its own density keeps it.
    own = [None if hasattr(priors[n], "condition_func") else (priors[n].minimum, priors[n].maximum) for n in names]
    if problem.model is None:
        raise InputError(f"model: a bilby result holds its priors but not its likelihood. {_REMEDY}")
    if is_a(problem.model, "bilby", "Likelihood"):
        declared = _functions.declarations(dict.fromkeys(names, ()), own if problem.bounds is None else problem.bounds)
        log_prior = _log_prior(priors, dict(zip(names, values[0], strict=True)))
        model = Model(declared, _log_density(problem.model, priors, log_prior), log_prior=log_prior)
        return replace(problem, draws=draws, model=model, bounds=None)
    problem = with_own_bounds(problem, own)
    if "log_likelihood" in posterior:
        recorded = np.array(posterior["log_likelihood"], float)
        # By default bilby records the ratio to the likelihood of noise alone.
        noise = float(result.log_noise_evidence) if getattr(result, "use_ratio", False) else 0.0
        refuse_likelihood(problem, values, [recorded, recorded + noise], _REMEDY)
    return replace(problem, draws=draws)


def _log_prior(priors: Any, draw: dict[str, float]) -> Callable[..., Any]:
    fixed = {name: priors[name].sample() for name in priors.fixed_keys}
    if lost := set(priors.constraint_keys) - set(priors.conversion_function(draw | fixed)):
        raise InputError(
            f"draws: nothing computes '{min(lost)}', so its constraint would be ignored. bilby does not save a "
            "conversion function. Set result.priors to the PriorDict that was sampled."
        )
    # bilby normalises a constrained prior by a short simulation, on first use. All workers must share that one number.
    priors.ln_prob(draw)
    mend = _missed_by_simulation(priors, list(draw), fixed) if priors.constraint_keys else 0.0
    return lambda p, _: priors.ln_prob(dict(p)) + mend


def _missed_by_simulation(priors: Any, names: list[str], fixed: dict[str, Any]) -> float:
    """Sobol points give the constraints' probability more closely. The job's audit measures what is still left."""
    if any(hasattr(priors[name], "condition_func") or hasattr(priors[name], "dist") for name in names):
        return 0.0
    cube = importlib.import_module("scipy.stats.qmc").Sobol(len(names), seed=1).random_base2(_LOG2_POINTS)
    points = {name: priors[name].rescale(column) for name, column in zip(names, cube.T, strict=True)}
    share = np.mean(priors.evaluate_constraints(points | fixed))
    return float(-np.log(share * priors.normalize_constraint_factor(tuple(names)))) if share else 0.0


def _log_density(likelihood: Any, priors: Any, log_prior: Callable[..., Any]) -> Callable[..., Any]:
    fixed = {name: priors[name].sample() for name in priors.fixed_keys}
    by_argument = "parameters" in inspect.signature(likelihood.log_likelihood).parameters

    def log_density(p: dict[str, Any], data: Any) -> Any:
        prior = log_prior(p, data)
        if prior == -np.inf:
            return prior
        if by_argument:
            return prior + likelihood.log_likelihood(parameters=p | fixed)
        likelihood.parameters.update(p | fixed)
        return prior + likelihood.log_likelihood()

    return log_density
