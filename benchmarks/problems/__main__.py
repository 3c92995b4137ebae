"""Estimates the public problems from fresh draws, and prints a row of CSV for each run."""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import numpyro

import warpbridge
from problems import known, latent, regressions
from problems.problem import Draws, Problem

PROBLEMS: dict[str, Callable[[Path], Problem]] = {
    "item-response": regressions.item_response,
    "student": known.student,
    "process": partial(latent.gaussian_process, False),
    "process-counts": partial(latent.gaussian_process, True),
    "sonar": partial(regressions.logistic, "sonar"),
    "ionosphere": partial(regressions.logistic, "ionosphere"),
    "cox": latent.cox,
    "volatility": partial(latent.volatility, True),
    "volatility-noncentred": partial(latent.volatility, False),
    "many-well": partial(known.many_well, False),
    "many-well-rotated": partial(known.many_well, True),
}


def kept_draws(problem: Problem, seed: int, file: Path) -> tuple[Draws, float]:
    """The draws, and the seconds that they took."""
    if not file.exists():
        start = time.perf_counter()
        draws = problem.draws(seed)
        np.savez(file, allow_pickle=False, seconds=time.perf_counter() - start, **draws)
    draws = dict(np.load(file))
    return draws, float(draws.pop("seconds"))


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run problems", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the data, and keeps the draws")
    parser.add_argument("sets", type=int)
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(PROBLEMS), help=", ".join(PROBLEMS))
    parser.add_argument("--target-error", type=float)
    parser.add_argument("--reference", action="store_true", help="compute the second route's value too")
    options = parser.parse_args()
    warnings.simplefilter("ignore", warpbridge.VerdictWarning)
    numpyro.enable_x64()
    print("problem,set,log_c,error,evaluations,seconds,sampling_seconds,verdict,warnings")
    for name in options.names:
        problem = PROBLEMS[name](options.folder)
        for seed in range(1, options.sets + 1):
            draws, sampling = kept_draws(problem, seed, options.folder / f"{name}-{seed}.npz")
            start = time.perf_counter()
            result = warpbridge.estimate(
                draws, problem.model, problem.data, seed=seed, target_error=options.target_error
            )
            print(
                f"{name},{seed},{result.estimate:.4f},{result.standard_error:.2g},{result.evaluations},"
                f"{time.perf_counter() - start:.0f},{sampling:.0f},{result.verdict},"
                + " ".join(warning.code for warning in result.warnings),
                flush=True,
            )
        if options.reference:
            print("{},reference,{:.4f},{:.2g}".format(name, *problem.reference(draws)), flush=True)


if __name__ == "__main__":
    main()
