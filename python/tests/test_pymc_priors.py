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


def flat_between(lower: Any, upper: Any) -> Any:
    return pm.Flat("x", shape=2, transform=transforms.Interval(lower, upper))


LOG_6 = math.log(6)
# The log of each prior's integral, from a closed form: infinity if it is improper, and NaN if it is not a known number.
FAULTS: dict[str, tuple[Callable[[], Any], float | None]] = {
    "flat": (lambda: pm.Flat("x"), math.inf),
    "half-flat": (lambda: pm.HalfFlat("x"), math.inf),
    "flat in a box": (lambda: flat_between(1, 4), 2 * math.log(3)),
    "flat start": (lambda: pm.GaussianRandomWalk("x", init_dist=pm.Flat.dist(), steps=2), math.inf),
    "ordered": (ordered, -LOG_6),
    "ordered rows": (lambda: ordered(shape=(2, 3), sigma=pm.Gamma("s", 3, 3)), -2 * LOG_6),
    "descending": (lambda: ordered(transform=transforms.Ordered(ascending=False)), -LOG_6),
    "ordered apart": (lambda: ordered(mu=[0, 1], shape=2), stats.norm.logcdf(1 / math.sqrt(2))),
    "ordered about a parameter": (lambda: ordered(mu=pm.Normal("m", shape=3)), math.nan),
    "ordered and positive": (lambda: ordered(transform=transforms.Ordered(positive=True)), -math.log(48)),
    "ordered gammas": (lambda: pm.Gamma("x", 2, 2, shape=3, transform=transforms.ordered), -LOG_6),
    "ordered and made up for": (lambda: (ordered(), pm.Potential("orders", pt.as_tensor(LOG_6))), None),
    "halved": (lambda: pm.Cauchy("x", 0, pm.Gamma("s", 3, 3), transform=transforms.log), -math.log(2)),
    "cut": (lambda: pm.Normal("x", 1, 2, transform=transforms.Interval(0, None)), stats.norm.logcdf(0.5)),
    "cut by a custom transform": (lambda: pm.Normal("x", transform=transform(pt.log, pt.exp)), -math.log(2)),
    "cut far out": (lambda: pm.Normal("x", 20, transform=transforms.log), None),
    "cut with no cdf": (lambda: pm.MvNormal("x", np.zeros(2), COVARIANCE, transform=transforms.log), math.nan),
    "cut by a potential": (lambda: pm.Potential("p", pt.switch(pm.Normal("x") > 0, 0, -np.inf)), math.nan),
    "on a simplex": (lambda: pm.Normal("x", shape=3, transform=transforms.simplex), math.nan),
    "normal deviations": (lambda: pm.LKJCholeskyCov("x", 2.0, 2, pm.Normal.dist(shape=2)), -math.log(4)),
    "scaled icar": (lambda: pm.ICAR("x", PATH, sigma=pm.Gamma("s", 3, 3)), math.nan),
    "icar with islands": (lambda: pm.ICAR("x", np.kron(np.eye(2, dtype=int), PATH)), math.inf),
    "bounded by a parameter": (lambda: pm.Uniform("x", 0, 2 * pm.Gamma("s", 3, 3)), None),
    "truncated": (lambda: pm.Truncated("x", pm.Normal.dist(), lower=0), None),
    "imputed": (lambda: pm.Gamma("x", 2, 2, observed=np.array([1.0, np.nan])), None),
}


@pytest.mark.parametrize("case", FAULTS)
def test_a_prior_that_does_not_integrate_to_one_is_named(worker: Callable[[str], ModuleType], case: str) -> None:
    build, log_mass = FAULTS[case]
    with pm.Model() as model:
        build()
    found = [(fault.parameter, fault.log_mass) for fault in worker("pymc").host({}, model).prior_faults]
    assert found == ([] if log_mass is None else [("x", pytest.approx(log_mass, abs=1e-5, nan_ok=True))])


def test_the_warning_gives_the_missing_constant(wb: ModuleType) -> None:
    with pm.Model() as model:
        ordered("cuts")
    draws = {"cuts": np.sort(np.random.default_rng(0).normal(size=(600, 3)))}
    with pytest.warns(wb.VerdictWarning, match=r"prior of cuts does not integrate to 1.* add 1\.791759 "):
        assert_near(wb.estimate(draws, model, max_evaluations=4000), -LOG_6, codes=("unnormalised-prior",))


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
