"""What the problems share: their form, NUTS, and the importance sampler behind their reference values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from numpy.typing import NDArray
from numpyro.infer import MCMC, NUTS
from scipy import special, stats

Array = NDArray[np.float64]
Draws = dict[str, Array]
DRAWS = 4000


@dataclass(frozen=True)
class Problem:
    """A NumPyro model. `reference` gives log c and its error by a route that shares no fit with WarpBridge's."""

    model: Callable[..., None]
    data: dict[str, Any]
    reference: Callable[[Draws], tuple[float, float]]
    exact: Callable[[np.random.Generator], Draws] | None = None

    def draws(self, seed: int) -> Draws:
        """As (chain, draw, ...)."""
        if self.exact:
            drawn = self.exact(np.random.default_rng(seed))
            return {name: values.reshape(4, -1, *values.shape[1:]) for name, values in drawn.items()}
        sizes = {"num_warmup": 500, "num_samples": DRAWS // 4, "num_chains": 4}
        chains = MCMC(NUTS(self.model), **sizes, chain_method="sequential", progress_bar=False)
        chains.run(jax.random.key(seed), **self.data)
        drawn = chains.get_samples(group_by_chain=True) | chains.get_extra_fields(group_by_chain=True)
        return {name: np.asarray(values) for name, values in drawn.items()}


def columns(*variables: Array) -> Array:
    """As (draw, column)."""
    return np.hstack([values.reshape(DRAWS, -1) for values in variables])


def log_mean(logs: Array) -> tuple[float, float]:
    """The log of the mean weight, and its standard error."""
    mean = float(special.logsumexp(logs) - np.log(len(logs)))
    return mean, float(np.exp(logs - mean).std() / np.sqrt(len(logs)))


def importance(log_density: Callable[[Array], Any], draws: Array, count: int, degrees: int) -> tuple[float, float]:
    """Importance sampling from a Student's t with the draws' moments. The density takes rows of points."""
    proposal = stats.multivariate_t(draws.mean(0), np.cov(draws.T), degrees, seed=1)
    blocks = (proposal.rvs(1000) for _ in range(count // 1000))
    return log_mean(np.concatenate([np.asarray(log_density(x)) - proposal.logpdf(x) for x in blocks]))
