"""Fits of PyMC, Bambi and NumPyro. This runs on the pinned versions and on the newest."""

import math
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import pytest
from known import QUICK, assert_near
from scipy import integrate, stats

SAMPLING = {"draws": 500, "tune": 300, "chains": 2, "cores": 1, "random_seed": 1, "progressbar": False}


@pytest.mark.long
def test_pymc_with_a_greek_name(wb: ModuleType) -> None:
    import arviz as az
    import pymc as pm

    y = np.array([1.2, 0.4, 2.1, 1.7, 0.9])
    with pm.Model() as model:
        pm.Normal("y", pm.Normal("μ", 0, 0.5), 1, observed=y)
        fit = pm.sample(**SAMPLING)
    truth = stats.multivariate_normal(0 * y, 0.25 + np.eye(5)).logpdf(y)
    assert_near(wb.estimate(fit, model, **QUICK), truth)
    assert_near(wb.estimate(az.extract(fit), model, **QUICK), truth)


@pytest.mark.long
def test_bambi_with_its_default_fit(wb: ModuleType) -> None:
    """Given the two scales the data are normal, and those are integrated by quadrature."""
    import bambi as bmb

    random = np.random.default_rng(2)
    x, group = random.normal(5, 1, 30), np.arange(30) % 5
    y = 1 + 0.5 * x + random.normal(size=5)[group] + random.normal(size=30)
    priors = {
        "Intercept": bmb.Prior("Normal", mu=0, sigma=5),
        "x": bmb.Prior("Normal", mu=0, sigma=2),
        "1|g": bmb.Prior("Normal", mu=0, sigma=bmb.Prior("Gamma", alpha=8, beta=8)),
        "sigma": bmb.Prior("HalfNormal", sigma=2),
    }
    model = bmb.Model("y ~ x + (1|g)", pd.DataFrame({"x": x, "y": y, "g": group}), priors=priors)
    fit = model.fit(**SAMPLING)

    common, same = 25 + 4 * np.outer(x - x.mean(), x - x.mean()), group[:, None] == group
    taus, sigmas = np.linspace(0.05, 3.5, 41), np.linspace(0.4, 3, 41)
    joint = [
        [stats.multivariate_normal(0 * y, common + t**2 * same + s**2 * np.eye(30)).pdf(y) for s in sigmas]
        for t in taus
    ] * np.outer(stats.gamma(8, scale=1 / 8).pdf(taus), stats.halfnorm(scale=2).pdf(sigmas))
    truth = math.log(integrate.trapezoid(integrate.trapezoid(joint, sigmas), taus))
    assert_near(wb.estimate(fit, model, **QUICK), truth, 0.05)
    assert_near(wb.estimate(fit, model.backend.model, **QUICK), truth, 0.05)

    # The intercept that Bambi shows is the sampled one less a multiple of the slope, so its prior is symmetric.
    [row] = wb.hypotheses(fit, model, "Intercept > 0", target_error=0.03)
    share = float((fit.posterior["Intercept"] > 0).mean())
    assert row.log_bayes_factor == pytest.approx(math.log(2 * share), abs=0.15)


@pytest.mark.long
@pytest.mark.usefixtures("uncompiled")
@pytest.mark.parametrize(
    ("formula", "family"),
    [
        (["y ~ x * k + (x|g) + (0 + k|g)", "sigma ~ x"], "gaussian"),
        (["k ~ x + g + (1|g)"], "categorical"),
        (["y ~ poly(x, 2) + hsgp(x, m=3, c=2)"], "t"),
    ],
)
def test_bambi_draws_have_the_density_that_its_sampler_recorded(
    wb: ModuleType, formula: list[str], family: str
) -> None:
    import bambi as bmb

    random = np.random.default_rng(2)
    table = {"x": random.normal(5, 1, 36), "y": random.normal(size=36), "k": list("abc") * 12, "g": list("pqrs") * 9}
    model = bmb.Model(bmb.Formula(*formula), pd.DataFrame(table), family=family)
    fit = model.fit(**SAMPLING | {"draws": 60, "tune": 30}, max_treedepth=2, compute_convergence_checks=False)
    offsets = [float(line.split()[-1]) for line in wb.check(fit, model).splitlines() if ", draw " in line]
    assert offsets and offsets == pytest.approx([0] * len(offsets), abs=1e-3)


Y = np.array([1.0, 2.0, 0.5])
NORMAL_LOG_C = stats.multivariate_normal(0 * Y, 1 + np.eye(3)).logpdf(Y)
NORMAL_DRAWS = {"mu": np.random.default_rng(1).normal(Y.sum() / 4, 0.5, 1000)}


def test_numpyro_gets_its_data_as_they_are(wb: ModuleType) -> None:
    import jax.numpy as jnp
    import numpyro
    import numpyro.distributions as dist

    def model(y: Any, kept: Any, groups: Any, absent: Any) -> None:
        assert absent is None
        with numpyro.plate("data", int(groups.max())):
            observed = y.at[0].set(1.0)[kept]
        numpyro.sample("y", dist.Normal(numpyro.sample("mu", dist.Normal()), 1), obs=observed)

    data = {"y": jnp.array([7, 2, 9, 0.5]), "kept": np.array([1, 1, 0, 1], bool), "groups": [1, 3], "absent": None}
    assert_near(wb.estimate(NORMAL_DRAWS, model, data, **QUICK), NORMAL_LOG_C)


def test_a_numpyro_file_may_expect_jax_arrays(wb: ModuleType, tmp_path: Path) -> None:
    (tmp_path / "model.py").write_text(
        "import jax.numpy as jnp, numpyro, numpyro.distributions as dist\n"
        "from numpyro.contrib.control_flow import scan\n"
        "def model(y):\n"
        "    mu = numpyro.sample('mu', dist.Normal())\n"
        "    scan(lambda _, t: (None, numpyro.sample('y', dist.Normal(mu), obs=y[t])), None, jnp.arange(3))\n"
    )
    assert_near(wb.estimate(NORMAL_DRAWS, tmp_path / "model.py", {"y": Y}, **QUICK), NORMAL_LOG_C)


def test_a_numpyro_sampler_carries_its_model(wb: ModuleType) -> None:
    import jax
    import numpyro
    import numpyro.distributions as dist

    def model(scale: float, y: Any = None) -> None:
        numpyro.sample("y", dist.Normal(numpyro.sample("mu", dist.Normal(0, scale))), obs=y)

    mcmc = numpyro.infer.MCMC(numpyro.infer.NUTS(model), num_warmup=200, num_samples=1000, progress_bar=False)
    mcmc.run(jax.random.PRNGKey(1), 1.0, y=Y)
    assert_near(wb.estimate(mcmc, **QUICK), NORMAL_LOG_C)
    assert_near(wb.estimate(mcmc, model, **QUICK), NORMAL_LOG_C)
    assert_near(wb.estimate(mcmc.get_samples(), model, (1.0, Y), **QUICK), NORMAL_LOG_C)


@pytest.mark.long
def test_a_flat_prior_is_named_in_every_command(wb: ModuleType) -> None:
    import pymc as pm

    with pm.Model() as model:
        pm.Normal("y", pm.Flat("mu"), 1, observed=[1.0, 2.0])
    draws = {"mu": np.random.default_rng(0).normal(1.5, 0.5**0.5, 600)}
    with pytest.warns(wb.VerdictWarning, match="The prior of mu is improper"):
        results = [
            wb.estimate(draws, model, **QUICK),
            wb.ratio(
                draws, model, NORMAL_DRAWS, lambda mu: -2 * (mu[0] - 0.875) ** 2, other_names=["mu"], via="direct"
            ),
            wb.sample(model, max_evaluations=200_000),
        ]
    assert all("improper-prior" in [warning.code for warning in result.warnings] for result in results)
    assert "[improper-prior]" in wb.check(draws, model)


def test_numpyro_labels_are_summed_out(wb: ModuleType) -> None:
    import numpyro
    import numpyro.distributions as dist

    def model(y: Any) -> None:
        wide = numpyro.sample("wide", dist.Bernoulli(0.5))
        mu = numpyro.sample("mu", dist.Normal(0, 1 + 2 * wide))
        with numpyro.plate("rows", len(y)):
            numpyro.sample("y", dist.Normal(mu * numpyro.sample("c", dist.Bernoulli(0.4)), 1), obs=y)

    y = np.random.default_rng(1).normal(np.repeat([0, 3], [15, 10]))
    grid, step = np.linspace(0, 6, 6001, retstep=True)
    normal = stats.norm.pdf
    density = (
        (0.6 * normal(y) + 0.4 * normal(y, grid[:, None])).prod(1) * (normal(grid) + normal(grid, 0, 3)) / 2 * step
    )
    draws = {
        "mu": np.interp(np.random.default_rng(2).random(2000), np.cumsum(density) / density.sum(), grid + step / 2)
    }
    result = wb.estimate(draws, model, {"y": y}, **QUICK)
    assert_near(result, math.log(density.sum()))
    assert abs(result.log_prior_mass) < 1e-3

    def counted() -> None:
        numpyro.sample("y", dist.Normal(numpyro.sample("mu", dist.Normal()), 1 + numpyro.sample("n", dist.Poisson(1))))

    with pytest.raises(wb.InputError, match="'n' is discrete"):
        wb.estimate(draws, counted, ())
