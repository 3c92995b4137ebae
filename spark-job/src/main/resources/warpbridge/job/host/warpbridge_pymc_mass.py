"""The log of a PyMC prior's integral over the set that its transform confines it to. NaN means unknown."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pymc as pm
from warpbridge_pymc_graph import evaluate

# Nodes of each of the two grids below. With these the tests' integrals are right to 1e-5.
NODES = 2000
# The grids' memory grows with the number of elements.
MOST_ELEMENTS = 1000


def log_mass(prior: Any, lower: Any, upper: Any, order: int) -> float:
    """The prior has no parents left, and the bounds are arrays of its shape."""
    if not order:
        return _between(prior, lower, upper)
    draws = pm.draw(prior, 3, random_seed=1, mode="FAST_COMPILE")
    if all(_is_exchangeable(prior, draw) for draw in draws):
        # Each of the K! orders of a row is then as likely as any other.
        length = int(lower.shape[-1])
        return _between(prior, lower, upper) - int(lower.size) // length * math.lgamma(length + 1)
    return _in_order(prior, lower, upper, order) if lower.size <= MOST_ELEMENTS else math.nan


def has_mass_outside(prior: Any, lower: Any, upper: Any) -> bool:
    """For a prior with no distribution function: whether its density goes on just beyond a bound."""
    for bound, side in ((lower, -1), (upper, 1)):
        if np.isfinite(bound).any():
            inside = np.clip(pm.draw(prior, random_seed=1, mode="FAST_COMPILE"), lower, upper)
            beyond = np.where(np.isfinite(bound), bound + side * 1e-6 * (1 + np.abs(bound)), inside)
            if np.isfinite(evaluate(pm.logp(prior, beyond))).any():
                return True
    return False


def _between(prior: Any, lower: Any, upper: Any) -> float:
    if np.isinf(lower).all() and np.isinf(upper).all():
        return 0.0
    below, above = _cdf(prior, np.stack([lower, upper]))
    return float(np.log(above - below).sum())


def _cdf(prior: Any, values: Any) -> Any:
    finite = np.isfinite(values)
    return np.where(finite, np.exp(evaluate(pm.logcdf(prior, np.where(finite, values, 1.0)))), values > 0)


def _is_exchangeable(prior: Any, draw: Any) -> bool:
    """A rotation and one exchange generate all permutations."""
    exchanged = np.concatenate([draw[..., 1::-1], draw[..., 2:]], axis=-1)
    densities = [evaluate(pm.logp(prior, value).sum()) for value in (draw, np.roll(draw, 1, axis=-1), exchanged)]
    return bool(np.ptp(densities) < 1e-9 * (1 + abs(densities[0])))


def _in_order(prior: Any, lower: Any, upper: Any, order: int) -> float:
    """For independent elements, G_k(x) = P(X_1 < ... < X_k < x) is the integral of G_(k-1) dF_k up to x."""
    draws = pm.draw(prior, NODES, random_seed=1, mode="FAST_COMPILE")
    even = np.linspace(0, 1, NODES)
    nodes = np.sort(np.r_[-np.inf, np.quantile(draws, even), draws.min() + np.ptp(draws) * even, np.inf])
    cdf = _cdf(prior, np.clip(nodes.reshape(-1, *[1] * lower.ndim), lower, upper))[..., ::order]
    mass = np.ones_like(cdf[..., 0])
    for k in range(cdf.shape[-1]):
        steps = (mass[1:] + mass[:-1]) / 2 * np.diff(cdf[..., k], axis=0)
        mass = np.concatenate([np.zeros_like(mass[:1]), np.cumsum(steps, axis=0)])
    return float(np.log(mass[-1]).sum())
