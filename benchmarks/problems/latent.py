"""Latent Gaussian models: a Gaussian process, the Cox process of the Finnish pines, and stochastic volatility."""

from functools import cache
from itertools import permutations
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro import distributions
from scipy import linalg, special, stats

from problems.problem import DRAWS, Array, Draws, Problem, columns, importance, log_mean

NOISE = 0.3


def kernel(x: Array, scale: Any, length: Any, library: Any = np) -> Any:
    return scale**2 * (library.exp(-(((x[:, None] - x) / length) ** 2) / 2) + 1e-6 * np.eye(len(x)))


def process_model(x: Array, y: Array, counts: bool) -> None:
    scale = numpyro.sample("scale", distributions.LogNormal(0, 0.5))
    length = numpyro.sample("length", distributions.LogNormal(0, 0.5))
    z = numpyro.sample("z", distributions.Normal().expand([len(x)]))
    f = jnp.linalg.cholesky(kernel(x, scale, length, jnp)) @ z
    numpyro.sample("y", distributions.Poisson(jnp.exp(1 + f)) if counts else distributions.Normal(f, NOISE), obs=y)


def gaussian_process(counts: bool, _folder: Path) -> Problem:
    """Made-up data. The draws are an independence chain, whose proposal is Laplace's given the hyperparameters."""
    made = np.random.default_rng(1)
    x = np.sort(made.uniform(0, 10, 118))
    truth = np.linalg.cholesky(kernel(x, 1, 1)) @ made.normal(size=len(x))
    y = made.poisson(np.exp(1 + truth)) if counts else made.normal(truth, NOISE)
    edges, width = np.linspace(-1.6, 1.9, 50, endpoint=False, retstep=True)

    def laplace(logs: Array, normals: Array) -> tuple[Array, float]:
        """The z that these standard normals map to, and its log weight with the hyperparameters' prior."""
        root = np.linalg.cholesky(kernel(x, *np.exp(logs)))
        f = np.log(y + 0.5) - 1 if counts else y
        for _ in range(3 if counts else 1):
            weights = np.exp(1 + f) if counts else np.full(len(y), NOISE**-2)
            working = weights * f + (y - weights if counts else 0)
            factor = linalg.cholesky(np.eye(len(y)) + root.T * weights @ root, check_finite=False)
            mode = linalg.cho_solve((factor, False), root.T @ working, check_finite=False)
            f = root @ mode
        z = mode + linalg.solve_triangular(factor, normals, check_finite=False)
        f = root @ z
        seen = y * (1 + f) - np.exp(1 + f) - special.gammaln(y + 1) if counts else -(((y - f) / NOISE) ** 2) / 2
        constants = np.log(np.pi / 2) + (0 if counts else len(y) * np.log(2 * np.pi * NOISE**2) / 2)
        ratio = (normals @ normals - z @ z) / 2 - np.log(np.diag(factor)).sum()
        return z, float(seen.sum() - 2 * logs @ logs - constants + ratio)

    @cache
    def cells() -> tuple[Array, Array]:
        corners = np.stack(np.meshgrid(edges, edges), -1).reshape(-1, 2)
        return corners, np.array([laplace(corner + width / 2, 0 * x)[1] for corner in corners]) + 2 * np.log(width)

    def proposals(random: np.random.Generator, count: int) -> tuple[Array, Array]:
        corners, masses = cells()
        chances = special.softmax(masses)
        picked = random.choice(len(corners), count, p=chances)
        logs = corners[picked] + width * random.random((count, 2))
        z, weights = zip(*(laplace(point, random.normal(size=len(x))) for point in logs), strict=True)
        return np.column_stack([np.exp(logs), z]), np.array(weights) - np.log(chances[picked] / width**2)

    def exact(random: np.random.Generator) -> Draws:
        points, weights = proposals(random, 2 * DRAWS)
        chain = [0]
        for step in range(1, len(points)):
            chain.append(step if np.log(random.random()) < weights[step] - weights[chain[-1]] else chain[-1])
        kept = points[chain[1::2]]
        return {"scale": kept[:, 0], "length": kept[:, 1], "z": kept[:, 2:]}

    def reference(_draws: Draws) -> tuple[float, float]:
        if counts:
            return log_mean(proposals(np.random.default_rng(0), 3 * DRAWS)[1])
        return float(special.logsumexp(cells()[1])), 0

    return Problem(process_model, {"x": x, "y": y, "counts": counts}, reference, exact)


def cox_model(root: Array, mean: float, counts: Array) -> None:
    f = numpyro.sample("f", distributions.MultivariateNormal(mean, scale_tril=root))
    numpyro.factor("trees", counts @ f - jnp.exp(f).sum() / len(counts))


def cox(folder: Path) -> Problem:
    """Møller, Syversveen and Waagepetersen's (1998) values, on 40 by 40 cells, and as published without log(count!)."""
    trees = np.loadtxt(folder / "pines.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    counts = np.histogram2d(trees[:, 0], trees[:, 1], bins=40, range=[[0, 1], [0, 1]])[0].ravel()
    places = np.indices((40, 40)).reshape(2, -1).T
    prior = 1.91 * np.exp(-33 / 40 * np.linalg.norm(places[:, None] - places, axis=2))
    precision = np.linalg.inv(prior)
    constant, mean = float(np.linalg.slogdet(precision / (2 * np.pi))[1] / 2), np.log(126) - 1.91 / 2

    def reference(_draws: Draws) -> tuple[float, float]:
        """Importance sampling from the normal of expectation propagation, whose sites have quadrature's moments."""
        nodes, node_weights = special.roots_hermitenorm(40)
        weights, shifts = np.zeros((2, len(counts)))
        for _ in range(15):
            covariance = np.linalg.inv(precision + np.diag(weights))
            centre, variance = covariance @ shifts, np.diag(covariance)
            others = 1 / (1 / variance - weights)
            rest = others * (centre / variance - shifts)
            f = rest[:, None] + np.sqrt(others)[:, None] * nodes
            tilted = special.softmax(np.log(node_weights) + counts[:, None] * f - np.exp(f + mean) / len(counts), 1)
            first = (tilted * f).sum(1)
            second = (tilted * f**2).sum(1) - first**2
            weights, shifts = 1 / second - 1 / others, first / second - rest / others
        covariance = np.linalg.inv(precision + np.diag(weights))
        root, centre = np.linalg.cholesky(covariance).astype(np.float32), covariance @ shifts
        offset = constant + np.linalg.slogdet(2 * np.pi * covariance)[1] / 2 + centre @ shifts / 2 + mean * counts.sum()
        random = np.random.default_rng(0)
        blocks = (centre + random.standard_normal((2000, len(counts)), np.float32) @ root.T for _ in range(100))
        logs = [f @ (counts - shifts) + f**2 @ weights / 2 - np.exp(f + mean).mean(1) for f in blocks]
        return log_mean(offset + np.concatenate(logs))

    return Problem(cox_model, {"root": np.linalg.cholesky(prior), "mean": mean, "counts": counts}, reference)


def volatility_model(y: Array, centred: bool) -> None:
    beta = 2 * numpyro.sample("persistence", distributions.Beta(20, 1.5)) - 1
    mu = numpyro.sample("mu", distributions.Cauchy(0, 5))
    sigma = numpyro.sample("sigma", distributions.HalfCauchy(2))
    spreads = sigma * jnp.ones(len(y)).at[0].set((1 - beta**2) ** -0.5)
    if centred:
        steps = distributions.Normal(mu * (1 - beta * (np.arange(len(y)) > 0)), spreads).expand([len(y)]).to_event(1)
        series = distributions.transforms.RecursiveLinearTransform(jnp.reshape(beta, (1, 1)))
        shapes = [distributions.transforms.ReshapeTransform(*pair) for pair in permutations([(len(y), 1), (len(y),)])]
        h = numpyro.sample("h", distributions.TransformedDistribution(steps, [shapes[0], series, shapes[1]]))
    else:
        shocks = spreads * numpyro.sample("z", distributions.Normal().expand([len(y)]))
        h = mu + jax.lax.scan(lambda last, shock: 2 * (beta * last + shock,), 0.0, shocks)[1]
    numpyro.sample("y", distributions.Normal(0, jnp.exp(h / 2)), obs=y)


def volatility(centred: bool, folder: Path) -> Problem:
    """The reference runs a filter over a grid of log variances, and samples the three hyperparameters."""
    y = np.load(folder / "sv_sp500_data.npz")["centered_returns"].astype(float)
    grid, width = np.linspace(0, 15, 150, retstep=True)
    seen = width * stats.norm.pdf(y[:, None], 0, np.exp(grid / 2))

    def density(point: Array) -> float:
        share, mu, sigma = special.expit(point[0]), point[1], np.exp(point[2])
        beta = 2 * share - 1
        moves = np.exp(-(((grid - mu - beta * (grid[:, None] - mu)) / sigma) ** 2) / 2) / (sigma * np.sqrt(2 * np.pi))
        ahead = stats.norm.pdf(grid, mu, sigma / np.sqrt(max(1e-12, 1 - beta**2)))
        for row in seen[:-1]:
            ahead = 50 * (ahead * row) @ moves
        prior = stats.beta.pdf(share, 20, 1.5) * share * (1 - share) * stats.cauchy.pdf(mu, 0, 5)
        joint = ahead @ seen[-1] * prior * stats.halfcauchy.pdf(sigma, 0, 2) * sigma * (sigma > width / 2)
        return float(np.log(joint + 1e-300) - (len(y) - 1) * np.log(50))

    def reference(draws: Draws) -> tuple[float, float]:
        points = columns(special.logit(draws["persistence"]), draws["mu"], np.log(draws["sigma"]))
        return importance(lambda rows: [density(row) for row in rows], points, 20_000, 3)

    return Problem(volatility_model, {"y": y, "centred": centred}, reference)
