"""Finds the priors of a NumPyro model that do not integrate to 1."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any

import jax
import numpy as np
import numpyro.distributions as dist
from numpyro import handlers
from warpbridge_host import NEGLIGIBLE, PriorFault, Values, flat_prior, point_mass, uncompensated, walled_prior

WRAPPERS = (dist.Independent, dist.ExpandedDistribution, dist.MaskedDistribution)
POINT_MASSES = ("Delta", "Hurdle", "ZeroInflated", "LeftCensored", "RightCensored", "IntervalCensored")
COMPACT = {"_Simplex", "_Sphere", "_CorrCholesky", "_CorrMatrix"}


def faults(sites: Values, p: Values) -> list[PriorFault]:
    """The sites come from a trace in which exactly what depends on a parameter is a tracer."""
    observed = [site for name, site in sites.items() if site["type"] == "sample" and name not in p]
    factors = [_core(site["fn"]).log_factor for site in observed if isinstance(_core(site["fn"]), dist.Unit)]
    varying = any(_varies(factor) for factor in factors)
    found = [
        fault
        for name, value in p.items()
        for fault in _of(name, sites[name], [site["fn"] for site in observed if site["value"] is value], varying)
    ]
    return uncompensated(found, sum(float(np.sum(factor)) for factor in factors if not _varies(factor)))


def walls(model: Callable[[], Any], shapes: Values, factors: list[str]) -> Iterator[PriorFault]:
    """Factors of the form where(condition, 0, -inf)."""

    def factor(p: Values, name: str) -> Any:
        return _core(handlers.trace(handlers.substitute(model, data=p)).get_trace()[name]["fn"]).log_factor

    for name in factors:
        graph = jax.make_jaxpr(factor, static_argnums=1)(shapes, name).jaxpr
        sources = {id(output): step for step in graph.eqns for output in step.outvars}
        step = sources.get(id(graph.outvars[0]))
        while step and step.primitive.name in ("broadcast_in_dim", "convert_element_type", "reduce_sum"):
            step = sources.get(id(step.invars[0]))
        if step and step.params.get("name") == "_where":
            branches: list[Any] = [getattr(branch, "val", None) for branch in step.invars[1:]]
            if all(branch is not None for branch in branches) and any(np.isneginf(b).any() for b in branches):
                reached = {id(step.invars[0])}
                for earlier in reversed(graph.eqns):
                    if any(id(output) in reached for output in earlier.outvars):
                        reached.update(map(id, earlier.invars))
                names = [n for n, given in zip(sorted(shapes), graph.invars, strict=True) if id(given) in reached]
                if names:
                    yield walled_prior(names, "factor")


def is_factor(site: Values) -> bool:
    return site["type"] == "sample" and isinstance(_core(site["fn"]), dist.Unit)


def base_support(support: Any) -> Any:
    while hasattr(support, "base_constraint"):
        support = support.base_constraint
    return support


def _of(name: str, site: Values, densities: list[Any], has_factor: bool) -> Iterator[PriorFault]:
    """`densities` are those of the sites that observe this parameter, which is how a flat one is given a prior."""
    prior, shape = _core(site["fn"]), site["value"].shape
    support = base_support(site["fn"].support)
    if _has_point_mass(prior):
        raise point_mass(name)
    if _is_flat(site["fn"]):
        if not densities:
            volume = _log_volume(support, shape)
            if volume < math.inf and not _is_flat(site["fn"], partly=False):
                volume = math.nan
            yield flat_prior(name, volume, "factor" if has_factor else None)
        elif len(densities) > 1:
            yield PriorFault(name, "it is the product of several densities")
        else:
            yield from _cut(name, _core(densities[0]), base_support(densities[0].support), support, shape)
    elif any(map(_is_flat, _parts(prior))):
        yield PriorFault(name, "it is built on a flat distribution", math.inf)
    elif site["scale"] is not None and (_varies(site["scale"]) or np.any(np.asarray(site["scale"]) != 1)):
        yield PriorFault(name, "handlers.scale raises it to a power")
    else:
        # A subclass, or the object itself, may narrow the support and leave the density as it was.
        library: Any = next(kind for kind in type(prior).__mro__ if kind.__module__.startswith("numpyro."))
        own = getattr(library, "support", None)
        fixed = isinstance(own, dist.constraints.Constraint) and not isinstance(own, property)
        if fixed and type(prior).log_prob is library.log_prob and not isinstance(prior, dist.TransformedDistribution):
            yield from _cut(name, prior, base_support(own), support, shape)


def _cut(name: str, prior: Any, own: Any, support: Any, shape: tuple[int, ...]) -> Iterator[PriorFault]:
    if _same(own, support):
        return
    ordered = "Ordered" in type(support).__name__
    mass = math.nan
    # It stays unknown if there is no distribution function, or if that depends on a parameter.
    with contextlib.suppress(NotImplementedError, TypeError):
        if not prior.event_shape and (_are_alike(prior) if ordered else _is_bounded(support)):
            below, above = (_cdf(prior, bound) for bound in _bounds(support))
            orders = math.prod(shape[:-1]) * math.lgamma(shape[-1] + 1) if ordered else 0
            mass = float(np.log(np.broadcast_to(above - below, shape)).sum()) - orders
    if not abs(mass) < NEGLIGIBLE:
        yield PriorFault(name, "its support " + ("keeps one order of its elements" if ordered else "cuts it"), mass)


def _same(first: Any, second: Any) -> bool:
    if not _is_bounded(first) or not _is_bounded(second):
        return type(first) is type(second)
    sides = ("lower_bound", "upper_bound")
    pairs: list[list[Any]] = [[getattr(one, side, None) for one in (first, second)] for side in sides]
    return all(a is b or (not _varies(a) and not _varies(b) and np.array_equal(a, b)) for a, b in pairs)


def _are_alike(prior: Any) -> bool:
    """Whether the elements along the last axis have one distribution."""
    leaves = jax.tree_util.tree_leaves(prior)
    return all(np.shape(leaf)[-1:] in ((), (1,)) or np.ptp(np.asarray(leaf), axis=-1).max() == 0 for leaf in leaves)


def _cdf(prior: Any, bound: Any) -> Any:
    return 1.0 * (bound > 0) if np.isinf(bound).all() else np.where(np.isinf(bound), bound > 0, prior.cdf(bound))


def _is_bounded(support: Any) -> bool:
    return hasattr(support, "lower_bound") or hasattr(support, "upper_bound")


def _bounds(support: Any) -> tuple[Any, Any]:
    lower = 0.0 if type(support).__name__ == "_PositiveOrderedVector" else getattr(support, "lower_bound", -np.inf)
    return np.asarray(lower, float), np.asarray(getattr(support, "upper_bound", np.inf), float)


def _log_volume(support: Any, shape: tuple[int, ...]) -> float:
    if not hasattr(support, "lower_bound") or not hasattr(support, "upper_bound"):
        return math.nan if type(support).__name__ in COMPACT else math.inf
    width = support.upper_bound - support.lower_bound
    return math.nan if _varies(width) else float(np.log(np.broadcast_to(width, shape)).sum())


def _core(distribution: Any) -> Any:
    while isinstance(distribution, WRAPPERS):
        distribution = distribution.base_dist
    return distribution


def _is_flat(distribution: Any, partly: bool = True) -> bool:
    """A mask takes away the density of the elements at which it is false."""
    while isinstance(distribution, WRAPPERS):
        mask = getattr(distribution, "_mask", True)
        if not _varies(mask) and not (np.all(mask) if partly else np.any(mask)):
            return True
        distribution = distribution.base_dist
    return isinstance(distribution, dist.ImproperUniform)


def _parts(distribution: Any) -> Iterator[Any]:
    """The distributions that one is built from, at any depth."""
    for value in vars(distribution).values():
        for part in value if isinstance(value, list | tuple) else [value]:
            if isinstance(part, dist.Distribution):
                yield part
                yield from _parts(part)


def _has_point_mass(prior: Any) -> bool:
    kinds = [kind for part in (prior, *_parts(prior)) for kind in type(part).__mro__]
    return any(kind.__module__.startswith("numpyro.") and kind.__name__.startswith(POINT_MASSES) for kind in kinds)


def _varies(value: Any) -> bool:
    return isinstance(value, jax.core.Tracer)
