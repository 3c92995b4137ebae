"""Opens the objects that samplers return into draws and, where they carry it, their density."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from . import _bilby, _cmdstanpy, _functions
from ._draws import CHAIN, DIVERGENT, LOG_DENSITY, LOG_WEIGHT, WALKER, WEIGHT, Columns
from ._job import InputError
from ._models import NumPyroCall
from ._objects import is_a
from ._problem import Problem, is_function, refuse_likelihood, with_own_bounds


def opened(problem: Problem) -> Problem:
    for library, kinds, open_fit in _FITS:
        if is_a(problem.draws, library, *kinds):
            return open_fit(problem.draws, problem)
    return problem


def emcee_draws(sampler: Any, names: Sequence[str] | None) -> Columns:
    if not getattr(sampler, "backend", sampler).initialized or not sampler.iteration:
        raise InputError("draws: the emcee sampler has taken no step. Call run_mcmc first.")
    chain = np.swapaxes(sampler.get_chain(), 0, 1)
    walkers, steps, count = chain.shape
    rows = {WALKER: np.repeat(np.arange(1, walkers + 1), steps), LOG_DENSITY: sampler.get_log_prob().T.ravel()}
    places = sampler.parameter_names if getattr(sampler, "params_are_named", False) else None
    if names is None and places and len(places) == count and all(np.ndim(place) == 0 for place in places.values()):
        names = sorted(places, key=places.get)
    return Columns(chain.reshape(-1, count), names, rows)


def _emcee(sampler: Any, problem: Problem) -> Problem:
    draws = emcee_draws(sampler, problem.names)
    places = sampler.parameter_names if getattr(sampler, "params_are_named", False) else None
    if problem.model is not None or not hasattr(sampler, "log_prob_fn"):
        return replace(problem, draws=draws, names=None)
    own = sampler.log_prob_fn
    function, vectorized = _functions.with_arguments(own.f, own.args, own.kwargs), bool(sampler.vectorize)

    def by_name(theta: Any) -> Any:
        return {name: theta[place] for name, place in places.items()} if places else theta

    def without_blobs(value: Any) -> Any:
        return value[0] if isinstance(value, tuple | list) or np.ndim(value) else value

    def one(theta: Any) -> Any:
        return without_blobs(function(by_name(theta)))

    def many(points: Any) -> Any:
        values = function([by_name(theta) for theta in points] if places else points)
        return values if getattr(values, "ndim", 0) == 1 else [without_blobs(value) for value in values]

    shapes = _functions.shapes_of(draws.names, draws.values.shape[1])
    model = _functions.model(many if vectorized else one, shapes, problem.bounds, vectorized)
    return replace(problem, draws=draws, model=model, names=None, bounds=None)


def _dynesty(fit: Any, problem: Problem) -> Problem:
    """With its likelihood L and prior transform T, the evidence is the integral of L(T(u)) over the unit cube."""
    results = getattr(fit, "results", fit)
    rows = {LOG_WEIGHT: results["logwt"] - np.max(results["logwt"])}
    if callable(problem.data):
        problem = replace(problem, model=(problem.model, problem.data), data=None)
    pair = problem.model
    if pair is None and results is not fit:
        wrapped = (fit.loglikelihood.loglikelihood, fit.prior_transform)
        pair = tuple(_functions.with_arguments(own.func, own.args, own.kwargs) for own in wrapped)
    if not isinstance(pair, tuple | list):
        remedy = "Give the sampler itself, or the pair (log_likelihood, prior_transform) as the model."
        if pair is None:
            raise InputError(f"model: dynesty's results hold no density. {remedy}")
        refuse_likelihood(problem, results["samples"], [results["logl"]], remedy)
        return replace(problem, draws=Columns(results["samples"], problem.names, rows), names=None)
    if len(pair) != 2 or not all(map(callable, pair)):
        raise InputError("model: this is not two functions. Give the pair (log_likelihood, prior_transform).")
    log_likelihood, prior_transform = pair
    arguments = problem.data if isinstance(problem.data, tuple) else ()
    cube = results["samples_u"]

    def on_cube(u: Any, **data: Any) -> Any:
        return log_likelihood(prior_transform(u), *arguments, **data)

    names = None if problem.names is None else [f"quantile of {name}" for name in problem.names]
    model = _functions.model(on_cube, _functions.shapes_of(names, cube.shape[1]), [(0, 1)] * cube.shape[1])
    return Problem(Columns(cube, names, rows), model, None if arguments else problem.data, weights=problem.weights)


def _getdist(samples: Any, problem: Problem) -> Problem:
    if float(getattr(samples, "temperature", None) or 1) != 1:
        raise InputError("draws: these GetDist samples are tempered. Give draws from the posterior itself.")
    parameters = samples.getParamNames().names
    names = list(problem.names or [p.name for p in parameters if not (p.isDerived and is_function(problem.model))])
    if missing := [name for name in names if name not in samples.index]:
        raise InputError(f"names: the GetDist samples have no {missing[0]!r}. Choose from {list(samples.index)}.")
    rows = {WEIGHT: samples.weights}
    if samples.chain_offsets is not None and samples.chain_offsets[-1] == samples.numrows:
        lengths = np.diff(samples.chain_offsets)
        rows[CHAIN] = np.repeat(np.arange(len(lengths)), lengths)
    draws = Columns(samples.samples[:, [samples.index[name] for name in names]], names, rows)
    own = [(samples.ranges.getLower(name), samples.ranges.getUpper(name)) for name in names]
    return replace(with_own_bounds(problem, own), draws=draws, names=None)


def _numpyro(mcmc: Any, problem: Problem) -> Problem:
    draws = dict(mcmc.get_samples(group_by_chain=True))
    if "diverging" in (statistics := mcmc.get_extra_fields(group_by_chain=True)):
        draws[DIVERGENT] = statistics["diverging"]
    own: Any = getattr(mcmc.sampler, "model", None)
    model = own if problem.model is None else problem.model
    if own is not None and model is own and problem.data is None:
        model = NumPyroCall(own, mcmc._args, mcmc._kwargs)
    return replace(problem, draws=draws, model=model)


_FITS: list[tuple[str, tuple[str, ...], Callable[[Any, Problem], Problem]]] = [
    ("emcee", ("EnsembleSampler", "Backend"), _emcee),
    ("dynesty", ("Results", "Sampler", "DynamicSampler"), _dynesty),
    ("bilby", ("Result",), _bilby.opened),
    ("getdist", ("MCSamples",), _getdist),
    ("cmdstanpy", ("CmdStanMCMC", "CmdStanVB", "CmdStanPathfinder", "CmdStanLaplace", "CmdStanMLE"), _cmdstanpy.opened),
    ("numpyro", ("MCMC",), _numpyro),
]
