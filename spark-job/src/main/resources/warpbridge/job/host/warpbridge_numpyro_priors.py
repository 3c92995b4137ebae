"""Finds the sites of a NumPyro model that make up its prior."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions as dist
from numpyro import handlers
from warpbridge_host import Values, point_mass
from warpbridge_terms import AddedTerm, of_prior

WRAPPERS = (dist.Independent, dist.ExpandedDistribution, dist.MaskedDistribution)
POINT_MASSES = ("Delta", "Hurdle", "ZeroInflated", "LeftCensored", "RightCensored", "IntervalCensored")


class PriorSites:
    def __init__(self, sites: Values, p: Values) -> None:
        """The sites come from a trace in which exactly what depends on a parameter is a tracer."""
        for name in p:
            if _has_point_mass(_core(sites[name]["fn"])):
                raise point_mass(name)
        observed = {name: site for name, site in sites.items() if site["type"] == "sample" and name not in p}
        # Observing a parameter is how a flat one is given a prior.
        given = {name: own for name, site in observed.items() for own in p if site["value"] is p[own]}
        self._certain = {*p, *given}
        self._flat = {name for name in p if _is_flat(sites[name]["fn"])} - set(given.values())
        self._cut = any(_is_flat(sites[name]["fn"]) or _is_narrowed(_core(sites[name]["fn"])) for name in p)
        added = {name: _added(site) for name, site in observed.items() if name not in given}
        self._added = {
            name: None if _varies(value) else float(np.sum(value)) for name, value in added.items() if value is not None
        }
        self._observes = len(self._added) < len(added)

    def names(self, model: Callable[[], Any], shapes: Values) -> tuple[set[str], str]:
        """With why they are in doubt, if they are."""
        terms = [self._term(name, constant, model, shapes) for name, constant in self._added.items()]
        names, unread = of_prior(terms, self._observes, self._cut)
        return self._certain | names, unread

    def _term(self, name: str, constant: float | None, model: Callable[[], Any], shapes: Values) -> AddedTerm:
        def term(p: Values) -> Any:
            site = handlers.trace(handlers.substitute(model, data=p)).get_trace()[name]
            return _core(site["fn"]).log_factor if _is_factor(site) else site["fn"].log_prob(site["value"])

        graph = jax.make_jaxpr(term)(shapes).jaxpr
        reached, inputs, calls_out = {id(graph.outvars[0])}, [], False
        for step in reversed(graph.eqns):
            if any(id(output) in reached for output in step.outvars):
                reached.update(map(id, step.invars))
                inputs += step.invars
                calls_out |= "callback" in step.primitive.name
        arrays = [given for given in inputs if hasattr(given, "val") or any(given is own for own in graph.constvars)]
        parents = {own for own, given in zip(sorted(shapes), graph.invars, strict=True) if id(given) in reached}
        holds_data = calls_out or any(np.prod(given.aval.shape) > 1 for given in arrays)
        return AddedTerm(name, constant, _is_wall(graph), holds_data, parents <= self._flat)


def log_prior(sites: Values, names: set[str]) -> Any:
    scales = {name: 1.0 if sites[name]["scale"] is None else sites[name]["scale"] for name in sorted(names)}
    return sum(jnp.sum(scale * sites[name]["fn"].log_prob(sites[name]["value"])) for name, scale in scales.items())


def base_support(support: Any) -> Any:
    while hasattr(support, "base_constraint"):
        support = support.base_constraint
    return support


def _is_factor(site: Values) -> bool:
    return isinstance(_core(site["fn"]), dist.Unit)


def _added(site: Values) -> Any:
    """A factor's value, or what a site observes if that is a function of parameters. None for an observation."""
    if _is_factor(site):
        return _core(site["fn"]).log_factor
    return site["value"] if _varies(site["value"]) else None


def _is_wall(graph: Any) -> bool:
    """Whether a term is where(condition, 0, -inf)."""
    sources = {id(output): step for step in graph.eqns for output in step.outvars}
    step = sources.get(id(graph.outvars[0]))
    while step and step.primitive.name in ("broadcast_in_dim", "convert_element_type", "reduce_sum"):
        step = sources.get(id(step.invars[0]))
    if not step or step.params.get("name") != "_where":
        return False
    branches: list[Any] = [getattr(branch, "val", None) for branch in step.invars[1:]]
    return all(branch is not None for branch in branches) and any(np.isneginf(branch).any() for branch in branches)


def _is_narrowed(prior: Any) -> bool:
    """A subclass, or the object itself, may narrow the support and leave the density as it was."""
    return "support" in vars(prior) or not type(prior).__module__.startswith("numpyro.")


def _core(distribution: Any) -> Any:
    while isinstance(distribution, WRAPPERS):
        distribution = distribution.base_dist
    return distribution


def _is_flat(distribution: Any) -> bool:
    """A mask takes away the density of the elements at which it is false."""
    while isinstance(distribution, WRAPPERS):
        mask = getattr(distribution, "_mask", True)
        if not _varies(mask) and not np.all(mask):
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
