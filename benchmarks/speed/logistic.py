"""The Pima example's logistic regression, as a vectorised Python model."""

from typing import Any

import numpy as np

parameters = "vector[P] beta;"
vectorized = True


def log_density(p: dict[str, Any], data: dict[str, Any]) -> Any:
    logit = p["beta"] @ data["X"].T
    prior = -0.5 * (p["beta"] / 10) ** 2 - np.log(10 * np.sqrt(2 * np.pi))
    return prior.sum(axis=1) + logit @ data["y"] - np.logaddexp(0, logit).sum(axis=1)
