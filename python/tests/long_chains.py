"""`evidence` on the files of real samplers, and `tension` beside anesthetic. scripts/test-long-chains runs it."""

import logging
from pathlib import Path
from types import ModuleType
from typing import Any

import anesthetic
import bilby
import numpy as np
import pytest
from anesthetic.tension import tension_stats
from cobaya.run import run
from getdist import loadMCSamples
from scipy import stats

# A half of a normal likelihood under a uniform prior, one under a wide uniform prior, and one under a normal prior.
EVIDENCE = np.log(0.5 / 20 / 40) + stats.norm.logpdf(0, 0, np.sqrt(5))


def cobaya(folder: Path, temperature: float = 1, centres: tuple[float, ...] = (0,)) -> Path:
    def likelihood(a: float, b: float, c: float) -> Any:
        return sum(stats.norm.logpdf([a, b - centre, c]).sum() for centre in centres), {"radius": np.hypot(a, b)}

    info = {
        "likelihood": {"normal": {"external": likelihood, "output_params": ["radius"]}},
        "params": {
            "a": {"prior": {"min": 0, "max": 20}, "ref": 9, "proposal": 1},
            "b": {"prior": {"dist": "uniform", "loc": -20, "scale": 40}, "ref": -9, "proposal": 1},
            "c": {"prior": {"dist": "norm", "loc": 0, "scale": 2}, "ref": 0, "proposal": 1},
            "radius": None,
        },
        "sampler": {"mcmc": {"max_samples": 5000, "Rminus1_stop": 1e-9, "temperature": temperature, "seed": 1}},
    }
    run(info, output=str(folder / "run"), debug=logging.ERROR)
    return folder


def assert_right(result: Any) -> None:
    assert result.verdict == "ok"
    assert abs(result.estimate - EVIDENCE) < 4 * result.standard_error < 0.02


@pytest.mark.parametrize("temperature", [1, 2])
def test_a_cobaya_folder_as_the_sampler_left_it(wb: ModuleType, tmp_path: Path, temperature: float) -> None:
    assert_right(wb.evidence(cobaya(tmp_path, temperature)))


def test_the_same_chains_as_getdist_saves_them(wb: ModuleType, tmp_path: Path) -> None:
    loadMCSamples(str(cobaya(tmp_path / "own") / "run")).saveAsText(str(tmp_path / "saved" / "run"), make_dirs=True)
    assert_right(wb.evidence(tmp_path / "saved"))


@pytest.mark.parametrize(("extension", "use_ratio"), [("json", True), ("hdf5", True), ("hdf5", False)])
def test_a_bilby_result(wb: ModuleType, tmp_path: Path, extension: str, use_ratio: bool) -> None:
    class Normal(bilby.Likelihood):
        def log_likelihood(self, parameters: Any = None) -> float:
            return -sum(parameters[name] ** 2 for name in "abc") / 2 - 1.5 * np.log(2 * np.pi)

        def noise_log_likelihood(self) -> float:
            return -7.0

    bilby.core.utils.random.seed(1)
    priors = {"a": bilby.prior.Uniform(0, 20), "b": bilby.prior.Uniform(-20, 20), "c": bilby.prior.Gaussian(0, 2)}
    options = {"nlive": 400, "sample": "unif", "bound": "multi", "check_point": False, "print_progress": False}
    bilby.run_sampler(
        Normal(), priors, sampler="dynesty", outdir=str(tmp_path), use_ratio=use_ratio, save=False, **options
    ).save_to_file(str(tmp_path / "saved" / f"x_result.{extension}"), extension=extension)
    assert_right(wb.evidence(tmp_path / "saved"))


def test_tension_follows_anesthetics_definitions(wb: ModuleType, tmp_path: Path) -> None:
    runs = [wb.evidence(cobaya(tmp_path / str(centres), 1, centres)) for centres in ((0, 4), (0,), (4,))]

    def moments(result: Any) -> Any:
        own = result.details["log_likelihood"]
        row = [result.estimate, own["mean"] - result.estimate, own["mean"], 2 * own["variance"]]
        return anesthetic.Samples([row], columns=["logZ", "D_KL", "logL_P", "d_G"], labels=["", "", "", ""])

    theirs = tension_stats(*map(moments, runs)).drop_labels().iloc[0]
    ours = wb.tension(*runs)
    figures = (
        ours.log_evidence_ratio,
        ours.information_ratio,
        ours.log_suspiciousness,
        ours.dimensionality,
        ours.p_value,
        ours.sigma,
    )
    np.testing.assert_allclose(
        [figure.estimate for figure in figures], theirs[["logR", "I", "logS", "d_G", "p", "sigma"]], rtol=1e-6
    )
