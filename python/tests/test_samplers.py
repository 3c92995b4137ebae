"""Each sampler's own result, on one model. The truth is a closed form.

y = (1.5, 3) with y[0] ~ Normal(mu, 1), mu ~ Uniform(-8, 12); y[1] ~ Poisson(rate), rate ~ Exponential(1). So the
evidence is 1/20, to nine digits, times 1/16, and the posterior is Normal(1.5, 1) times Gamma(4, 2).
"""

import math
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import pytest
from known import QUICK, assert_near
from scipy import stats

LOG_C = -math.log(20 * 16)
BOUNDS = [(-8, 12), (0, None)]
RANDOM = np.random.default_rng(3)
DRAWS = np.c_[RANDOM.normal(1.5, 1, 2000), RANDOM.gamma(4, 1 / 2, 2000)]


def densities() -> tuple[Any, Any, Any]:
    """Closures are pickled whole, as a notebook's functions are."""

    def log_likelihood(theta: Any, y: float = 1.5) -> Any:
        mu, rate = np.transpose(theta)
        return -((y - mu) ** 2 + np.log(2 * np.pi)) / 2 + 3 * np.log(np.abs(rate)) - rate - np.log(6)

    def log_prob(theta: Any, y: float) -> Any:
        mu, rate = np.transpose(theta)
        inside = (abs(mu - 2) < 10) & (rate > 0)
        return np.where(inside, log_likelihood(theta, y) - np.log(20) - rate, -np.inf)[()]

    def prior_transform(u: Any) -> Any:
        u[0], u[1] = 20 * u[0] - 8, -np.log1p(-u[1])
        return u

    return log_likelihood, log_prob, prior_transform


log_likelihood, log_prob, prior_transform = densities()
FRAME = pd.DataFrame({"chain": np.repeat([1, 2], 1000), "μ": DRAWS[:, 0], "rate": DRAWS[:, 1]})


@pytest.mark.parametrize(
    "call",
    [
        pytest.param({"draws": DRAWS, "data": (1.5,), "bounds": BOUNDS}, id="array"),
        pytest.param({"draws": DRAWS.reshape(2, 1000, 2), "data": {"y": 1.5, "other": 1}}, id="chains-no-bounds"),
        pytest.param({"draws": FRAME, "data": (1.5,), "bounds": np.array([(-8, 12), (0, np.inf)])}, id="frame"),
        pytest.param({"draws": FRAME.iloc[:, ::-1], "data": (1.5,), "names": ["μ", "rate"]}, id="chosen-columns"),
        pytest.param({"draws": DRAWS, "model": lambda theta: (log_prob(theta, 1.5), "blob", 7.0)}, id="blobs"),
    ],
)
def test_a_plain_function(wb: ModuleType, call: dict[str, Any]) -> None:
    assert_near(wb.estimate(**{"model": log_prob, **call}, **QUICK), LOG_C)


@pytest.mark.parametrize("form", ["array", "frame", "dict"])
def test_weights_turn_other_draws_into_the_posterior(wb: ModuleType, form: str) -> None:
    mu = 2.3 + 1.3 * (DRAWS[:, 0] - 1.5)
    weights = np.exp(((mu - 2.3) ** 2 / 1.3**2 - (mu - 1.5) ** 2) / 2)
    columns = {"mu": mu, "rate": DRAWS[:, 1]}
    draws = {"array": np.c_[mu, DRAWS[:, 1]], "frame": pd.DataFrame(columns), "dict": columns}[form]
    result = wb.estimate(draws, log_prob, (1.5,), names=list(columns), bounds=BOUNDS, weights=weights, **QUICK)
    assert_near(result, LOG_C)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bounds": [(0, 1)]}, "there are 1 for 2 parameters"),
        ({"bounds": [0, 1]}, "not pairs"),
        ({"bounds": [(1, 1), None]}, r"bounds\[0\]"),
        ({"bounds": [(0, 1), None]}, "theta"),
        ({"draws": "draws.csv"}, "Give names or bounds"),
        ({"model": lambda theta, y: theta}, "^(?!.*temporary).*model: .*not one number"),
    ],
)
def test_a_plain_function_with_bad_input(wb: ModuleType, change: dict[str, Any], message: str) -> None:
    with pytest.raises(wb.InputError, match=message):
        wb.estimate(**({"draws": DRAWS, "model": log_prob, "data": (1.5,)} | change))


@pytest.mark.parametrize(
    ("function", "settings"),
    [
        pytest.param(lambda theta, y: (log_prob(theta, y), theta[0]), {"args": [1.5]}, id="blobs"),
        pytest.param(log_prob, {"kwargs": {"y": 1.5}, "vectorize": True}, id="vectorised"),
        pytest.param(lambda p: log_prob([p["mu"], p["rate"]], 1.5), {"parameter_names": ["mu", "rate"]}, id="named"),
    ],
)
def test_an_emcee_sampler_carries_its_density(wb: ModuleType, function: Any, settings: dict[str, Any]) -> None:
    import emcee

    sampler = emcee.EnsembleSampler(40, 2, function, **settings)
    with pytest.raises(wb.InputError, match="no step"):
        wb.estimate(sampler)
    sampler.run_mcmc(emcee.State(DRAWS[:40], random_state=np.random.RandomState(1).get_state()), 500)
    result = wb.estimate(sampler, burn_in=100, thin=4, max_evaluations=16000)
    assert_near(result, LOG_C)
    assert (result.chains, result.draws) == (40, 4000)
    assert "40 walkers" in wb.check(sampler.backend, log_prob, (1.5,), bounds=BOUNDS)


@pytest.fixture(scope="module")
def nested() -> Any:
    import dynesty

    sampler = dynesty.NestedSampler(log_likelihood, prior_transform, 2, 300, rstate=np.random.default_rng(1))
    sampler.run_nested(print_progress=False)
    return sampler


def test_dynesty(wb: ModuleType, nested: Any) -> None:
    assert_near(wb.estimate(nested, max_evaluations=20000), LOG_C, 0.01)
    assert_near(wb.estimate(nested.results, (log_likelihood, prior_transform), **QUICK), LOG_C)
    assert_near(wb.estimate(nested.results, log_likelihood, prior_transform, **QUICK), LOG_C)
    assert_near(wb.estimate(nested.results, log_prob, (1.5,), bounds=BOUNDS, **QUICK), LOG_C)


def test_a_likelihood_is_not_taken_for_the_posterior(wb: ModuleType, nested: Any) -> None:
    with pytest.raises(wb.InputError, match="likelihood alone"):
        wb.estimate(nested.results, log_likelihood, bounds=BOUNDS)


@pytest.mark.long
@pytest.mark.filterwarnings("ignore")
def test_bilby(wb: ModuleType, tmp_path: Path) -> None:
    import bilby

    function = log_likelihood

    class Likelihood(bilby.Likelihood):
        def log_likelihood(self, parameters: Any = None) -> Any:
            return function([parameters["mu"], parameters["rate"]], parameters["y"])

    priors = {"mu": bilby.prior.Uniform(-8, 12), "rate": bilby.prior.Exponential(1), "y": 1.5}
    bilby.core.utils.random.seed(1)
    settings = {"nlive": 400, "sample": "unif", "bound": "multi", "check_point": False, "print_progress": False}
    result = bilby.run_sampler(Likelihood(), priors, "dynesty", outdir=str(tmp_path), save=False, seed=1, **settings)
    assert_near(wb.estimate(result, Likelihood(), **QUICK), LOG_C)
    assert_near(wb.estimate(result, log_prob, (1.5,), **QUICK), LOG_C)
    with pytest.raises(wb.InputError, match="likelihood alone"):
        wb.estimate(result, log_likelihood)


def test_getdist(wb: ModuleType) -> None:
    import getdist

    chains = np.c_[DRAWS, DRAWS.sum(axis=1)].reshape(2, 1000, 3)
    counts = [np.random.default_rng(seed).integers(1, 4, 1000).astype(float) for seed in (1, 2)]
    samples = getdist.MCSamples(
        samples=list(chains), weights=counts, names=["mu", "rate", "sum*"], ranges={"rate": (0, None)}
    )
    result = wb.estimate(samples, log_prob, (1.5,), **QUICK)
    assert_near(result, LOG_C)
    assert (result.chains, result.dimension) == (2, 2)


def test_a_ratio(wb: ModuleType) -> None:
    """The other density is that of y[0] = 3.5, doubled."""
    other = {"other_draws": DRAWS + [2, 0], "other_model": lambda theta: log_prob(theta, 3.5) + np.log(2)}
    for via in ("separate", "direct"):
        result = wb.ratio(DRAWS[::-1], log_prob, data=(1.5,), bounds=BOUNDS, other_bounds=BOUNDS, via=via, **other)
        assert result.details["quantity"] == "log_ratio"
        assert_near(result, -math.log(2))


def test_a_sample_from_a_model_alone(wb: ModuleType) -> None:
    model = wb.Model(
        "real<lower=-8, upper=12> mu; real<lower=0> rate;",
        lambda p, data: log_prob(np.c_[p["mu"], p["rate"]], data["y"]),
        vectorized=True,
    )
    result = wb.sample(model, {"y": 1.5}, region=[(-5, 5), (-6, 4)], max_evaluations=200_000)
    assert_near(result, LOG_C, 0.05)
    assert np.average(result.samples["rate"], weights=result.samples["weight"]) == pytest.approx(2, abs=0.2)


def constrained_result(bilby: ModuleType, folder: Path) -> tuple[Any, Any]:
    """Two means, uniform on (0, 10) but for a - b > 7.7, and a sharp likelihood inside that corner."""

    class Peak(bilby.Likelihood):
        def log_likelihood(self, parameters: Any = None) -> Any:
            return stats.norm.logpdf([parameters["a"], parameters["b"]], [9.4, 0.6], 0.05).sum()

    priors = bilby.prior.PriorDict(
        {"a": bilby.prior.Uniform(0, 10), "b": bilby.prior.Uniform(0, 10), "gap": bilby.prior.Constraint(7.7, 10)},
        conversion_function=lambda p: p | {"gap": p["a"] - p["b"]},
    )
    draws = pd.DataFrame(np.random.default_rng(1).normal([9.4, 0.6], 0.05, (1000, 2)), columns=["a", "b"])
    return bilby.result.Result(
        "run", str(folder), search_parameter_keys=["a", "b"], priors=priors, posterior=draws
    ), Peak()


@pytest.mark.long
def test_bilby_constraints_are_normalised_or_refused(wb: ModuleType, tmp_path: Path) -> None:
    """The marginal likelihood is one over the corner's area."""
    import bilby

    result, likelihood = constrained_result(bilby, tmp_path)
    assert_near(wb.estimate(result, likelihood, max_evaluations=4000), -np.log(2.3**2 / 2))
    result.save_to_file(extension="json")
    with pytest.raises(wb.InputError, match="nothing computes 'gap'"):
        wb.estimate(bilby.read_in_result(outdir=str(tmp_path), label="run"), likelihood)


@pytest.mark.long
def test_bilby_may_record_likelihood_ratios_or_nothing(wb: ModuleType, tmp_path: Path) -> None:
    import bilby

    def likelihood_alone(theta: Any) -> Any:
        return stats.norm.logpdf(theta, [9.4, 0.6], 0.05).sum()

    result, _ = constrained_result(bilby, tmp_path)
    result.use_ratio, result.log_noise_evidence = True, -80.0
    result.posterior["log_likelihood"] = [likelihood_alone(theta) + 80 for theta in result.posterior.to_numpy()]
    with pytest.raises(wb.InputError, match="likelihood alone"):
        wb.estimate(result, likelihood_alone)
    result.posterior["log_likelihood"] = None
    assert_near(wb.estimate(result, lambda theta: likelihood_alone(theta) - 1, max_evaluations=4000), -1)
