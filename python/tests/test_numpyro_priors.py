"""Every continuous distribution of NumPyro, as a prior alone, gives log c = 0, a warning or a refusal by name."""

import math
import sys
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import cloudpickle
import jax
import jax.numpy as jnp
import numpy as np
import numpyro
import numpyro.distributions as dist
import pytest
from known import assert_near
from numpyro import sample
from numpyro.distributions import constraints, transforms
from prior_cases import CASES, assert_marginal_likelihood_of_one, codes, cut_about_a_parameter
from scipy import stats

PATH = np.eye(3, k=1) + np.eye(3, k=-1)
COVARIANCE = np.array([[2.0, 0.5], [0.5, 1.0]])
FACTOR, PAIR, SHARES = np.linalg.cholesky(COVARIANCE), np.array([2.0, 3.0]), np.array([0.3, 0.7])
CORRELATION = np.array([[1.0, 0.5], [0.5, 1.0]])

# Independent priors share a run. None has a parameter of 1, whose log would hide a missing term.
GROUPS: dict[str, Callable[[], list[Any]]] = {
    "real": lambda: [
        dist.AsymmetricLaplace(0, 2, 1.5),
        dist.AsymmetricLaplaceQuantile(0, 2, 0.3),
        dist.Gumbel(0, 2),
        dist.Laplace(0, 2),
        dist.Logistic(0, 2),
        dist.Normal(0, 2),
        dist.SoftLaplace(0, 2),
        dist.StudentT(5, 0, 2),
    ],
    "heavy": lambda: [
        dist.Cauchy(0, 2),
        dist.Dagum(2, 3, 2),
        dist.HalfCauchy(2),
        dist.Levy(0.5, 2),
        dist.LowerTruncatedPowerLaw(-3.0, 2.0),
        dist.Pareto(2, 3),
    ],
    "positive": lambda: [
        dist.Chi2(5),
        dist.Exponential(2),
        dist.FoldedDistribution(dist.Normal(1, 2)),
        dist.Gamma(3, 2),
        dist.Gompertz(2, 3),
        dist.HalfNormal(2),
        dist.InverseGamma(3, 2),
        dist.LogNormal(0, 0.5),
        dist.Weibull(2, 3),
    ],
    "bounded": lambda: [
        dist.Beta(2, 3),
        dist.BetaProportion(0.3, 5),
        dist.DoublyTruncatedPowerLaw(-2.0, 2.0, 5.0),
        dist.Kumaraswamy(2, 3),
        dist.LogUniform(2, 5),
        dist.RelaxedBernoulliLogits(2, 0.5),
        dist.TruncatedPolyaGamma(),
        dist.Uniform(-1, 3),
    ],
    "truncated": lambda: [
        dist.LeftTruncatedDistribution(dist.Normal(0, 2), 1.0),
        dist.RightTruncatedDistribution(dist.Logistic(0, 2), 1.0),
        dist.TwoSidedTruncatedDistribution(dist.Cauchy(0, 2), -1.0, 3.0),
        dist.LeftTruncatedGamma(dist.Gamma(3, 2), 0.5),
        dist.RightTruncatedGamma(dist.Gamma(3, 2), 2.0),
        dist.TwoSidedTruncatedGamma(dist.Gamma(3, 2), 0.5, 2.0),
    ],
    "directions": lambda: [
        dist.SineBivariateVonMises(0.5, 0.5, 4.0, 5.0, 1.5),
        dist.SineSkewed(dist.VonMises(np.zeros(1), 3.0).to_event(1), np.array([0.5])),
        dist.VonMises(1, 3),
    ],
    "vectors": lambda: [
        dist.CAR(np.zeros(3), 0.5, 2.0, PATH),
        dist.CirculantNormal(np.zeros(3), np.array([2.0, 0.5, 0.5])),
        dist.LowRankMultivariateNormal(np.zeros(2), FACTOR[:, :1], PAIR),
        dist.MatrixNormal(np.zeros((2, 2)), FACTOR, 2 * FACTOR),
        dist.MultivariateNormal(np.zeros(2), COVARIANCE),
        dist.ZeroSumNormal(2.0, (3,)),
    ],
    "joined": lambda: [
        dist.Dirichlet(np.array([2.0, 3, 4])),
        dist.GaussianCopula(dist.Normal(0, PAIR), CORRELATION),
        dist.GaussianCopulaBeta(PAIR, PAIR, CORRELATION),
        dist.MixtureGeneral(dist.Categorical(SHARES), [dist.Normal(0, 2), dist.Logistic(1, 2)]),
        dist.MixtureSameFamily(dist.Categorical(SHARES), dist.Normal(PAIR, 2)),
        dist.MultivariateStudentT(6, np.zeros(2), FACTOR),
    ],
    "series": lambda: [
        dist.EulerMaruyama(np.array([0, 0.5, 2]), lambda x, t: (-x / 2, 1.5), dist.Normal(0, 2)),
        dist.GaussianRandomWalk(2.0, 2),
        dist.GaussianStateSpace(2, CORRELATION / 2, COVARIANCE),
        dist.TransformedDistribution(dist.Normal(0, 2).expand([2]), transforms.OrderedTransform()),
    ],
    "covariances": lambda: [
        dist.InverseWishart(7.0, COVARIANCE),
        dist.InverseWishartCholesky(7.0, COVARIANCE),
        dist.Wishart(6.0, COVARIANCE),
        dist.WishartCholesky(6.0, COVARIANCE),
    ],
    "correlations": lambda: [dist.LKJ(3, 2.0), dist.LKJCholesky(3, 2.0)],
}
POINT_MASSES: dict[str, Callable[[], Any]] = {
    "Delta": lambda: dist.Delta(1.0),
    "HurdleGamma": lambda: dist.HurdleGamma(0.5, 2.0, 2.0),
    "HurdleLogNormal": lambda: dist.HurdleLogNormal(0.5, 0.0, 2.0),
    "HurdleLogits": lambda: dist.HurdleLogits(dist.Gamma(2, 2), 0.5),
    "HurdleProbs": lambda: dist.HurdleProbs(dist.Gamma(2, 2), 0.5),
    "IntervalCensoredDistribution": lambda: dist.IntervalCensoredDistribution(dist.Normal(), True, False),
    "LeftCensoredDistribution": lambda: dist.LeftCensoredDistribution(dist.Normal(), True),
    "RightCensoredDistribution": lambda: dist.RightCensoredDistribution(dist.Normal(), True),
}
WRAPPERS = "Distribution ExpandedDistribution ImproperUniform Independent MaskedDistribution Unit"
COUNTS = (
    "Bernoulli",
    "Binomial",
    "Categorical",
    "Discrete",
    "Geometric",
    "Multinomial",
    "OrderedLog",
    "Poisson",
    "ZeroInfl",
)


@pytest.mark.long
def test_no_distribution_is_left_out() -> None:
    tested = {type(prior).__name__ for group in GROUPS.values() for prior in group()}
    classes = {name for name in dist.__all__ if isinstance(getattr(dist, name), type)}
    left = classes - tested - POINT_MASSES.keys() - {"ProjectedNormal", *WRAPPERS.split()}
    assert {name for name in left if not any(word in name for word in COUNTS)} == set()


def drawn(prior: Any, key: Any) -> Any:
    if isinstance(prior, dist.GaussianCopulaBeta):
        # Its own generator needs TensorFlow Probability.
        return stats.beta(PAIR, PAIR).ppf(stats.norm.cdf(prior.base_dist.sample(key, (1000,))))
    return prior.sample(key, (1000,))


@pytest.mark.long
@pytest.mark.parametrize("group", GROUPS)
def test_a_prior_alone_has_no_constant(wb: ModuleType, group: str) -> None:
    """The draws are from NumPyro's own generators."""
    numpyro.enable_x64()
    priors = GROUPS[group]()
    draws = {type(prior).__name__: drawn(prior, jax.random.PRNGKey(i)) for i, prior in enumerate(priors)}

    def model() -> None:
        for prior in priors:
            numpyro.sample(type(prior).__name__, prior)

    assert_near(wb.estimate(draws, model, max_evaluations=10000), 0, 0.03)


class PositiveNormal(dist.Normal):
    support = constraints.positive


def flat(support: Any, shape: tuple[int, ...] = ()) -> Any:
    return sample("x", dist.ImproperUniform(support, (), shape))


def ordered() -> Any:
    return sample("prior", dist.Normal(), obs=flat(constraints.ordered_vector, (3,)))


MODELS: dict[str, Callable[[], Any]] = {
    "ordered": ordered,
    "ordered and made up for": lambda: (ordered(), numpyro.factor("orders", math.log(6))),
    "ordered apart": lambda: sample(
        "prior", dist.Normal(np.array([0.0, 1])), obs=flat(constraints.ordered_vector, (2,))
    ),
    "halved": lambda: sample("prior", dist.Cauchy(0, sample("s", dist.Gamma(3, 3))), obs=flat(constraints.positive)),
    "cut": lambda: sample("x", PositiveNormal(1, 2)),
    "walled": lambda: numpyro.factor("f", jnp.where(sample("x", dist.Normal()) > -0.5, 0, -jnp.inf)),
    "flat in a box": lambda: flat(constraints.interval(1, 4), (2,)),
    "flat with a density": lambda: sample("density", dist.Normal(), obs=flat(constraints.real)),
    "groups": lambda: sample("x", dist.Gamma(sample("s", dist.LogNormal(1, 0.5)), 2).expand([8])),
}


@pytest.fixture
def by_value() -> Iterator[None]:
    """Workers cannot import this file."""
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    yield
    cloudpickle.unregister_pickle_by_value(sys.modules[__name__])


@pytest.mark.usefixtures("by_value")
@pytest.mark.parametrize(
    "case", [case if case == "cut" else pytest.param(case, marks=pytest.mark.long) for case in CASES]
)
def test_the_prior_is_integrated(wb: ModuleType, case: str) -> None:
    assert_marginal_likelihood_of_one(wb, case, MODELS[case])


@pytest.mark.long
@pytest.mark.usefixtures("by_value")
def test_an_improper_prior_and_a_cut_that_no_constant_mends_are_named(wb: ModuleType) -> None:
    def masked() -> None:
        sample("y", dist.Normal(sample("x", dist.Normal().mask(False))), obs=0.0)

    def narrowed() -> None:
        sample("x", PositiveNormal(sample("m", dist.Normal(1))))

    draws = {"x": np.random.default_rng(0).normal(size=1000)}
    assert codes(wb, draws, masked, r'prior of x is improper.*numpyro\.sample\("x"') == ["improper-prior"]
    assert codes(wb, cut_about_a_parameter(), narrowed, "prior of x does not") == ["unnormalised-prior"]


# A term beside x ~ normal(0, 1) and an observation, with its part of the log prior at x = 2. None is for a doubt.
TERMS: dict[str, tuple[Callable[[Any], Any], float | None]] = {
    "a factor of data": (lambda x: numpyro.factor("f", -((PAIR - x) ** 2)), 0),
    "observed residuals": (lambda x: sample("f", dist.Normal(), obs=PAIR - x), 0),
    "a constant": (lambda x: numpyro.factor("f", 3.0), 0),
    "soft": (lambda x: numpyro.factor("f", -x), None),
    "named": (lambda x: numpyro.factor("soft prior", -x), -2),
}


@pytest.mark.parametrize("case", TERMS)
def test_an_added_term_goes_with_the_prior_or_the_likelihood(worker: Callable[[str], ModuleType], case: str) -> None:
    term, part = TERMS[case]

    def model() -> None:
        x = sample("x", dist.Normal())
        sample("y", dist.Normal(x), obs=0.5)
        term(x)

    hosted = worker("numpyro").host(model)
    if part is None:
        assert hosted.log_prior is None
        assert "'f'" in hosted.unread_prior
    else:
        assert hosted.log_prior({"x": np.array([2.0])})[0] == pytest.approx(stats.norm.logpdf(2) + part)


@pytest.mark.parametrize("case", POINT_MASSES)
def test_a_point_mass_is_refused_by_name(worker: Callable[[str], ModuleType], case: str) -> None:
    with pytest.raises(worker("host").RefusalError, match="'x' has a point mass"):
        worker("numpyro").host(lambda: sample("x", POINT_MASSES[case]()))


@pytest.mark.long
def test_a_direction_that_numpyro_cannot_sample_is_refused_by_name(wb: ModuleType) -> None:
    prior = dist.ProjectedNormal(np.array([2.0, 1, 3]))

    def model() -> None:
        numpyro.sample("heading", prior)

    with pytest.raises(wb.InputError, match="'heading'.*reparam"):
        wb.estimate({"heading": drawn(prior, jax.random.PRNGKey(0))}, model)
