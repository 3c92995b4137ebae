"""Finds the priors of a PyMC model that do not integrate to 1."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import clone_replace
from warpbridge_host import NEGLIGIBLE, PriorFault, RefusalError, flat_prior, point_mass, uncompensated, walled_prior
from warpbridge_pymc_constants import OMISSIONS, omitted
from warpbridge_pymc_graph import Graph, Parameter, bare, components, evaluate, kind
from warpbridge_pymc_mass import has_mass_outside, log_mass
from warpbridge_pymc_supports import Support, own_support

FLAT = {"FlatRV", "HalfFlatRV"}
POINT_MASSES = {"CensoredRV", "DiracDeltaRV", "_HurdleRV"}
# A prior's mass is taken to be constant if it is the same at this many draws of its parents.
PARENT_DRAWS = 4


class Priors:
    def __init__(self, graph: Graph, supports: list[Support]) -> None:
        self._graph = graph
        model = graph.model
        self._potentials = [graph.plain(term) for term in model.replace_rvs_by_values(model.potentials)]
        self.correction = 0.0
        """What PyMC itself leaves out of the log density."""
        self._faults: list[PriorFault] = []
        for parameter, support in zip(graph.parameters, supports, strict=True):
            self._correct(parameter.name, parameter.prior, math.prod(parameter.shape))
            self._faults.extend(self._of(parameter, support))
        for rv in model.observed_RVs:
            self._observed(rv)
        for term in self._potentials:
            if _is_wall(term) and (parents := graph.parents([term])):
                self._faults.append(walled_prior([parent.name for parent in parents], "Potential"))

    def faults(self) -> list[PriorFault]:
        constants = [term for term in self._potentials if not self._graph.parents([term])] if self._faults else []
        return uncompensated(self._faults, sum(float(evaluate(term.sum())) for term in constants))

    def _correct(self, name: str, distribution: Any, size: int) -> None:
        found = omitted(self._graph, name, distribution, size)
        if isinstance(found, PriorFault):
            self._faults.append(found)
        else:
            self.correction += found

    def _observed(self, rv: Any) -> None:
        if "Minibatch" in kind(rv):
            raise RefusalError(f"'{rv.name}' is observed in random minibatches", "Use all the data.")
        distribution = self._graph.distribution(rv)
        kinds = {kind(part) for part in components(distribution)}
        if any(name.startswith("Simulator") for name in kinds):
            raise RefusalError(f"'{rv.name}' is simulated, so its density is random", "Give it a likelihood.")
        if kinds & OMISSIONS.keys():
            self._correct(rv.name, distribution, evaluate(self._graph.model.rvs_to_values[rv]).size)

    def _of(self, parameter: Parameter, support: Support) -> Iterator[PriorFault]:
        name, core = parameter.name, bare(parameter.prior)
        kinds = {kind(part) for part in components(core)}
        if kinds & POINT_MASSES:
            raise point_mass(name)
        if kind(core) in FLAT:
            mended = "Potential" if parameter in self._graph.parents(self._potentials) else None
            yield flat_prior(name, self._log_volume(parameter, support), mended)
        elif kinds & FLAT:
            yield PriorFault(name, "it is built on a flat distribution", math.inf)
        elif kind(core) == "_LKJCholeskyCovRV":
            deviations = core.owner.inputs[-1]
            length = round((math.sqrt(8 * parameter.shape[-1] + 1) - 1) / 2)
            if not _is_positive(deviations):
                yield from self._cut(name, "its sd_dist is cut at 0", deviations, Support(lower=0.0), (length,))
        elif support.axes:
            if own_support(parameter).axes == 0:
                yield PriorFault(name, f"its transform confines it to a {support.kind}")
        elif support.order or not _same_bounds(own_support(parameter), support):
            cause = "its transform " + ("keeps one order of its elements" if support.order else "cuts it at a bound")
            yield from self._cut(name, cause, parameter.prior, support, parameter.shape)

    def _log_volume(self, parameter: Parameter, support: Support) -> float:
        if support.axes:
            return math.inf if support.kind.startswith(("sum", "cov")) else math.nan
        bounds = _bounds(support)
        if self._graph.parents(bounds):
            return math.inf if support.lower is None or support.upper is None else math.nan
        volume = float(np.log(np.broadcast_to(evaluate(bounds[1] - bounds[0]), parameter.shape)).sum())
        return math.nan if support.order and math.isfinite(volume) else volume

    def _cut(self, name: str, cause: str, prior: Any, support: Support, shape: tuple[int, ...]) -> Iterator[PriorFault]:
        masses = [math.nan]
        # PyMC cannot draw from every parent. The mass then stays unknown.
        with contextlib.suppress(Exception):
            masses = [
                _log_mass(
                    fixed,
                    np.broadcast_to(evaluate(lower), shape),
                    np.broadcast_to(evaluate(upper), shape),
                    support.order,
                )
                for fixed, lower, upper in self._given_parents([prior, *_bounds(support)])
            ]
        if not np.all(np.abs(masses) < NEGLIGIBLE):
            if np.ptp(masses) > NEGLIGIBLE:
                yield PriorFault(name, f"{cause}, and the share that is left depends on other parameters")
            else:
                yield PriorFault(name, cause, masses[0] if np.isfinite(masses).all() else math.nan)

    def _given_parents(self, graphs: list[Any]) -> Iterator[list[Any]]:
        parents = self._graph.parents(graphs)
        if not parents:
            yield graphs
            return
        named = [self._graph.model[parent.name] for parent in parents]
        for values in zip(*pm.draw(named, PARENT_DRAWS, random_seed=1, mode="FAST_COMPILE"), strict=True):
            constants = {p.value: p.value.type.make_constant(v) for p, v in zip(parents, values, strict=True)}
            yield clone_replace(graphs, constants)


def _log_mass(prior: Any, lower: Any, upper: Any, order: int) -> float:
    try:
        return log_mass(prior, lower, upper, order)
    except NotImplementedError:
        # A density of the user's own is often written for its support alone, which the transform then declares.
        own = kind(bare(prior)).startswith(("CustomDist", "DensityDist"))
        return math.nan if order or (not own and has_mass_outside(prior, lower, upper)) else 0.0


def _is_positive(distribution: Any) -> bool:
    return isinstance(bare(distribution).owner.op, pm.distributions.continuous.PositiveContinuous)


def _bounds(support: Support) -> list[Any]:
    sides = ((support.lower, -np.inf), (support.upper, np.inf))
    return [pt.as_tensor(open_end if bound is None else bound).astype("float64") for bound, open_end in sides]


def _same_bounds(first: Support, second: Support) -> bool:
    def same(a: Any, b: Any) -> bool:
        a, b = (getattr(bound, "data", None) if isinstance(bound, pt.TensorConstant) else bound for bound in (a, b))
        return a is b or (not hasattr(a, "owner") and not hasattr(b, "owner") and np.array_equal(a, b))

    return same(first.lower, second.lower) and same(first.upper, second.upper)


def _is_wall(term: Any) -> bool:
    """Whether a Potential is switch(condition, 0, -inf) or log(condition)."""
    while kind(term) in ("Sum", "DimShuffle"):
        term = term.owner.inputs[0]
    operation = type(getattr(term.owner.op, "scalar_op", None)).__name__ if term.owner else ""
    if operation == "Log":
        return bool(term.owner.inputs[0].dtype == "bool")
    branches = [bare(branch) for branch in term.owner.inputs[1:]] if operation == "Switch" else []
    constants = [branch.data for branch in branches if isinstance(branch, pt.TensorConstant)]
    return len(constants) == 2 and any(np.isneginf(constant).any() for constant in constants)
