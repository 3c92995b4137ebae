"""Every continuous distribution of PyMC, as a prior alone, gives log c = 0, a warning or a refusal by name."""

import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import pytest
from known import assert_near
from prior_cases import CASES, assert_marginal_likelihood_of_one, codes, cut_about_a_parameter
from pymc.distributions import transforms
from pymc.distributions.shape_utils import change_dist_size
from scipy import sparse, stats

pytestmark = pytest.mark.usefixtures("uncompiled")

PATH = np.eye(4, k=1, dtype=int) + np.eye(4, k=-1, dtype=int)
COVARIANCE = np.array([[2.0, 0.5], [0.5, 1.0]])
START, STARTS = {"init_dist": pm.Normal.dist()}, {"init_dist": pm.MvNormal.dist(np.zeros(2), COVARIANCE)}
PYMC_5 = pm.__version__.startswith("5.")


def drift(x: Any, rate: Any) -> Any:
    return -rate * x, 1.5


# Independent priors share a run. None has a parameter of 1, whose log would hide a missing term.
GROUPS: dict[str, dict[str, dict[str, Any]]] = {
    "real": {
        "AsymmetricLaplace": {"b": 2, "kappa": 1.5, "mu": 0},
        "ExGaussian": {"sigma": 2, "nu": 3},
        "Gumbel": {"mu": 1, "beta": 2},
        "Laplace": {"mu": 1, "b": 2},
        "Logistic": {"s": 2},
        "Moyal": {"sigma": 2},
        "Normal": {"sigma": 2},
        "SkewNormal": {"sigma": 2, "alpha": 2},
    },
    "heavy": {
        "Cauchy": {"alpha": 0, "beta": 2},
        "HalfCauchy": {"beta": 2},
        "HalfStudentT": {"nu": 4, "sigma": 2},
        "Pareto": {"alpha": 3, "m": 2},
        "SkewStudentT": {"a": 3, "b": 4, "sigma": 2},
        "StudentT": {"nu": 5, "sigma": 2},
    },
    "positive": {
        "ChiSquared": {"nu": 5},
        "Exponential": {"lam": 2},
        "Gamma": {"alpha": 3, "beta": 2},
        "HalfNormal": {"sigma": 2},
        "InverseGamma": {"alpha": 3, "beta": 2},
        "LogNormal": {"sigma": 0.5},
        "Rice": {"nu": 3, "sigma": 2},
        "Wald": {"mu": 2, "lam": 3},
        "Weibull": {"alpha": 3, "beta": 2},
    },
    "bounded": {
        "Beta": {"alpha": 2, "beta": 3},
        "Interpolated": {"x_points": np.array([0.0, 1, 4]), "pdf_points": np.array([1.0, 5, 2])},
        "Kumaraswamy": {"a": 2, "b": 3},
        "LogitNormal": {"sigma": 0.5},
        "Triangular": {"lower": 0, "upper": 3, "c": 1},
        "Truncated": {"dist": pm.Logistic.dist(0, 2), "lower": -1, "upper": 3},
        "TruncatedNormal": {"sigma": 2, "lower": 1},
        "Uniform": {"lower": -1, "upper": 3},
        "VonMises": {"mu": 1, "kappa": 3},
    },
    "vectors": {
        "Dirichlet": {"a": [2, 3, 4]},
        "MvNormal": {"mu": np.zeros(2), "cov": COVARIANCE},
        "MvStudentT": {"nu": 6, "mu": np.zeros(2), "scale": COVARIANCE},
        "StickBreakingWeights": {"alpha": 2, "K": 2},
        "ZeroSumNormal": {"sigma": 2, "shape": 3},
    },
    "structured": {
        "KroneckerNormal": {"mu": np.zeros(4), "covs": [COVARIANCE, 2 * COVARIANCE], "sigma": 0.5},
        "MatrixNormal": {"mu": np.zeros((2, 2)), "rowcov": COVARIANCE, "colcov": 2 * COVARIANCE},
        "Mixture": {"w": [0.3, 0.7], "comp_dists": [pm.Gamma.dist(3, 2), pm.Exponential.dist(2)]},
        "NormalMixture": {"w": [0.3, 0.7], "mu": [0, 2], "sigma": 2},
    },
    "walks": {
        "GaussianRandomWalk": {"sigma": 2, "steps": 1, **START},
        "MvGaussianRandomWalk": {"mu": np.zeros(2), "cov": COVARIANCE, "steps": 1, **STARTS},
        "MvStudentTRandomWalk": {"nu": 6, "mu": np.zeros(2), "scale": COVARIANCE, "steps": 1, **STARTS},
        "RandomWalk": {"innovation_dist": pm.Logistic.dist(0, 2), "steps": 1, **START},
    },
    "series": {
        "AR": {"rho": [0.5], "sigma": 2, "steps": 2, **START},
        "EulerMaruyama": {"dt": 0.5, "sde_fn": drift, "sde_pars": (0.5,), "steps": 2, **START},
        "GARCH11": {"omega": 2.0, "alpha_1": 0.2, "beta_1": 0.3, "initial_vol": 2.0, "steps": 2},
    },
    "matrices": {
        "LKJCholeskyCov": {"n": 3, "eta": 2.0, "sd_dist": pm.Gamma.dist(5, 4, shape=3), "compute_corr": False},
        "LKJCorr": {"n": 3, "eta": 3.0},
        "Wishart": {"nu": 6, "V": COVARIANCE},
    },
}
POINT_MASSES = {
    "Censored": {"dist": pm.Normal.dist(), "lower": 0, "upper": None},
    "DiracDelta": {"c": 1.0},
    "HurdleGamma": {"psi": 0.5, "alpha": 2, "beta": 2},
    "HurdleLogNormal": {"psi": 0.5, "mu": 0, "sigma": 2},
}
TESTED_BELOW = "CAR CustomDist Flat HalfFlat ICAR PolyaGamma Simulator WishartBartlett"
NOT_PRIORS = """Continuous DensityDist Distribution Lognormal OrderedLogistic OrderedMultinomial OrderedProbit
    SymbolicRandomVariable"""


def assert_normalised(wb: ModuleType, model: Any, draws: dict[str, Any] | None = None) -> None:
    """By default the draws are from PyMC's own generators."""
    if draws is None:
        values = pm.draw(model.free_RVs, 1000, random_seed=1, mode="FAST_COMPILE")
        draws = dict(
            zip((rv.name for rv in model.free_RVs), values if len(model.free_RVs) > 1 else [values], strict=True)
        )
    assert_near(wb.estimate(draws, model, max_evaluations=4000), 0, 0.04)


def test_no_distribution_is_left_out() -> None:
    tested = {name for group in (*GROUPS.values(), POINT_MASSES) for name in group}
    left = set(pm.distributions.__all__) - tested - {*TESTED_BELOW.split(), *NOT_PRIORS.split()}
    counts = {name for name in left if name.endswith(("Poisson", "Binomial"))}
    assert {name for name in left - counts if not issubclass(getattr(pm, name), pm.Discrete)} == set()


@pytest.mark.long
@pytest.mark.parametrize("group", GROUPS)
def test_a_prior_alone_has_no_constant(wb: ModuleType, group: str) -> None:
    with pm.Model() as model:
        for name, arguments in GROUPS[group].items():
            getattr(pm, name)(name, **arguments)
    many = {rv.name: change_dist_size(rv, 1000, expand=True) for rv in model.free_RVs}
    values = pm.draw(list(many.values()), random_seed=1, mode="FAST_COMPILE")
    assert_normalised(wb, model, dict(zip(many, values, strict=True)))


@pytest.mark.long
def test_wishart_bartlett(wb: ModuleType) -> None:
    with pm.Model() as model:
        pm.WishartBartlett("W", COVARIANCE, 6)
    assert_normalised(wb, model)


@pytest.mark.long
def test_polya_gamma(wb: ModuleType) -> None:
    with pm.Model() as model:
        pm.PolyaGamma("x", 2, 1.5)
    assert_normalised(wb, model)


@pytest.mark.long
def test_spatial_priors_get_the_constants_that_pymc_omits(wb: ModuleType) -> None:
    """The draws are normal, with the precision matrices that define the two."""
    with pm.Model() as model:
        pm.CAR("car", np.zeros(4), PATH, alpha=0.5, tau=2.0)
        pm.ICAR("icar", PATH, sigma=1.5, zero_sum_stdev=0.1)
    degrees, random = np.diag(PATH.sum(axis=0)), np.random.default_rng(1)
    precisions = {"car": 2 * (degrees - 0.5 * PATH), "icar": (degrees - PATH) / 1.5**2 + 1 / 0.4**2}
    draws = {name: random.multivariate_normal(np.zeros(4), np.linalg.inv(q), 1000) for name, q in precisions.items()}
    assert_normalised(wb, model, draws)


@pytest.mark.parametrize("matrix", [np.asarray, sparse.csr_matrix])
def test_an_observed_car_gets_them_too(worker: Callable[[str], ModuleType], matrix: Any) -> None:
    y = np.array([0.5, -1, 2, 0])
    with pm.Model() as model:
        pm.CAR("y", np.zeros(4), matrix(PATH), alpha=pm.Uniform("alpha", 0, 1), tau=2.0, observed=y)
    covariance = np.linalg.inv(2 * (np.diag(PATH.sum(axis=0)) - 0.3 * PATH))
    density = worker("pymc").host({}, model).log_density({"alpha": np.array([0.3])})
    assert density[0] == pytest.approx(stats.multivariate_normal(cov=covariance).logpdf(y))


@pytest.mark.long
def test_labelled_distributions(wb: ModuleType) -> None:
    import pymc.dims as pmd

    with pm.Model(coords={"k": ["x", "y", "z"], "j": [1, 2]}) as model:
        scale = pmd.Gamma("scale", 9, 9)
        pmd.Normal("a", 0, scale, dims="j")
        pmd.ZeroSumNormal("z", core_dims="k")
        pmd.Dirichlet("w", pmd.as_xtensor(np.array([2.0, 3, 4]), dims=("k",)), core_dims="k", dims=("k", "j"))
        if not PYMC_5:
            pmd.Uniform("u", 0, pmd.as_xtensor(np.array([2.0, 3]), dims=("j",)))
    assert_normalised(wb, model)


def transform(forward: Any, backward: Any) -> Any:
    class Own(pm.logprob.transforms.Transform):
        name = "own"

        def forward(self, value: Any, *_: Any) -> Any:
            return forward(value)

        def backward(self, value: Any, *_: Any) -> Any:
            return backward(value)

    return Own()


@pytest.mark.long
def test_custom_transforms_and_densities(wb: ModuleType) -> None:
    turn = np.array([[0.6, -0.8], [0.8, 0.6]])
    with pm.Model() as model:
        pm.StudentT("x", 3, transform=transform(pt.arcsinh, pt.sinh))
        pm.Uniform("r", -1, 1, default_transform=transform(pt.arctanh, pt.tanh))
        pm.Normal("v", shape=2, transform=transform(lambda x: x @ turn, lambda y: y @ turn.T))
        pm.Gamma("s", 3, 2, default_transform=None)
        pm.CustomDist(
            "e", logp=lambda x: -x, random=lambda rng, size: rng.exponential(size=size), transform=transforms.log
        )
    assert_normalised(wb, model)


def ordered(name: str = "x", **arguments: Any) -> Any:
    return pm.Normal(name, **({"shape": 3, "transform": transforms.ordered} | arguments))


MODELS: dict[str, Callable[[], Any]] = {
    "ordered": ordered,
    "ordered and made up for": lambda: (ordered(), pm.Potential("orders", pt.as_tensor(math.log(6)))),
    "ordered apart": lambda: ordered(mu=[0, 1], shape=2),
    "halved": lambda: pm.Cauchy("x", 0, pm.Gamma("s", 3, 3), transform=transforms.log),
    "cut": lambda: pm.Normal("x", 1, 2, transform=transforms.Interval(0, None)),
    "walled": lambda: pm.Potential("p", pt.switch(pm.Normal("x") > -0.5, 0, -np.inf)),
    "flat in a box": lambda: pm.Flat("x", shape=2, transform=transforms.Interval(1, 4)),
    "flat with a density": lambda: pm.Potential("prior", pm.logp(pm.Normal.dist(), pm.Flat("x"))),
    "groups": lambda: pm.Gamma("x", pm.LogNormal("s", 1, 0.5), 2, shape=8),
}


@pytest.mark.parametrize(
    "case", [case if case == "ordered" else pytest.param(case, marks=pytest.mark.long) for case in CASES]
)
def test_the_prior_is_integrated(wb: ModuleType, case: str) -> None:
    with pm.Model() as model:
        MODELS[case]()
    assert_marginal_likelihood_of_one(wb, case, model)


@pytest.mark.long
def test_an_improper_prior_is_named(wb: ModuleType) -> None:
    with pm.Model() as model:
        pm.Normal("y", pm.Flat("x"), observed=0.0)
    draws = {"x": np.random.default_rng(0).normal(size=1000)}
    assert codes(wb, draws, model, r'prior of x is improper.*pm\.Normal\("x"') == ["improper-prior"]


@pytest.mark.long
def test_a_cut_that_no_constant_mends_is_named(wb: ModuleType) -> None:
    with pm.Model() as model:
        pm.Normal("x", pm.Normal("m", 1), transform=transforms.log)
    assert codes(wb, cut_about_a_parameter(), model, "prior of x does not") == ["unnormalised-prior"]


# A Potential beside x ~ normal(0, 1) and an observation, with its part of the log prior at x = 2. None is for a doubt.
POTENTIALS: dict[str, tuple[Callable[[Any], Any], float | None]] = {
    "of data": (lambda x: -((np.array([1.0, 3.0]) - x) ** 2), 0),
    "a constant": (lambda x: pt.as_tensor(3.0), 0),
    "soft": (lambda x: -x, None),
    "soft prior": (lambda x: -x, -2),
    "censored likelihood": (lambda x: -x, 0),
}


@pytest.mark.parametrize("name", POTENTIALS)
def test_a_potential_goes_with_the_prior_or_the_likelihood(worker: Callable[[str], ModuleType], name: str) -> None:
    term, part = POTENTIALS[name]
    with pm.Model() as model:
        x = pm.Normal("x")
        pm.Normal("y", x, observed=0.5)
        pm.Potential(name, term(x))
    hosted = worker("pymc").host({}, model)
    if part is None:
        assert hosted.log_prior is None
        assert f"'{name}'" in hosted.unread_prior
    else:
        assert hosted.log_prior({"x": np.array([2.0])})[0] == pytest.approx(stats.norm.logpdf(2) + part)


def test_an_icar_whose_scale_pymc_leaves_out_is_named(worker: Callable[[str], ModuleType]) -> None:
    with pm.Model() as model:
        pm.ICAR("x", PATH, sigma=pm.Gamma("s", 3, 3))
    assert [fault.parameter for fault in worker("pymc").host({}, model).prior_faults] == ["x"]


REFUSED = {
    **{name: (lambda name=name: getattr(pm, name)("x", **POINT_MASSES[name]), "point mass") for name in POINT_MASSES},
    "Simulator": (
        lambda: pm.Simulator("x", lambda rng, m, size: rng.normal(m, 1, size), pm.Normal("m"), observed=np.ones(2)),
        "simulated",
    ),
    "minibatch": (lambda: pm.Normal("x", pm.Normal("m"), observed=np.ones(2), total_size=10), "minibatch"),
    "folded": (lambda: pm.Normal("x", transform=transform(pt.sqrt, pt.square)), "cannot be translated"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_has_no_density_is_refused_by_name(worker: Callable[[str], ModuleType], case: str) -> None:
    build, cause = REFUSED[case]
    with pm.Model() as model:
        build()
    with pytest.raises(worker("host").RefusalError, match=f"'x'.*{cause}"):
        worker("pymc").host({}, model)
