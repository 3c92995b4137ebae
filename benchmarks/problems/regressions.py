"""Logistic regression on the UCI sonar and ionosphere data, and posteriordb's two-parameter item response model."""

import json
import pickle
import zipfile
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax.scipy import special, stats
from numpyro import distributions

import warpbridge
from problems.problem import Array, Draws, Problem, columns, importance


def logistic_model(x: Array, y: Array) -> None:
    slopes = numpyro.sample("slopes", distributions.Normal().expand([x.shape[1]]))
    numpyro.sample("y", distributions.BernoulliLogits(x @ slopes), obs=y)


def logistic(name: str, folder: Path) -> Problem:
    """Standardised predictors and an intercept, with standard normal priors."""
    raw, labels = pickle.loads((folder / f"{name}_full.pkl").read_bytes())
    raw, y = np.asarray(raw, float), (np.asarray(labels) > 0).astype(int)
    x = np.column_stack([np.ones(len(y)), (raw - raw.mean(0)) / np.where(raw.std(0) > 0, raw.std(0), 1)])

    @jax.jit
    def density(slopes: Array) -> Any:
        return stats.norm.logpdf(slopes).sum(1) + jax.nn.log_sigmoid(slopes @ x.T * (2 * y - 1)).sum(1)

    return Problem(
        logistic_model, {"x": x, "y": y}, lambda draws: importance(density, columns(draws["slopes"]), 2_000_000, 100)
    )


def item_model(y: Array) -> None:
    items, persons = y.shape
    spreads = [numpyro.sample(f"sigma_{name}", distributions.HalfCauchy(2)) for name in ("theta", "a", "b")]
    centre = numpyro.sample("mu_b", distributions.Normal(0, 5))
    theta = numpyro.sample("theta", distributions.Normal(0, spreads[0]).expand([persons]))
    a = numpyro.sample("a", distributions.LogNormal(0, spreads[1]).expand([items]))
    b = numpyro.sample("b", distributions.Normal(centre, spreads[2]).expand([items]))
    numpyro.sample("y", distributions.BernoulliLogits(a[:, None] * (theta - b[:, None])), obs=y)


def item_response(folder: Path) -> Problem:
    """The reference integrates the persons out by quadrature, in units of their spread, and bridges 44 parameters."""
    with zipfile.ZipFile(folder / "irt_2pl.json.zip") as archive:
        y = np.array(json.loads(archive.read("irt_2pl.json"))["y"])
    nodes = np.linspace(-5, 5, 41)
    weights = np.asarray(stats.norm.logpdf(nodes)) + np.log(nodes[1] - nodes[0])

    def density(point: Any) -> Any:
        """In the logs of the three spreads, mu_b, the logs of the items' slopes on a node, and their intercepts."""
        spreads, centre, slopes, intercepts = jnp.exp(point[:3]), point[3], point[4:24], point[24:]
        log_a = slopes - point[0]
        logits = jnp.exp(slopes)[:, None] * nodes - intercepts[:, None]
        persons = special.logsumexp(y.T @ logits - jax.nn.softplus(logits).sum(0) + weights, axis=1)
        prior = (stats.cauchy.logpdf(spreads, 0, 2) + np.log(2) + point[:3]).sum() + stats.norm.logpdf(centre, 0, 5)
        items = stats.norm.logpdf(log_a, 0, spreads[1]) + stats.norm.logpdf(
            intercepts / jnp.exp(log_a), centre, spreads[2]
        )
        return prior + (items - log_a).sum() + persons.sum()

    def marginal_model() -> None:
        everywhere = distributions.ImproperUniform(distributions.constraints.real, (), (44,))
        numpyro.factor("joint", density(numpyro.sample("point", everywhere)))

    def reference(draws: Draws) -> tuple[float, float]:
        logs = [np.log(draws[f"sigma_{name}"]) for name in ("theta", "a", "b")]
        points = columns(*logs, draws["mu_b"], np.log(draws["a"]) + logs[0][..., None], draws["a"] * draws["b"])
        result = warpbridge.estimate({"point": points.reshape(4, -1, 44)}, marginal_model)
        return result.estimate, result.standard_error

    return Problem(item_model, {"y": y}, reference)
