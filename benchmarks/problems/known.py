"""Problems with exact draws and a known constant: Student effects, and the many-well."""

from pathlib import Path

import numpy as np
import numpyro
from numpyro import distributions
from scipy import stats

from problems.problem import DRAWS, Array, Draws, Problem


def student_model(size: int) -> None:
    mu = numpyro.sample("mu", distributions.Normal())
    tau = numpyro.sample("tau", distributions.FoldedDistribution(distributions.StudentT(3)))
    numpyro.sample("effects", distributions.StudentT(2, mu, tau).expand([size]))


def student(_folder: Path) -> Problem:
    def exact(random: np.random.Generator) -> Draws:
        mu, tau = random.normal(size=DRAWS), abs(random.standard_t(3, DRAWS))
        return {"mu": mu, "tau": tau, "effects": mu[:, None] + tau[:, None] * random.standard_t(2, (DRAWS, 148))}

    return Problem(student_model, {"size": 148}, lambda _: (0, 0), exact)


def well(x: Array) -> Array:
    return -(x**4) + 6 * x**2 + x / 2


def wells_model(rotation: Array) -> None:
    """A standard normal prior, and the factor that makes the published density of it."""
    x = rotation @ numpyro.sample("x", distributions.Normal().expand([32]))
    numpyro.factor("wells", (well(x[::2]) + x[::2] ** 2 / 2).sum() + 16 * np.log(2 * np.pi))


def many_well(rotated: bool, _folder: Path) -> Problem:
    rotation = stats.ortho_group.rvs(32, random_state=1) if rotated else np.eye(32)
    grid, width = np.linspace(-4, 4, 80_001, retstep=True)
    masses = np.cumsum(np.exp(well(grid))) * width

    def exact(random: np.random.Generator) -> Draws:
        x = random.normal(size=(DRAWS, 32))
        x[:, ::2] = np.interp(masses[-1] * random.random((DRAWS, 16)), masses, grid + width / 2)
        return {"x": x @ rotation}

    return Problem(wells_model, {"rotation": rotation}, lambda _: (8 * np.log(2 * np.pi * masses[-1] ** 2), 0), exact)
