"""The prior of a PyMC model, and the constants that PyMC leaves out of it and of the likelihood."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.graph import ancestors
from warpbridge_host import PriorFault, RefusalError, point_mass
from warpbridge_pymc_constants import OMISSIONS, omitted
from warpbridge_pymc_graph import Graph, Parameter, bare, components, evaluate, kind, own_transform
from warpbridge_terms import AddedTerm, of_prior

FLAT = {"FlatRV", "HalfFlatRV"}
POINT_MASSES = {"CensoredRV", "DiracDeltaRV", "_HurdleRV"}


class Priors:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        model = graph.model
        self.faults: list[PriorFault] = []
        self._of_priors = sum(map(self._parameter, graph.parameters))
        self.correction = self._of_priors + sum(map(self._observed, model.observed_RVs))
        """What PyMC itself leaves out of the log density."""
        plain = [graph.plain(term) for term in model.replace_rvs_by_values(model.potentials)]
        terms = [self._term(named.name, term) for named, term in zip(model.potentials, plain, strict=True)]
        names, self.unread = of_prior(terms, bool(model.observed_RVs), any(map(_is_cut, graph.parameters)))
        self._potentials = [term for term in model.potentials if term.name in names]

    def log_density(self) -> Any:
        """The missing elements of a multivariate observation have their density in the likelihood. Here, a normal."""
        graph = self._graph
        missing = [
            parameter.value for parameter in graph.parameters if kind(bare(parameter.prior)) == "PartialObservedRV"
        ]
        given = graph.plain(graph.model.logp([*graph.model.free_RVs, *self._potentials], jacobian=False))
        return pt.add(
            given, np.float64(self._of_priors), *(pm.logp(pm.Normal.dist(), value).sum() for value in missing)
        )

    def _term(self, name: str, term: Any) -> AddedTerm:
        parents = self._graph.parents([term])
        return AddedTerm(
            name,
            None if parents else float(evaluate(term.sum())),
            _is_wall(term),
            any(map(_is_data, ancestors([term]))),
            all(kind(bare(parent.prior)) in FLAT for parent in parents),
        )

    def _omitted(self, name: str, distribution: Any, size: int) -> float:
        found = omitted(self._graph, name, distribution, size)
        if isinstance(found, PriorFault):
            self.faults.append(found)
            return 0.0
        return found

    def _parameter(self, parameter: Parameter) -> float:
        if {kind(part) for part in components(bare(parameter.prior))} & POINT_MASSES:
            raise point_mass(parameter.name)
        return self._omitted(parameter.name, parameter.prior, math.prod(parameter.shape))

    def _observed(self, rv: Any) -> float:
        if "Minibatch" in kind(rv):
            raise RefusalError(f"'{rv.name}' is observed in random minibatches", "Use all the data.")
        distribution = self._graph.distribution(rv)
        kinds = {kind(part) for part in components(distribution)}
        if any(name.startswith("Simulator") for name in kinds):
            raise RefusalError(f"'{rv.name}' is simulated, so its density is random", "Give it a likelihood.")
        if kinds & OMISSIONS.keys():
            return self._omitted(rv.name, distribution, evaluate(self._graph.model.rvs_to_values[rv]).size)
        return 0.0


def _is_cut(parameter: Parameter) -> bool:
    return type(parameter.transform) is not type(own_transform(parameter.prior))


def _is_data(variable: Any) -> bool:
    if variable.owner:
        return kind(variable) == "FromFunctionOp" or not type(variable.owner.op).__module__.startswith(
            ("pytensor", "pymc")
        )
    values = variable.get_value() if hasattr(variable, "get_value") else getattr(variable, "data", None)
    return isinstance(values, np.ndarray) and values.size > 1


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
