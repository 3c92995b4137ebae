"""A PyMC model as graphs of plain tensors, whose inputs are the parameters on their natural scale."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pytensor.tensor as pt
from pymc.distributions.distribution import SymbolicRandomVariable
from pymc.distributions.transforms import _default_transform
from pytensor.graph import ancestors, clone_replace, rewrite_graph
from pytensor.tensor.random.op import RandomVariable

RANDOM = (RandomVariable, SymbolicRandomVariable)


@dataclass(frozen=True, eq=False)
class Parameter:
    name: str
    shape: tuple[int, ...]
    value: Any
    """The input that stands for it."""
    prior: Any
    """Its distribution, given the inputs that stand for other parameters."""
    transform: Any
    """The sampler's, or None."""
    dims: tuple[str, ...]
    """The names of its axes, if it comes from pymc.dims."""


class Graph:
    """Changes the model in place, because PyMC's remove_value_transforms refuses one that has initial values."""

    def __init__(self, model: Any) -> None:
        self.model = model
        shapes = {rv.name: rv.type.shape for rv in model.free_RVs}
        if any(None in shape for shape in shapes.values()):
            shapes = {name: tuple(map(int, shape)) for name, shape in model.eval_rv_shapes().items()}
        transforms = dict(model.rvs_to_transforms)
        self._labelled = {}
        self.inputs = []
        for rv in model.free_RVs:
            value = plain = rv.type(name=rv.name)
            if _dims(rv) is not None:
                plain = pt.tensor(rv.name, dtype=rv.dtype, shape=rv.type.shape)
                self._labelled[value] = sys.modules["pytensor.xtensor"].as_xtensor(plain, dims=_dims(rv))
            model.rvs_to_values[rv], model.values_to_rvs[value], model.rvs_to_transforms[rv] = value, rv, None
            self.inputs.append(plain)
        self.parameters = [
            Parameter(rv.name, shapes[rv.name], value, self.distribution(rv), transforms[rv], _dims(rv) or ())
            for rv, value in zip(model.free_RVs, self.inputs, strict=True)
        ]

    def distribution(self, rv: Any) -> Any:
        inputs = self.model.replace_rvs_by_values(rv.owner.inputs)
        return self.plain(rv.owner.clone_with_new_inputs(inputs, strict=False).outputs[rv.index])

    def plain(self, graph: Any) -> Any:
        """Lowers the labelled tensors of pymc.dims."""
        if "pymc.dims" not in sys.modules:
            return graph
        graph = graph if _dims(graph) is None else graph.values
        return rewrite_graph(clone_replace(graph, self._labelled), include=("lower_xtensor",))

    def parents(self, graphs: Iterable[Any]) -> list[Parameter]:
        found = set(ancestors(graphs))
        return [parameter for parameter in self.parameters if parameter.value in found]


def _dims(variable: Any) -> tuple[str, ...] | None:
    return getattr(variable.type, "dims", None)


def bare(variable: Any) -> Any:
    """Without the operations that only arrange its axes."""
    while variable.owner and kind(variable) in ("DimShuffle", "SpecifyShape"):
        variable = variable.owner.inputs[0]
    return variable


def kind(variable: Any) -> str:
    """The class of its operation, by name, since PyMC moves classes between versions."""
    return type(variable.owner.op).__name__ if variable.owner else ""


def components(distribution: Any) -> list[Any]:
    """A distribution and all those that it is built from, such as a mixture's components or a series' start."""
    return [found for found in ancestors([distribution]) if found.owner and isinstance(found.owner.op, RANDOM)]


def own_transform(distribution: Any) -> Any:
    """The transform that maps a distribution's own support to the real line, or None."""
    core = bare(distribution)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _default_transform(core.owner.op, core)


def evaluate(variable: Any) -> Any:
    return pt.as_tensor(variable).eval(mode="FAST_COMPILE")
