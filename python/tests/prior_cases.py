"""Priors that do not integrate to 1, for each library's tests: exact draws, and the log integral from a closed form."""

import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
import pytest
from scipy import stats

COUNT = 2000
Draws = Callable[[np.random.Generator], dict[str, np.ndarray]]


def _kept(values: np.ndarray, inside: Callable[[np.ndarray], np.ndarray]) -> dict[str, np.ndarray]:
    return {"x": values[inside(values)][:COUNT]}


def _half_cauchy(random: np.random.Generator) -> dict[str, np.ndarray]:
    scale = random.gamma(3, 1 / 3, COUNT)
    return {"s": scale, "x": scale * np.abs(random.standard_cauchy(COUNT))}


def _groups(random: np.random.Generator) -> dict[str, np.ndarray]:
    shape = random.lognormal(1, 0.5, COUNT)
    return {"s": shape, "x": random.gamma(shape[:, None], 1 / 2, (COUNT, 8))}


CASES: dict[str, tuple[Draws, float]] = {
    "ordered": (lambda r: {"x": np.sort(r.normal(size=(COUNT, 3)))}, -math.log(6)),
    "ordered and made up for": (lambda r: {"x": np.sort(r.normal(size=(COUNT, 3)))}, 0),
    "ordered apart": (
        lambda r: _kept(r.normal([0, 1], size=(2 * COUNT, 2)), lambda x: x[:, 0] < x[:, 1]),
        stats.norm.logcdf(1 / math.sqrt(2)),
    ),
    "halved": (_half_cauchy, -math.log(2)),
    "cut": (lambda r: _kept(r.normal(1, 2, 2 * COUNT), lambda x: x > 0), stats.norm.logcdf(0.5)),
    "walled": (lambda r: _kept(r.normal(size=3 * COUNT), lambda x: x > -0.5), stats.norm.logcdf(0.5)),
    "flat in a box": (lambda r: {"x": r.uniform(1, 4, (COUNT, 2))}, 2 * math.log(3)),
    "flat with a density": (lambda r: {"x": r.normal(size=COUNT)}, 0),
    "groups": (_groups, 0),
}


def assert_marginal_likelihood_of_one(wb: ModuleType, case: str, model: Any) -> None:
    """That is its value for any prior alone."""
    draws, log_mass = CASES[case]
    result = wb.estimate(draws(np.random.default_rng(1)), model, max_evaluations=10000)
    assert result.verdict == "ok", result.warnings
    assert result.log_prior_mass == pytest.approx(log_mass, abs=4 * result.log_prior_mass_error + 1e-4)
    assert result.log_prior_mass_error < 0.002
    assert abs(result.log_marginal_likelihood) < 4 * result.log_marginal_likelihood_error + 1e-4


def codes(wb: ModuleType, draws: dict[str, np.ndarray], model: Any, match: str) -> list[str]:
    with pytest.warns(wb.VerdictWarning, match=match):
        return [warning.code for warning in wb.estimate(draws, model, max_evaluations=4000).warnings]


def cut_about_a_parameter() -> dict[str, np.ndarray]:
    """Of m ~ normal(1, 1) and x ~ normal(m, 1), where x > 0."""
    random = np.random.default_rng(1)
    m = random.normal(1, 1, COUNT)
    x = random.normal(m)
    return {"m": m[x > 0], "x": x[x > 0]}
