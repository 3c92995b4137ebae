"""Models in memory. With mu ~ Normal(0, 1) and y ~ Normal(mu, 1), y ~ Normal(0, sqrt 2) and mu | y is normal."""

import math
import threading
from types import ModuleType
from typing import Any

import numpy as np
import numpyro
import pymc as pm
import pytest

Y = 1.5
LOG_C = -0.5 * math.log(4 * math.pi) - Y**2 / 4
DRAWS = {"mu": np.random.default_rng(2).normal(Y / 2, math.sqrt(0.5), size=1000)}


def by_hand(wb: ModuleType) -> Any:
    constant = -math.log(2 * math.pi)
    return wb.Model("real mu;", lambda p, data: constant - (p["mu"] ** 2 + (data["y"] - p["mu"]) ** 2) / 2, True)


def with_pymc(_: ModuleType) -> Any:
    with pm.Model() as model:
        pm.Normal("y", pm.Normal("mu"), observed=Y)
    return model


def with_numpyro(_: ModuleType) -> Any:
    def model(y: float) -> None:
        normal = numpyro.distributions.Normal
        numpyro.sample("y", normal(numpyro.sample("mu", normal())), obs=y)

    return model


@pytest.mark.parametrize("build", [by_hand, with_pymc, with_numpyro])
def test_a_model_in_memory_gives_its_constant(wb: ModuleType, build: Any) -> None:
    result = wb.estimate(DRAWS, build(wb), {"y": Y}, components=1, max_evaluations=4000)
    assert abs(result.estimate - LOG_C) < 4 * result.standard_error < 0.02


def test_a_model_that_cannot_be_pickled_is_refused(wb: ModuleType) -> None:
    lock = threading.Lock()
    with pytest.raises(wb.InputError, match="Give it as a .py file"):
        wb.estimate(DRAWS, wb.Model("real mu;", lambda p, data: lock))
