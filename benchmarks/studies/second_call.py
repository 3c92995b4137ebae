"""Times two calls in a row from a new Python session, each on a model of its own, for each kind of model."""

import math
import statistics
import subprocess
import sys
import time
from typing import Any

import numpy as np

import warpbridge

LAPS = 3
Y = 1.5


def function(scale: float) -> Any:
    return lambda theta: -((theta[0] / scale) ** 2 + (Y - theta[0]) ** 2) / 2 - math.log(2 * math.pi * scale)


def with_pymc(scale: float) -> Any:
    import pymc as pm

    with pm.Model() as model:
        pm.Normal("y", pm.Normal("mu", 0, scale), observed=Y)
    return model


def with_numpyro(scale: float) -> Any:
    import numpyro

    normal = numpyro.distributions.Normal
    return lambda: numpyro.sample("y", normal(numpyro.sample("mu", normal(0, scale))), obs=Y)


MODELS = {"function": function, "PyMC": with_pymc, "NumPyro": with_numpyro}


def seconds(kind: str, scale: float) -> float:
    variance = 1 / (1 + scale**-2)
    draws = np.random.default_rng(1).normal(Y * variance, math.sqrt(variance), (4, 1000, 1))
    model = MODELS[kind](scale)
    began = time.perf_counter()
    result = warpbridge.estimate(draws, model, names=["mu"])
    taken = time.perf_counter() - began
    truth = -(math.log(2 * math.pi * (1 + scale**2)) + Y**2 / (1 + scale**2)) / 2
    if abs(result.estimate - truth) > 5 * result.standard_error:
        sys.exit(f"{kind}: {result.estimate} is not {truth}")
    return taken


def session(kind: str) -> list[float]:
    return [float(word) for word in subprocess.check_output([sys.executable, __file__, kind]).split()]


def main() -> None:
    print("| Model | First call, s | Second call, s | Ratio (range) |\n| --- | --- | --- | --- |")
    for kind in MODELS:
        # One session fills the caches on disk, which would otherwise slow only the first call.
        session(kind)
        first, second = np.transpose([session(kind) for _ in range(LAPS)])
        ratios = second / first
        print(
            f"| {kind} | {statistics.median(first):.2f} | {statistics.median(second):.2f} "
            f"| {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}) |",
            flush=True,
        )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(seconds(sys.argv[1], 2.0), seconds(sys.argv[1], 3.0))
    else:
        main()
