"""Runs `sample` on the EPRV3 challenge, and prints a row of CSV for each run."""

import argparse
import math
import time
import warnings
from pathlib import Path

import numpy as np

import warpbridge


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run planets", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds rvs_0001.txt and so on")
    parser.add_argument("runs", type=int)
    parser.add_argument("cases", nargs="+", metavar="SET:PLANETS")
    parser.add_argument("--max-evaluations", type=int, default=1_500_000)
    options = parser.parse_args()
    warnings.simplefilter("ignore", warpbridge.VerdictWarning)
    print("set,planets,run,log10_c,error,evaluations,seconds,verdict,warnings")
    for number, planets in (map(int, case.split(":")) for case in options.cases):
        times, velocities, errors = np.loadtxt(options.folder / f"rvs_{number:04}.txt").T
        data = {"planets": planets, "times": times, "velocities": velocities, "errors": errors}
        for seed in range(1, options.runs + 1):
            start = time.perf_counter()
            model = Path(__file__).with_name("Planets.java")
            result = warpbridge.sample(model, data, seed=seed, max_evaluations=options.max_evaluations)
            print(
                f"{number},{planets},{seed},{result.estimate / math.log(10):.4f},"
                f"{result.standard_error / math.log(10):.2g},"
                f"{result.evaluations},{time.perf_counter() - start:.0f},{result.verdict},"
                + " ".join(warning.code for warning in result.warnings),
                flush=True,
            )


if __name__ == "__main__":
    main()
