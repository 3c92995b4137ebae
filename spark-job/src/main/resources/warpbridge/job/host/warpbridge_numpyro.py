"""Reads parameters, supports and the density from a NumPyro model."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, NoReturn

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import warpbridge_numpyro_priors as priors
from numpyro import handlers
from numpyro.infer import MCMC, init_to_uniform
from numpyro.infer.util import log_density
from warpbridge_host import (
    Hosted,
    RefusalError,
    Sampling,
    Values,
    arguments,
    declare,
    discrete,
    model_function,
    once,
    unknown_support,
)

# JAX compiles again for every shape, so every call has this many points.
POINTS = 128

# Stan's type for each constraint's class, and the number of axes that it takes up.
TYPES = {
    "_Real": ("real", 0),
    "_Circular": ("angle", 0),
    "_Simplex": ("simplex", 1),
    "_Sphere": ("unit_vector", 1),
    "_OrderedVector": ("ordered", 1),
    "_PositiveOrderedVector": ("positive_ordered", 1),
    "_CorrCholesky": ("cholesky_factor_corr", 2),
    "_CorrMatrix": ("corr_matrix", 2),
    "_PositiveDefinite": ("cov_matrix", 2),
    "_LowerCholesky": ("cholesky_factor_cov", 2),
    "_SoftplusLowerCholesky": ("cholesky_factor_cov", 2),
    "_ScaledUnitLowerCholesky": ("cholesky_factor_cov", 2),
}


def intercept_sampler() -> None:
    def stop(mcmc: Any, rng_key: Any, *args: Any, **kwargs: Any) -> NoReturn:
        given = {name: value for name, value in kwargs.items() if name not in ("extra_fields", "init_params")}
        raise Sampling(_sampled, mcmc.sampler.model, args, given)

    MCMC.run = stop


def find(script: Values, data: Values) -> Hosted | None:
    model = model_function(script, "sample")
    if model is None:
        return None
    return _on_either_arrays(lambda given: functools.partial(model, **arguments(model, given)), data)


def _on_either_arrays(bind: Callable[[Values], Callable[[], Any]], data: Values) -> Hosted:
    """A data file does not say whether the model was written for NumPy's arrays or JAX's."""
    try:
        return host(bind(data))
    except (AttributeError, jax.errors.TracerArrayConversionError, jax.errors.TracerIntegerConversionError):
        return host(bind(jax.tree_util.tree_map(lambda x: jnp.asarray(x) if isinstance(x, np.ndarray) else x, data)))


def _sampled(data: Values, model: Callable[..., Any], args: tuple[Any, ...], kwargs: Values) -> Hosted:
    """The sampler's own arguments, except those that the data replace by name."""

    def bind(given: Values) -> Callable[[], Any]:
        call = inspect.signature(model).bind(*args, **kwargs)
        call.arguments.update({name: given[name] for name in call.signature.parameters if name in given})
        return functools.partial(model, *call.args, **call.kwargs)

    return _on_either_arrays(bind, data)


def host(model: Callable[[], Any]) -> Hosted:
    numpyro.enable_x64()
    # Tracing runs nothing, which is many times quicker than JAX's way of running a model step by step.
    labels = _Labels()
    shapes = jax.eval_shape(lambda: _parameters(model, labels))
    # Supports and priors are read with the discrete sites at any one value.
    fixed = (lambda: handlers.block(handlers.seed(model, 0), hide=labels.names)()) if labels.names else model
    supports = _Supports(fixed)
    jax.eval_shape(supports.read, shapes)
    if not shapes:
        raise RefusalError("the model samples no parameter")

    of_prior, unread = supports.priors.names(fixed, shapes)

    def one(p: Values, prior_only: bool = False) -> Any:
        value, sites = log_density(fixed, (), {}, p)
        if labels.names:
            value = labels.summed(model, p, of_prior if prior_only else None)
        elif prior_only:
            value = priors.log_prior(sites, of_prior)
        for name in supports.walled:
            value = jnp.where(jnp.all(sites[name]["fn"].support(p[name])), value, -jnp.inf)
        return value

    density = _Batched(one, shapes)
    density.compile()
    return Hosted(
        " ".join(supports.declarations),
        density,
        True,
        supports.as_sampled,
        _Batched(jax.value_and_grad(one), shapes),
        compiled=True,
        log_prior=None if unread else _Batched(functools.partial(one, prior_only=True), shapes),
        unread_prior=unread,
        prior_syntax='numpyro.sample("NAME", dist.Normal(0, 1))',
    )


class _Batched:
    """A function of one point, called on many."""

    def __init__(self, function: Callable[[Values], Any], shapes: Values) -> None:
        batch = {name: jax.ShapeDtypeStruct((POINTS, *value.shape), value.dtype) for name, value in shapes.items()}
        self.compile = once(lambda: jax.jit(jax.vmap(function)).lower(batch).compile())

    def __call__(self, p: Values) -> Any:
        count = len(next(iter(p.values())))
        chunks = [np.minimum(np.arange(first, first + POINTS), count - 1) for first in range(0, count, POINTS)]
        results = [self.compile()({name: value[rows] for name, value in p.items()}) for rows in chunks]
        return jax.tree_util.tree_map(lambda *parts: np.concatenate(parts)[:count], *results)


class _Labels:
    """The discrete sites, which are summed out as NumPyro's samplers do it."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.plate_depth = 0

    def summed(self, model: Callable[[], Any], p: Values, only: set[str] | None) -> Any:
        """The log density of all sites, or of the discrete ones and `only` these."""
        try:
            from numpyro.contrib import funsor
        except ImportError:
            raise RefusalError(f"'{self.names[0]}' is discrete", "To sum it out, run: pip install funsor") from None
        if only is not None:
            kept = only | set(self.names)
            model = handlers.block(model, lambda site: site["type"] == "sample" and site["name"] not in kept)
        try:
            return funsor.log_density(funsor.enum(funsor.config_enumerate(model), -self.plate_depth - 1), (), {}, p)[0]
        except (ValueError, TypeError, NotImplementedError) as error:
            raise discrete(self.names[0]) from error


def _parameters(model: Callable[[], Any], labels: _Labels) -> Values:
    started = handlers.substitute(handlers.seed(model, 0), substitute_fn=init_to_uniform())
    values = {}
    for name, site in handlers.trace(started).get_trace().items():
        if site["type"] == "plate" and site["args"][1] not in (None, site["args"][0]):
            raise RefusalError(f"the plate '{name}' takes a random subsample", "Use all the data.")
        if site["type"] != "sample":
            continue
        labels.plate_depth = max([labels.plate_depth, *(-plate.dim for plate in site["cond_indep_stack"])])
        if site["is_observed"]:
            continue
        if not site["fn"].support.is_discrete:
            values[name] = jnp.asarray(site["value"], jnp.float64)
        elif site["fn"].has_enumerate_support:
            labels.names.append(name)
        else:
            raise discrete(name)
    return values


class _Supports:
    """Translates each site's support into a declaration. Bounds that it cannot express become walls in the density."""

    def __init__(self, model: Callable[[], Any]) -> None:
        self._model = model
        self.declarations: list[str] = []
        self.walled: set[str] = set()
        self.as_sampled = True

    def read(self, p: Values) -> None:
        # Within this, exactly what depends on a parameter is a tracer.
        with jax.ensure_compile_time_eval():
            sites = handlers.trace(handlers.substitute(self._model, data=p)).get_trace()
            self.priors = priors.PriorSites(sites, p)
            self.declarations = [
                self._declare(name, site["fn"].support, p) for name, site in sites.items() if name in p
            ]

    def _declare(self, name: str, support: Any, p: Values) -> str:
        support = priors.base_support(support)
        kind, shape = type(support).__name__, p[name].shape
        self.as_sampled &= kind != "_SoftplusPositive"
        if kind in TYPES:
            return declare(name, shape, *TYPES[kind])
        if kind == "_ZeroSum" and support.event_dim <= 2:
            axes = support.event_dim
            return declare(name, shape, "sum_to_zero_vector" if axes == 1 else "sum_to_zero_matrix", axes)
        given = {side: getattr(support, f"{side}_bound", None) for side in ("lower", "upper")}
        if all(bound is None for bound in given.values()):
            raise unknown_support(name, support)
        bounds: Values = {}
        for side, bound in given.items():
            scalars = [other for other, value in p.items() if value.ndim == 0 and value is bound]
            if scalars or not isinstance(bound, jax.core.Tracer):
                bounds[side] = scalars[0] if scalars else bound
            else:
                self.walled.add(name)
                self.as_sampled = False
        return declare(name, shape, **bounds)
