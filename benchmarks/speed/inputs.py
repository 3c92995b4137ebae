"""Seeded inputs, in files that Java and Python both read. Arrays of numbers are little-endian doubles."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
COMPONENTS = 20
CHAINS = 4
SAMPLER_COLUMNS = ["lp__", "accept_stat__", "stepsize__", "treedepth__", "n_leapfrog__", "divergent__", "energy__"]
STAN_PARAMETERS = 100


def write_mixture(folder: Path, draws: int, dimension: int, full: bool) -> None:
    """Draws of a normal mixture, one a row, and a start for EM: a row of weight, mean and covariance a component.

    The components overlap, so hardly a share is small enough for WarpBridge to skip. The scale is small because MLlib
    and Smile work with raw densities, and MLlib adds 2e-16 to each.
    """
    random = np.random.default_rng(1)
    scale = 0.1
    means = random.normal(size=(COMPONENTS, dimension)) * scale * np.sqrt(5 / dimension)
    factors = scale * (np.eye(dimension) + random.normal(size=(COMPONENTS, dimension, dimension)) / dimension / 2)
    labels = random.integers(COMPONENTS, size=draws)
    x = random.normal(size=(draws, dimension))
    for k in range(COMPONENTS):
        x[labels == k] = x[labels == k] @ factors[k].T + means[k]
    x.astype("<f8").tofile(folder / "draws")
    covariances = 1.2 * factors @ factors.transpose(0, 2, 1) * (1 if full else np.eye(dimension))
    flatten(np.full(COMPONENTS, 1 / COMPONENTS), 0.9 * means, covariances).astype("<f8").tofile(folder / "start")


def flatten(weights: Array, means: Array, covariances: Array) -> Array:
    return np.column_stack([weights, means, covariances.reshape(len(weights), -1)]).ravel()


def write_values(folder: Path, draws: int, gap: float = 2) -> None:
    """log q1 - log q2 at draws of two unit normals whose means are this far apart, with log(c1 / c2) = 3."""
    random = np.random.default_rng(2)
    for name, mean in (("first", 0), ("second", gap)):
        (3 + gap**2 / 2 - gap * random.normal(mean, size=draws)).astype("<f8").tofile(folder / name)


def write_states(folder: Path, draws: int, states: int) -> None:
    """Rows of source and log_q1 to log_qK, for harmonic wells that move and stiffen along the ladder."""
    random = np.random.default_rng(4)
    means, precisions = 0.7 * np.arange(states), np.linspace(1, 4, states)
    source = np.arange(draws) * states // draws
    x = random.normal(means[source], precisions[source] ** -0.5)
    log_q = -precisions * (x[:, None] - means) ** 2 / 2 - means
    np.column_stack([source + 1, log_q]).astype("<f8").tofile(folder / "states")


def write_stan_csv(folder: Path, size: int) -> None:
    """About `size` bytes, with CmdStan's six significant digits. Each chain repeats one page of rows."""
    random = np.random.default_rng(3)
    names = SAMPLER_COLUMNS + [f"theta.{j + 1}" for j in range(STAN_PARAMETERS)]
    for chain in range(CHAINS):
        rows = random.normal(size=(2000, len(names))) * random.lognormal(size=len(names))
        rows[:, 3:6] = (3, 7, 0)
        page = "".join(",".join(f"{value:.6g}" for value in row) + "\n" for row in rows)
        pages = max(1, round(size / CHAINS / len(page)))
        with (folder / f"chain_{chain + 1}.csv").open("w") as file:
            file.write(f"# model = wide\n# method = sample (Default)\n#   num_samples = {pages * len(rows)}\n")
            file.write("#   num_warmup = 1000 (Default)\n#   save_warmup = false (Default)\n#   thin = 1 (Default)\n")
            file.write(",".join(names) + "\n# Adaptation terminated\n# Step size = 0.4\n")
            file.writelines([page] * pages)


def write_schools_draws(folder: Path, draws: int, data: Path) -> None:
    """Independent posterior draws of eight schools as Parquet: tau from a fine grid, and the rest from normals."""
    random = np.random.default_rng(4)
    schools = json.loads(data.read_text())
    y, sigma = np.array(schools["y"]), np.array(schools["sigma"])

    def given(tau: Array) -> tuple[Array, Array, Array]:
        precisions = 1 / (sigma**2 + tau[:, None] ** 2)
        total = precisions.sum(axis=1) + 1 / 25
        return precisions, total, precisions @ y / total

    edges = np.linspace(0, 200, 200_001)
    precisions, total, centre = given((edges[1:] + edges[:-1]) / 2)
    density = np.sqrt(precisions.prod(axis=1) / total) * np.exp((total * centre**2 - precisions @ y**2) / 2)
    mass = np.append(0, np.cumsum(density / (25 + ((edges[1:] + edges[:-1]) / 2) ** 2)))
    for chain in range(CHAINS):
        tau = np.interp(random.random(draws // CHAINS), mass / mass[-1], edges)
        precisions, total, centre = given(tau)
        mu = random.normal(centre, total**-0.5)
        eta = random.normal(tau[:, None] * (y - mu[:, None]) * precisions, sigma * np.sqrt(precisions))
        columns = {"mu": mu, "tau": tau} | {f"eta.{j + 1}": eta[:, j] for j in range(len(y))}
        pd.DataFrame(columns).to_parquet(folder / f"chain_{chain + 1}.parquet", use_dictionary=False)
