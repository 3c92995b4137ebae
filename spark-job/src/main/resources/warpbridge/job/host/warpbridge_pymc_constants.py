"""The constants that PyMC's own densities get wrong or leave out."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pymc as pm
from pymc.distributions import multivariate
from scipy.sparse import issparse
from scipy.sparse.csgraph import connected_components
from warpbridge_host import PriorFault
from warpbridge_pymc_graph import Graph, bare, components, evaluate, kind

LOG_2PI = math.log(2 * math.pi)
TWO_NEIGHBOURS = np.array([[0, 1], [1, 0]])


def omitted(graph: Graph, name: str, distribution: Any, size: int) -> float | PriorFault:
    """What must be added to PyMC's log density for a variable of this many elements, or why nothing can be."""
    core = bare(distribution)
    if kind(core) in OMISSIONS:
        constant, adjacency = OMISSIONS[kind(core)]
        arguments = core.owner.op.dist_params(core.owner)
        if not graph.parents([arguments[adjacency]]):
            found: float | PriorFault = constant(graph, name, size, *arguments)
            return found
    if any(kind(part) in OMISSIONS for part in components(core)):
        return PriorFault(name, "it is built on a CAR or ICAR density, which PyMC does not normalise")
    return 0.0


def _car(graph: Graph, name: str, size: int, mu: Any, adjacency: Any, *_: Any) -> float:
    """The precision is tau (D - alpha W). PyMC has the determinant of tau (I - alpha W / D) alone, and no 2 pi."""
    if not _omits("CAR"):
        return 0.0
    neighbours = _matrix(adjacency).sum(axis=0)
    return float(size // len(neighbours) * (np.log(neighbours) - LOG_2PI).sum() / 2)


def _icar(graph: Graph, name: str, size: int, adjacency: Any, sigma: Any, _: Any) -> float | PriorFault:
    """Across the direction (1, ..., 1) the precision is the graph's Laplacian over sigma^2. Along it PyMC has a normal
    density of the sum, whose integral is 1 / sqrt(n)."""
    matrix = _matrix(adjacency)
    # With unconnected parts it is improper, as the job will find.
    if connected_components(matrix)[0] > 1 or not _omits("ICAR"):
        return 0.0
    if graph.parents([sigma]):
        # The draws follow PyMC's density, so a term that varies cannot be added to it.
        return PriorFault(
            name,
            f"PyMC's ICAR density leaves out sigma^-{size - 1} (set sigma = 1, and multiply the variable by sigma)",
        )
    laplacian = np.diag(matrix.sum(axis=0)) - matrix
    # By the matrix-tree theorem, the product of the eigenvalues above zero is n times any cofactor.
    log_product = math.log(size) + np.linalg.slogdet(laplacian[1:, 1:])[1]
    log_sigma = math.log(evaluate(sigma).item())
    return float((log_product + math.log(size)) / 2 - (size - 1) * (log_sigma + LOG_2PI / 2))


# Each one's constant, and the place of the adjacency matrix among its arguments.
OMISSIONS: dict[str, tuple[Any, int]] = {"CARRV": (_car, 1), "ICARRV": (_icar, 0)}


@functools.cache
def _omits(name: str) -> bool:
    """Whether the installed version gives two neighbours at zero a log density of 0, where it should be negative."""
    if name == "CAR":
        pair = pm.CAR.dist(np.zeros(2), TWO_NEIGHBOURS, alpha=0.0, tau=1.0)
    else:
        pair = pm.ICAR.dist(TWO_NEIGHBOURS, zero_sum_stdev=1 / math.sqrt(8 * math.pi))
    return abs(float(evaluate(pm.logp(pair, np.zeros(2)).sum()))) < 1e-5


def _matrix(adjacency: Any) -> Any:
    value = evaluate(adjacency)
    matrix = np.asarray(value.toarray() if issparse(value) else value, float)
    return matrix.reshape(matrix.shape[-2:])


@contextlib.contextmanager
def normalised_lkj() -> Iterator[None]:
    """PyMC 5 multiplies its LKJ densities by their normalizing constant where it should divide by it."""
    original: Any = getattr(multivariate, "_lkj_normalizing_constant", None)

    def corrected(eta: float, n: int) -> Any:
        # One correlation is uniform on (-1, 1) when eta is 1, so its density is 1/2.
        if evaluate(original(1.0, 2)) < 0:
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
