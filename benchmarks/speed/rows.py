"""The rows of the comparison. Each writes its input to a folder and names who runs on it."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from speed import inputs
from speed.contenders import ROOT, Contender, java, python

ALL_CORES = len(os.sched_getaffinity(0))
SCHOOLS = ROOT / "examples" / "schools"
OURS = "WarpBridge"


@dataclass(frozen=True)
class Row:
    """The ratio is the peer's time over ours, or ours over the peer's where the target is `at_most`."""

    ours: Contender
    peers: list[Contender]
    target: float
    tolerance: float
    at_most: bool = False
    one_loop: bool = False


def em_on_spark(draws: int, dimension: int, target: float, folder: Path, scale: float) -> Row:
    inputs.write_mixture(folder, int(draws * scale), dimension, full=True)
    peer = java("MLlib", ALL_CORES, "mllib", folder, dimension, "full", warm_up=2)
    return Row(
        java(OURS, ALL_CORES, "em-on-spark", folder, dimension, "full", warm_up=20),
        [peer],
        target,
        1e-6 / scale,
        one_loop=True,
    )


def em(dimension: int, form: str, target: float, folder: Path, scale: float) -> Row:
    inputs.write_mixture(folder, int(1e6 * scale), dimension, full=form == "full")
    arguments = (folder, dimension, form)
    peers = [python("scikit-learn", 1, "scikit-learn", *arguments)]
    # Smile 2.6's M-step throws on diagonal covariances, and takes minutes a lap in 50 dimensions.
    peers += [java("Smile", 1, "smile", *arguments)] if form == "full" and dimension < 50 else []
    return Row(java(OURS, 1, "em", *arguments, warm_up=25), peers, target, 1e-6 / scale, one_loop=True)


def density(folder: Path, scale: float) -> Row:
    inputs.write_mixture(folder, int(2e5 * scale), 50, full=True)
    ours = java(OURS, 1, "density", folder, 50, "full", warm_up=8)
    return Row(ours, [python("the core's peak", 1, "peak", folder, 50)], 0.5, 1e-9)


def bridge(folder: Path, scale: float) -> Row:
    inputs.write_values(folder, int(1e7 * scale))
    return Row(java(OURS, 1, "bridge", folder), [python("pymbar", 1, "pymbar", folder)], 10, 1e-4 / scale**0.5)


def poor_overlap(folder: Path, scale: float) -> Row:
    """Normals that are 9 apart, beside the same bridge at 2."""
    for gap in (2, 9):
        (folder / str(gap)).mkdir()
        inputs.write_values(folder / str(gap), int(1e6 * scale), gap)
    peer = java("good overlap", 1, "bridge", folder / "2", warm_up=3)
    return Row(java(OURS, 1, "bridge", folder / "9", warm_up=3), [peer], 2, 2, at_most=True)


def turtles(_folder: Path, _scale: float) -> Row:
    example = ROOT / "examples" / "turtles"
    job = (example / "draws", example / "Turtles.java", example / "data.json")
    peer = java("the first release", 1, "job", *job, warm_up=12, classes="RELEASE_CLASSPATH")
    return Row(java(OURS, 1, "job", *job, warm_up=12), [peer], 1, 0.02, at_most=True)


def many_states(folder: Path, scale: float) -> Row:
    """pymbar starts from BAR's estimates, or from zeros as it does by default."""
    inputs.write_states(folder, int(1e6 * scale), 20)
    peers = [
        python(f"pymbar, {solver} solver from {start}", ALL_CORES, "mbar", folder, 20, solver, start)
        for solver, start in [("default", "zeros"), ("default", "BAR")]
    ]
    return Row(java(OURS, ALL_CORES, "states", folder, 20), peers, 10, 1e-8)


def read(folder: Path, scale: float) -> Row:
    inputs.write_stan_csv(folder, int(1e9 * scale))
    return Row(
        java(OURS, 1, "read", folder, inputs.STAN_PARAMETERS), [python("pandas", 1, "pandas", folder)], 2.3, 1e-6
    )


def cold_start(folder: Path, _scale: float) -> Row:
    def estimate(_output: str) -> float:
        result = folder / "result.json"
        value = float(json.loads(result.read_text())["estimate"])
        # With a result in the folder, the next lap could reuse it.
        result.unlink()
        return value

    command = [ROOT / "submit-scripts" / "warpbridge", "estimate", "--draws", SCHOOLS / "draws"]
    command += ["--model", SCHOOLS / "Schools.java", "--data", SCHOOLS / "data.json", "--out", folder]
    script = ["Rscript", str(Path(__file__).with_name("schools.R")), str(SCHOOLS)]
    peer = Contender("Rscript", script, ALL_CORES, lambda output: float(output.split()[0]))
    return Row(Contender(OURS, [str(word) for word in command], ALL_CORES, estimate), [peer], 1.5, 0.05, at_most=True)


def python_model(folder: Path, _scale: float) -> Row:
    pima = ROOT / "examples" / "pima"
    ours = java(
        OURS,
        1,
        "script",
        folder,
        Path(__file__).with_name("logistic.py"),
        pima / "data.json",
        pima / "draws",
        warm_up=20,
    )
    return Row(ours, [python("the same calls", 1, "calls", folder, pima / "data.json")], 1.3, 1e-9, at_most=True)


def _schools_job(folder: Path, scale: float) -> tuple[Path, Path, Path]:
    inputs.write_schools_draws(folder, int(1e7 * scale), SCHOOLS / "data.json")
    return folder, SCHOOLS / "Schools.java", SCHOOLS / "data.json"


def spark(folder: Path, scale: float) -> Row:
    job = _schools_job(folder, scale)
    peer = java("without Spark", ALL_CORES, "job", *job, warm_up=12)
    return Row(java(OURS, ALL_CORES, "job-on-spark", *job, warm_up=20), [peer], 1.3, 1e-9, at_most=True)


def two_cores(folder: Path, scale: float) -> Row:
    """Two jobs that share nothing show what the second core can give, which is less if it is a hardware thread."""
    job = _schools_job(folder, scale)
    one = java("one core", 1, "job", *job, warm_up=20)
    apart = replace(one, name="a job on each core", copies=2, target=1.8 / 2)
    return Row(java(OURS, 2, "job", *job, warm_up=12), [one, apart], 1.8, 1e-9)


def release(model: Path, folder: Path, scale: float) -> Row:
    """The first release runs the example's model, and we run this form. Each has an error of 1.2e-5 at full size."""
    draws, example, data = _schools_job(folder, scale)
    peer = java("the first release", ALL_CORES, "job", draws, example, data, warm_up=12, classes="RELEASE_CLASSPATH")
    return Row(java(OURS, ALL_CORES, "job", draws, model, data, warm_up=12), [peer], 2, 7e-5 / scale**0.5)


ROWS: dict[str, Callable[[Path, float], Row]] = {
    "mllib-small": partial(em_on_spark, 200_000, 10, 6),
    "mllib": partial(em_on_spark, 1_000_000, 10, 20),
    "em-full": partial(em, 10, "full", 5),
    "em-diagonal": partial(em, 10, "diagonal", 5),
    "mllib-50": partial(em_on_spark, 1_000_000, 50, 2),
    "em-full-50": partial(em, 50, "full", 5),
    "em-diagonal-50": partial(em, 50, "diagonal", 2),
    "density": density,
    "bridge": bridge,
    "poor-overlap": poor_overlap,
    "turtles": turtles,
    "states": many_states,
    "read": read,
    "cold-start": cold_start,
    "python-model": python_model,
    "spark": spark,
    "two-cores": two_cores,
    "release": partial(release, SCHOOLS / "Schools.java"),
    "release-blocks": partial(release, Path(__file__).with_name("SchoolsInBlocks.java")),
}
