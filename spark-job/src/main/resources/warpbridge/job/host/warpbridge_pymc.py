"""Reads parameters, supports and the density from a PyMC model."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.logprob.utils import local_check_parameter_to_ninf_switch
from pytensor.graph import clone_replace, rewrite_graph, vectorize_graph
from pytensor.graph.rewriting.basic import in2out
from warpbridge_host import (
    Hosted,
    RefusalError,
    Sampling,
    Values,
    arguments,
    discrete,
    mentions,
    model_function,
    once,
)
from warpbridge_pymc_constants import normalised_lkj
from warpbridge_pymc_graph import Graph
from warpbridge_pymc_priors import Priors
from warpbridge_pymc_supports import Declarations, sampled_support


def intercept_sampler() -> None:
    def stop(*_: Any, model: Any = None, **__: Any) -> NoReturn:
        raise Sampling(host, pm.modelcontext(model))

    pm.sample = stop


def find(script: Values, data: Values) -> Hosted | None:
    models = {value for value in script.values() if isinstance(value, pm.Model) and value.parent is None}
    if isinstance(script.get("model"), pm.Model):
        return host(data, script["model"])
    if len(models) > 1:
        raise RefusalError("the script builds several PyMC models", "Call the one that was sampled model.")
    if models:
        return host(data, models.pop())
    build = model_function(script, "Model")
    if build is None or mentions(build, "numpyro"):
        return None
    # A function may return its model, or add to the one that is open.
    given = arguments(build, data)
    if mentions(build, "Model"):
        model = build(**given)
    else:
        with pm.Model() as opened:
            returned = build(**given)
        model = returned if isinstance(returned, pm.Model) else opened
    if not isinstance(model, pm.Model):
        raise RefusalError("the model's function does not return its pm.Model", "End it with: return model")
    return host({}, model)


def host(data: Values, model: Any) -> Hosted:
    for variable in model.data_vars:
        if variable.name in data and hasattr(variable, "set_value"):
            variable.set_value(np.asarray(data[variable.name]).astype(variable.dtype))
    if model.discrete_value_vars:
        raise discrete(model.discrete_value_vars[0].name)
    graph = Graph(model)
    declarations = Declarations(graph, [sampled_support(parameter) for parameter in graph.parameters])
    priors = Priors(graph)
    names, inputs = [parameter.name for parameter in graph.parameters], graph.inputs
    with normalised_lkj():
        logp = _walled(graph.plain(model.logp(jacobian=False)) + np.float64(priors.correction), declarations.walls)
        prior = _Batched(inputs, _walled(priors.log_density(), declarations.walls), lambda value, _: [value])
    density, gradient = _Batched(inputs, logp, lambda value, _: [value]), _Batched(inputs, logp, _with_gradient)
    density.compile()

    def with_gradient(p: Values) -> tuple[Any, Values]:
        value, *slopes = gradient([p[name] for name in names])
        return value, dict(zip(names, slopes, strict=True))

    return Hosted(
        declarations.text,
        lambda p: density([p[name] for name in names])[0],
        True,
        declarations.as_sampled,
        with_gradient,
        compiled=True,
        prior_faults=priors.faults,
        log_prior=None if priors.unread or priors.faults else lambda p: prior([p[name] for name in names])[0],
        unread_prior=priors.unread,
        prior_syntax='pm.Normal("NAME", 0, 1)',
    )


def _walled(logp: Any, walls: list[Any]) -> Any:
    """A failed check must give minus infinity at its own point, not an exception for the whole batch."""
    return rewrite_graph(sum(walls, logp), include=(), custom_rewrite=in2out(local_check_parameter_to_ninf_switch))


def _with_gradient(logp: Any, inputs: list[Any]) -> list[Any]:
    """The points of a batch do not mix, so the gradient of their sum holds that of each."""
    stable: Any = rewrite_graph(clone_replace(logp), include=("canonicalize", "stabilize"))
    slopes: Any = pytensor.grad(stable.sum(), inputs, disconnected_inputs="ignore")
    return [stable, *slopes]


class _Batched:
    """Evaluates many points in one call, or one by one if some operation in the model cannot be vectorised."""

    def __init__(self, inputs: list[Any], logp: Any, outputs: Callable[[Any, list[Any]], list[Any]]) -> None:
        def together() -> Any:
            batches = [pt.tensor(dtype=value.dtype, shape=(None, *value.type.shape)) for value in inputs]
            return _compile(batches, outputs(vectorize_graph(logp, dict(zip(inputs, batches, strict=True))), batches))

        self._together = once(together)
        self._alone = once(lambda: _compile(inputs, outputs(logp, inputs)))

    def compile(self) -> None:
        try:
            self._together()
        except Exception:
            self._alone()

    def __call__(self, values: list[Any]) -> Any:
        with contextlib.suppress(Exception):
            return self._together()(*values)
        return list(zip(*(self._alone()(*point) for point in zip(*values, strict=True)), strict=True))


def _compile(inputs: list[Any], outputs: list[Any]) -> Any:
    return pytensor.function(inputs, outputs, on_unused_input="ignore", allow_input_downcast=True)
