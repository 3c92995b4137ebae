"""`evidence` and `tension` on what Python holds. The likelihoods are normal, so each value has a closed form."""

from types import ModuleType
from typing import Any

import arviz
import emcee
import numpy as np
import pandas as pd
import pytest
from scipy import stats

X = np.abs(np.random.default_rng(1).normal(size=(4, 400, 2)))
LOG_Q = -np.sum(X**2, axis=-1) / 2
TRUTH = np.log(np.pi / 2)


def assert_near(result: Any, truth: float) -> None:
    assert abs(result.estimate - truth) < 4 * result.standard_error < 0.05


def test_arrays_frames_and_dicts_give_the_constant(wb: ModuleType) -> None:
    bounded = wb.evidence(X, LOG_Q, bounds=[(0, None)] * 2)
    assert_near(bounded, TRUTH)
    assert (bounded.verdict, bounded.chains, bounded.evaluations) == ("ok", 4, 0)
    frame = pd.DataFrame(X.reshape(-1, 2), columns=["a", "b"])
    assert_near(wb.evidence(frame, LOG_Q.ravel(), weights=np.ones(len(frame))), TRUTH)
    named = wb.evidence({"x": X, "mine": LOG_Q}, "mine", parameters="vector<lower=0>[2] x;")
    assert named.estimate == pytest.approx(bounded.estimate, abs=1e-9)
    with pytest.raises(wb.InputError, match="one value for each"):
        wb.evidence(X, LOG_Q.ravel())


def test_emcees_density_is_trusted_only_when_it_is_named(wb: ModuleType) -> None:
    np.random.seed(1)
    sampler = emcee.EnsembleSampler(20, 2, lambda x: -np.sum(x**2, axis=-1) / 2, vectorize=True)
    sampler.run_mcmc(np.random.normal(size=(20, 2)), 600)
    with pytest.warns(wb.VerdictWarning, match="cannot vouch"):
        assert_near(wb.evidence(sampler), np.log(2 * np.pi))
    assert wb.evidence(sampler, "log_prob").verdict == "ok"


def test_pymcs_lp_holds_every_constant_and_a_jacobian(wb: ModuleType) -> None:
    """The value of lp is PyMC's own, for a half normal."""
    import pymc

    with pymc.Model() as model:
        pymc.HalfNormal("s", 1)
    log_density = model.compile_logp(mode="FAST_COMPILE")
    lp = np.vectorize(lambda s: log_density({"s_log__": np.log(s)}))(X[..., 0])
    idata = arviz.from_dict({"s": X[..., 0]}, sample_stats={"lp": lp})
    idata.posterior.attrs["inference_library"] = "pymc"
    declared = wb.evidence(idata, parameters="real<lower=0> s;")
    assert_near(declared, 0)
    assert declared.verdict == "ok"
    with pytest.warns(wb.VerdictWarning, match="Jacobian"):
        assert wb.evidence(idata).verdict == "unreliable"


def test_tension_between_two_normal_data_sets(wb: ModuleType) -> None:
    random = np.random.default_rng(2)

    def run(*centres: float) -> Any:
        x = random.normal(np.mean(centres), len(centres) ** -0.5, 4000)
        log_likelihood = sum(stats.norm.logpdf(centre, x) for centre in centres)
        return wb.evidence(x, log_likelihood - np.log(40), log_likelihood=log_likelihood)

    found = wb.tension(run(0, 3), run(0), run(3))
    truths = {
        "log_evidence_ratio": np.log(40) + stats.norm.logpdf(3, 0, np.sqrt(2)),
        "log_suspiciousness": 0.5 - 9 / 4,
        "dimensionality": 1,
        "p_value": 2 * stats.norm.sf(3 / np.sqrt(2)),
        "sigma": 3 / np.sqrt(2),
    }
    for name, truth in truths.items():
        assert abs(getattr(found, name).estimate - truth) < 4 * getattr(found, name).standard_error, name
