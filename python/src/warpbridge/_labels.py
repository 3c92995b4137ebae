"""The names by which Python's libraries show the elements of a parameter, in terms of the job's, which count from 1."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from . import _bambi
from ._arviz import Posterior
from ._models import NumPyroCall
from ._objects import is_a
from ._problem import Problem


def aliases(problem: Problem, texts: Sequence[str]) -> dict[str, str]:
    """For the arrays that the texts name: ``b[label]`` as in ArviZ's summary, or ``b[0]`` where there are no labels."""
    model = problem.model
    shapes = _shapes(problem) if is_a(model, "pymc", "Model") or "[" in "".join(texts) else {}

    def elements(name: str) -> list[str]:
        return [name + str([i + 1 for i in at]).replace(" ", "") if at else name for at in np.ndindex(shapes[name])]

    bambi = _bambi.owner(model) if is_a(model, "pymc", "Model") else None
    found = {} if bambi is None else _bambi.intercepts(bambi, elements)
    for name, shape in shapes.items():
        if shape and any(name + "[" in text for text in texts):
            dims = getattr(model, "named_vars_to_dims", {}).get(name) or [None] * len(shape)
            axes = [getattr(model, "coords", {}).get(dim) or range(n) for dim, n in zip(dims, shape, strict=True)]
            for labels, element in zip(itertools.product(*axes), elements(name), strict=True):
                found |= {f"{name}[{comma.join(map(str, labels))}]": element for comma in (",", ", ")}
    return found


def _shapes(problem: Problem) -> Mapping[str, tuple[int, ...]]:
    """Of a library's parameters. Any other model is declared as in Stan, and counts from 1 as Stan does."""
    model = problem.model
    if is_a(model, "pymc", "Model"):
        own = {rv.name for rv in model.free_RVs}
        if isinstance(draws := problem.draws, Posterior):
            return {name: values.shape[draws.leading_axes :] for name, values in draws.variables.items() if name in own}
        return {name: tuple(map(int, shape)) for name, shape in model.eval_rv_shapes().items() if name in own}
    return model.shapes(problem.data) if isinstance(model, NumPyroCall) else {}
