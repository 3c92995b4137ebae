"""Hypotheses and other priors from one fit, against the closed forms of a normal regression with known noise."""

from types import ModuleType
from typing import Any

import matplotlib
import numpy as np
import pytest
from scipy import stats

matplotlib.use("Agg")
RANDOM = np.random.default_rng(3)
X = RANDOM.normal(0.5, 1, (40, 2))
Y = X @ [0.6, 0.1] + RANDOM.normal(size=40)
COVARIANCE = np.linalg.inv(X.T @ X + np.eye(2))
MEAN = COVARIANCE @ X.T @ Y
DRAWS = RANDOM.multivariate_normal(MEAN, COVARIANCE, (4, 500))


def log_evidence(*scales: float) -> float:
    return float(stats.multivariate_normal(cov=np.eye(40) + X * np.square(scales) @ X.T).logpdf(Y))


FIRST_IS_ZERO = log_evidence(0, 1) - log_evidence(1, 1)


def assert_covers(value: float, error: float, exact: float) -> None:
    assert abs(value - exact) < 4 * error + 1e-6
    assert error < 0.02


def declared(wb: ModuleType) -> Any:
    x, y = X, Y

    def log_prior(p: Any, data: Any) -> Any:
        return stats.norm.logpdf(p["b"], 0, [data["scale"], 1]).sum(axis=1)

    def log_density(p: Any, data: Any) -> Any:
        return log_prior(p, data) + stats.norm.logpdf(y, p["b"] @ x.T).sum(axis=1)

    return wb.Model("vector[2] b;", log_density, vectorized=True, log_prior=log_prior)


def test_hypotheses_of_a_declared_model_count_from_one(wb: ModuleType) -> None:
    earlier = wb.estimate({"b": DRAWS}, declared(wb), {"scale": 1.0})
    assert_covers(earlier.log_marginal_likelihood, earlier.log_marginal_likelihood_error, log_evidence(1, 1))
    result = wb.hypotheses({"b": DRAWS}, declared(wb), ["b[1] = 0", "b[2] > 0"], {"scale": 1.0}, mixture=earlier)
    positive = stats.norm.logcdf(MEAN[1] / np.sqrt(COVARIANCE[1, 1])) + np.log(2)
    for row, exact in zip(result, (FIRST_IS_ZERO, positive), strict=True):
        assert_covers(row.log_bayes_factor, row.standard_error, exact)
    assert (result.verdict, result["b[2] > 0"]) == ("ok", result[1])
    assert [axis.get_title() for axis in result.plot().axes] == ["b[1] = 0", "b[2] > 0"]
    assert "wb.hypotheses(" in result.report


def test_other_priors_and_other_data_give_the_same_curve(wb: ModuleType) -> None:
    scales = [0.1, 5.0]
    arguments = ({"b": DRAWS}, declared(wb), "b[1] = 0", {"scale": 1.0})
    by_prior = wb.sensitivity(*arguments, priors=[f"b[1] ~ normal(0, {scale})" for scale in scales])
    for result in (by_prior, wb.sensitivity(*arguments, vary={"scale": scales})):
        for point, scale in zip(result, scales, strict=True):
            assert_covers(point.estimate, point.standard_error, log_evidence(scale, 1))
            [row] = point.hypotheses
            assert_covers(row.log_bayes_factor, row.standard_error, log_evidence(0, 1) - log_evidence(scale, 1))
        assert list(result.plot().axes[0].lines[0].get_xdata()) == scales


def test_a_name_that_is_not_there_lists_the_near_ones(wb: ModuleType) -> None:
    with pytest.raises(wb.InputError, match=r"no parameter b\[3\].*b\[1\]"):
        wb.hypotheses({"b": DRAWS}, declared(wb), "b[3] = 0", {"scale": 1.0})


@pytest.mark.usefixtures("uncompiled")
def test_pymc_names_are_those_of_arviz(wb: ModuleType) -> None:
    import pymc as pm

    with pm.Model(coords={"predictor": ["age", "dose"]}) as model:
        pm.Normal("y", X @ pm.Normal("b", dims="predictor"), observed=Y)
    [row] = wb.hypotheses({"b": DRAWS}, model, "b[age] = 0")
    assert_covers(row.log_bayes_factor, row.standard_error, FIRST_IS_ZERO)


def test_numpyro_names_count_from_zero(wb: ModuleType) -> None:
    import numpyro
    import numpyro.distributions as dist

    def model(x: Any, y: Any) -> None:
        numpyro.sample("y", dist.Normal(x @ numpyro.sample("b", dist.Normal().expand([2]))), obs=y)

    [row] = wb.hypotheses({"b": DRAWS}, model, "b[0] = 0", {"x": X, "y": Y})
    assert_covers(row.log_bayes_factor, row.standard_error, FIRST_IS_ZERO)
