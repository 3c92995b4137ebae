"""Eight schools in NumPy. Each parameter has a leading axis of points, so one call evaluates many."""

from typing import Any

import numpy as np

parameters = "real mu; real<lower=0> tau; vector[J] eta;"
vectorized = True


def normal(x: Any, mean: Any, sd: Any) -> Any:
    return -0.5 * ((x - mean) / sd) ** 2 - np.log(sd) - 0.5 * np.log(2 * np.pi)


def log_density(p: dict[str, Any], data: dict[str, Any]) -> Any:
    mu, tau, eta = p["mu"], p["tau"], p["eta"]
    theta = mu[:, None] + tau[:, None] * eta
    half_cauchy = np.log(2 / (5 * np.pi)) - np.log1p((tau / 5) ** 2)
    prior = normal(mu, 0, 5) + half_cauchy + normal(eta, 0, 1).sum(axis=1)
    return prior + normal(data["y"], theta, data["sigma"]).sum(axis=1)
