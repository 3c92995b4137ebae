"""Reads parameters, supports and the density from a PyMC model."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.distributions import multivariate
from pymc.logprob.utils import local_check_parameter_to_ninf_switch
from pytensor.graph import ancestors, clone_replace, rewrite_graph, vectorize_graph
from pytensor.graph.rewriting.basic import in2out
from pytensor.tensor.elemwise import DimShuffle
from warpbridge_host import (
    Hosted,
    RefusalError,
    Sampling,
    Values,
    arguments,
    declare,
    discrete,
    mentions,
    model_function,
    once,
    unknown_support,
)

# Transforms whose Jacobian is the one that the declaration gives, so that the sampler's own log density is comparable.
USUAL = {"none", "log", "logodds", "interval", "ordered", "zerosum", "cholesky-cov-packed"}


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
    shapes = {rv.name: rv.type.shape for rv in model.free_RVs}
    if any(None in shape for shape in shapes.values()):
        shapes = {name: tuple(map(int, shape)) for name, shape in model.eval_rv_shapes().items()}
    supports = _Supports(model)
    declarations = " ".join(supports.declare(rv, shapes[rv.name]) for rv in list(model.free_RVs))

    # In place, because PyMC's remove_value_transforms refuses a model that has initial values.
    names = [rv.name for rv in model.free_RVs]
    inputs = [rv.type(name=rv.name) for rv in model.free_RVs]
    for rv, value in zip(model.free_RVs, inputs, strict=True):
        model.rvs_to_values[rv], model.values_to_rvs[value], model.rvs_to_transforms[rv] = value, rv, None
    with _normalised_lkj():
        logp = model.logp(jacobian=False)
    # A failed check must give minus infinity at its own point, not an exception for the whole batch.
    logp = rewrite_graph(logp, include=(), custom_rewrite=in2out(local_check_parameter_to_ninf_switch))
    density, gradient = _Batched(inputs, logp, lambda value, _: [value]), _Batched(inputs, logp, _with_gradient)
    density.compile()

    def with_gradient(p: Values) -> tuple[Any, Values]:
        value, *slopes = gradient([p[name] for name in names])
        return value, dict(zip(names, slopes, strict=True))

    return Hosted(
        declarations,
        lambda p: density([p[name] for name in names])[0],
        True,
        supports.as_sampled,
        with_gradient,
        compiled=True,
    )


def _with_gradient(logp: Any, inputs: list[Any]) -> list[Any]:
    """The points of a batch do not mix, so the gradient of their sum holds that of each."""
    stable = rewrite_graph(clone_replace(logp), include=("canonicalize", "stabilize"))
    return [stable, *pytensor.grad(stable.sum(), inputs, disconnected_inputs="ignore")]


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


class _Supports:
    """Translates each variable's transform into a declaration."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self.as_sampled = True

    def declare(self, rv: Any, shape: tuple[int, ...]) -> str:
        transform = self._model.rvs_to_transforms[rv]
        kind = "none" if transform is None else getattr(transform, "name", "")
        self.as_sampled &= kind in USUAL
        steps = getattr(transform, "transform_list", [transform])
        kinds = [getattr(step, "name", "") for step in steps]
        if kinds[-1] == "ordered" and getattr(steps[-1], "ascending", True) and len(steps) <= 2:
            return self._ordered(rv, shape, steps)
        if kind == "none":
            return declare(rv.name, shape)
        if kind in ("log", "log_exp_m1", "logodds", "interval"):
            return declare(rv.name, shape, **self._bounds(rv, transform, declared=True))
        if kind == "circular":
            return declare(rv.name, shape, "angle")
        if kind in ("simplex", "sumto1"):
            return declare(rv.name, shape, "simplex", 1)
        if kind == "zerosum" and len(transform.zerosum_axes) <= 2:
            axes = len(transform.zerosum_axes)
            return declare(rv.name, shape, "sum_to_zero_vector" if axes == 1 else "sum_to_zero_matrix", axes)
        if kind == "cholesky-cov-packed":
            lower = np.full(shape, -np.inf)
            lower[..., _constant(transform.diag_idxs)] = 0
            return declare(rv.name, shape, lower=lower)
        raise unknown_support(rv.name, " then ".join(kinds) or type(transform).__name__)

    def _ordered(self, rv: Any, shape: tuple[int, ...], steps: list[Any]) -> str:
        first = getattr(steps[0], "name", "")
        positive = getattr(steps[-1], "positive", False)
        if len(steps) == 2 and (positive or first not in ("log", "logodds", "interval")):
            raise unknown_support(rv.name, f"{first} then ordered")
        if first == "interval":
            self._bounds(rv, steps[0], declared=False)
        return declare(rv.name, shape, "positive_ordered" if positive or first in ("log", "logodds") else "ordered", 1)

    def _bounds(self, rv: Any, transform: Any, declared: bool) -> Values:
        """Bounds that a declaration cannot express become walls in the density."""
        if transform.name != "interval":
            return {"lower": 0, "upper": 1 if transform.name == "logodds" else None}
        bounds = {}
        for side, given in zip(("lower", "upper"), transform.args_fn(*rv.owner.inputs), strict=True):
            if given is None:
                continue
            bound = bare = pt.as_tensor(given)
            while bare.owner and isinstance(bare.owner.op, DimShuffle):
                bare = bare.owner.inputs[0]
            if declared and set(ancestors([bound])).isdisjoint(self._model.free_RVs):
                bounds[side] = _constant(bound)
            elif declared and bare in self._model.free_RVs and bare.ndim == 0:
                bounds[side] = bare.name
            else:
                self.as_sampled = False
                inside = pt.all(rv >= bound if side == "lower" else rv <= bound)
                pm.Potential(f"{rv.name} {side} bound", pt.switch(inside, 0.0, -np.inf), model=self._model)
        return bounds


def _constant(variable: Any) -> Any:
    return variable.eval(mode="FAST_COMPILE")


@contextlib.contextmanager
def _normalised_lkj() -> Iterator[None]:
    """PyMC 5 multiplies its LKJ densities by their normalizing constant where it should divide by it."""
    original = getattr(multivariate, "_lkj_normalizing_constant", None)

    def corrected(eta: float, n: int) -> Any:
        # One correlation is uniform on (-1, 1) when eta is 1, so its density is 1/2.
        uniform = pm.LKJCorr.dist(n=2, eta=1.0, return_matrix=False)
        multivariate._lkj_normalizing_constant = original
        doubled = math.isclose(float(_constant(pm.logp(uniform, np.zeros(1)))), math.log(2), rel_tol=1e-5)
        multivariate._lkj_normalizing_constant = corrected
        if not doubled and original is not None:
            return original(eta, n)
        shapes = [eta + (k - 1) / 2 for k in range(1, n)]
        return -np.float64(
            sum(
                k * ((2 * b - 1) * math.log(2) + 2 * math.lgamma(b) - math.lgamma(2 * b))
                for k, b in enumerate(shapes, start=1)
            )
        )

    multivariate._lkj_normalizing_constant = corrected
    try:
        yield
    finally:
        multivariate._lkj_normalizing_constant = original
