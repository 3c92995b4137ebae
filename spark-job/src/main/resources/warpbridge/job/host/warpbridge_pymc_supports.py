"""The set that a PyMC transform confines a parameter to, and its declaration."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
import pytensor
import pytensor.tensor as pt
from warpbridge_host import Values, declare, unknown_support
from warpbridge_pymc_graph import Graph, Parameter, bare, evaluate, kind, own_transform

# Transforms whose Jacobian is the one that the declaration gives, so that the sampler's own log density is comparable.
USUAL = {"log", "logodds", "interval", "ordered", "zerosum", "cholesky-cov-packed"}


@dataclass(frozen=True)
class Support:
    kind: str = "real"
    axes: int = 0
    lower: Any = None
    upper: Any = None
    order: int = 0
    """1 if the last axis ascends, and -1 if it descends."""


FIXED = {
    "log": Support(lower=0.0),
    "log_exp_m1": Support(lower=0.0),
    "logodds": Support(lower=0.0, upper=1.0),
    "circular": Support("angle", lower=-np.pi, upper=np.pi),
    "cholesky_corr": Support("cholesky_factor_corr", 2),
    "cholesky-cov": Support("cov_matrix", 2),
}


def _own_support(parameter: Parameter) -> Support:
    """That of its prior."""
    if kind(bare(parameter.prior)) == "WishartRV":
        return FIXED["cholesky-cov"]
    return _support(dataclasses.replace(parameter, dims=()), own_transform(parameter.prior))


def sampled_support(parameter: Parameter) -> Support:
    """That of its transform, which may be narrower."""
    return _own_support(parameter) if parameter.transform is None else _support(parameter, parameter.transform)


def _name(transform: Any) -> str:
    """A user's transform may have any name, so only PyMC's are known by theirs."""
    return str(getattr(transform, "name", "")) if type(transform).__module__.startswith("pymc.") else ""


def _support(parameter: Parameter, transform: Any) -> Support:
    name = _name(transform)
    steps = getattr(transform, "transform_list", [transform])
    if transform is None:
        return Support()
    if _name(steps[-1]) == "ordered" and len(steps) <= 2:
        return _ordered(parameter, steps)
    if name in FIXED:
        return FIXED[name]
    if name == "interval":
        return Support("real", 0, *_interval(parameter, transform))
    if name in ("simplex", "sumto1", "zerosum"):
        return _summing(parameter, transform)
    if name == "cholesky-cov-packed":
        lower = np.full(parameter.shape, -np.inf)
        lower[..., evaluate(transform.diag_idxs)] = 0
        return Support(lower=lower)
    return _image(parameter, transform)


def _interval(parameter: Parameter, transform: Any) -> list[Any]:
    if not parameter.dims:
        return list(transform.args_fn(*bare(parameter.prior).owner.inputs))
    bounds = []
    for bound in (transform.lower, transform.upper):
        axes = [bound.dims.index(dim) if dim in bound.dims else "x" for dim in parameter.dims]
        bounds.append(pt.as_tensor(bound.data).dimshuffle(axes))
    return bounds


def _summing(parameter: Parameter, transform: Any) -> Support:
    rank, zero = len(parameter.shape), transform.name == "zerosum"
    if parameter.dims:
        axes = [parameter.dims.index(dim) for dim in (transform.dims if zero else [transform.core_dim])]
    else:
        axes = transform.zerosum_axes if zero else [-1]
    from_end = sorted(axis % rank - rank for axis in axes)
    if from_end == [-1]:
        return Support("sum_to_zero_vector" if zero else "simplex", 1)
    if from_end == ([-2, -1] if zero else [-2]):
        return Support("sum_to_zero_matrix" if zero else "column_stochastic_matrix", 2)
    raise unknown_support(parameter.name, f"{transform.name} over the axes {from_end}")


def _ordered(parameter: Parameter, steps: list[Any]) -> Support:
    order = 1 if getattr(steps[-1], "ascending", True) else -1
    positive = getattr(steps[-1], "positive", False)
    if len(steps) == 1:
        return Support(lower=0.0 if positive else None, order=order)
    first = _support(parameter, steps[0])
    # The order is that of the transformed values, which is their own only if one monotone map serves all elements.
    bounds = [bare(pt.as_tensor(bound)) for bound in (first.lower, first.upper) if bound is not None]
    if positive or first.kind != "real" or not _name(steps[0]) or any(_varies(bound) for bound in bounds):
        raise unknown_support(parameter.name, f"{getattr(steps[0], 'name', 'a transform')} then ordered")
    descends = first.lower is None and first.upper is not None
    return dataclasses.replace(first, order=-order if descends else order)


def _varies(bound: Any) -> bool:
    if isinstance(bound, pt.TensorConstant):
        return len(np.unique(bound.data)) > 1
    return bool(bound.ndim and not bound.type.broadcastable[-1])


def _image(parameter: Parameter, transform: Any) -> Support:
    """Finds what any other transform maps the real line onto: an interval for each element, or the whole space."""
    refusal = unknown_support(parameter.name, getattr(transform, "name", None) or type(transform).__name__)
    free = pt.tensor(dtype="float64", shape=parameter.shape)
    inputs = bare(parameter.prior).owner.inputs
    try:
        backward = pytensor.function([free], transform.backward(free, *inputs), mode="FAST_COMPILE")
        forward = pytensor.function([free], transform.forward(free, *inputs), mode="FAST_COMPILE")
        random = np.random.default_rng(0)
        points = random.normal(size=(20, *parameter.shape))
        if _is_elementwise(backward, points, random):
            ends = [_limit(backward, parameter.shape, sign) for sign in (-1, 1)]
            if not np.isnan(ends).any():
                return Support(lower=np.minimum(*ends), upper=np.maximum(*ends))
        elif all(np.allclose(backward(forward(10 * point)), 10 * point) for point in points):
            return Support()
    except Exception as error:
        raise refusal from error
    raise refusal


def _is_elementwise(backward: Any, points: Any, random: Any) -> bool:
    """Each element's image depends on that element alone, and is monotone in it."""
    images = np.array([backward(point) for point in points])
    if images.shape != points.shape:
        return False
    for point, image in zip(points[1:], images[1:], strict=True):
        chosen = random.random(point.shape) < 0.5
        if not np.allclose(backward(np.where(chosen, point, points[0])), np.where(chosen, image, images[0])):
            return False
    steps = np.diff(np.take_along_axis(images, np.argsort(points, axis=0), axis=0), axis=0)
    return bool(np.all((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)))


def _limit(backward: Any, shape: tuple[int, ...], sign: int) -> Any:
    """At infinity, or else as far out as the transform's arithmetic holds, as for exp(x) / (1 + exp(x))."""
    limit = np.full(shape, np.nan)
    for far in (np.inf, 1e100, 300.0):
        limit = np.where(np.isnan(limit), backward(np.full(shape, sign * far)), limit)
    return limit


class Declarations:
    """Bounds and orders that a declaration cannot express become walls in the density."""

    def __init__(self, graph: Graph, supports: list[Support]) -> None:
        self._graph = graph
        self.walls: list[Any] = []
        self.text = " ".join(map(self._declare, graph.parameters, supports))
        self.as_sampled = not self.walls and all(map(_is_usual, graph.parameters, supports))

    def _declare(self, parameter: Parameter, support: Support) -> str:
        name, shape, value = parameter.name, parameter.shape, parameter.value
        if support.kind != "real":
            return declare(name, shape, support.kind, support.axes)
        if support.order == 1:
            positive = isinstance(support.lower, float) and support.lower == 0
            self._wall(value, "lower", None if positive else support.lower)
            self._wall(value, "upper", support.upper)
            return declare(name, shape, "positive_ordered" if positive else "ordered", 1)
        if support.order == -1:
            self._wall(value[..., :-1], "lower", value[..., 1:])
        bounds: Values = {}
        for side, given in (("lower", support.lower), ("upper", support.upper)):
            if given is None:
                continue
            bound = pt.as_tensor(given)
            parents = self._graph.parents([bound])
            if not parents:
                bounds[side] = evaluate(bound) if hasattr(given, "owner") else given
            elif bare(bound) is parents[0].value and not parents[0].shape:
                bounds[side] = parents[0].name
            else:
                self._wall(value, side, bound)
        return declare(name, shape, **bounds)

    def _wall(self, value: Any, side: str, bound: Any) -> None:
        if bound is not None:
            self.walls.append(pt.switch(pt.all(value >= bound if side == "lower" else value <= bound), 0.0, -np.inf))


def _is_usual(parameter: Parameter, support: Support) -> bool:
    if parameter.transform is None:
        return support.kind == "real" and support.lower is None and support.upper is None
    return _name(parameter.transform) in USUAL
