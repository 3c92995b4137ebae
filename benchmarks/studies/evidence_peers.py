"""The peers of docs/chains-alone.md, as rows of CSV.

evidence_peers.py peers FOLDER SETS CASE...   THAMES on every table that ChainsAlone wrote, and harmonic on SETS of them
evidence_peers.py speed TABLE LAUNCHER        the seconds that harmonic and the command take on one table
evidence_peers.py cobaya RUNS FOLDER LAUNCHER the command on runs of Cobaya's sampler with 24 parameters
"""

import json
import logging
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

# The constant of every case that ChainsAlone simulates.
TRUTH = 3


def read(table: Path) -> tuple[Any, Any]:
    values = np.loadtxt(table, delimiter=",", skiprows=1)
    return values[:, 1:-1], values[:, -1]


def thames(x: Any, log_q: Any) -> float:
    """Metodiev and others (2024), with their correction for the share of the ellipsoid inside a bound at zero."""
    half, d = len(x) // 2, x.shape[1]
    centre, factor = x[:half].mean(axis=0), np.linalg.cholesky(np.cov(x[:half].T))
    inside = np.sum(np.linalg.solve(factor, (x[half:] - centre).T) ** 2, axis=0) < d + 1
    log_volume = d / 2 * np.log(np.pi * (d + 1)) - special.gammaln(d / 2 + 1) + np.log(np.diag(factor)).sum()
    if np.all(x > 0):
        z = np.random.default_rng(1).normal(size=(d + 2, 200_000))
        uniform = centre + np.sqrt(d + 1) * (factor @ (z[:d] / np.linalg.norm(z, axis=0))).T
        log_volume += np.log(np.mean(np.all(uniform > 0, axis=1)))
    return float(log_volume - special.logsumexp(-log_q[half:][inside]) + np.log(len(inside)))


def harmonic(x: Any, log_q: Any) -> float:
    """With the settings of its example rosenbrock.py."""
    import harmonic as hm

    chains = hm.Chains(x.shape[1])
    chains.add_chains_3d(np.ascontiguousarray(x.reshape(100, -1, x.shape[1])), log_q.reshape(100, -1).copy())
    training, testing = hm.utils.split_data(chains, training_proportion=0.5)
    flow = hm.model.RQSplineModel(
        x.shape[1], n_layers=3, n_bins=8, hidden_size=[32, 32], standardize=True, temperature=0.8
    )
    flow.fit(training.samples, epochs=10)
    evidence = hm.Evidence(testing.nchains, flow)
    evidence.add_chains(testing)
    return float(-evidence.ln_evidence_inv)


def peers(folder: str, sets: str, *cases: str) -> None:
    print("case,peer,runs,rmse")
    for case in cases:
        tables = [read(table) for table in sorted(Path(folder).glob(f"{case}.*.csv"))]
        for peer, some in ((thames, tables), (harmonic, tables[: int(sets)])):
            misses = np.array([peer(*table) for table in some]) - TRUTH
            print(f"{case},{peer.__name__},{len(misses)},{np.sqrt(np.mean(misses**2)):.2g}", flush=True)


def ours(launcher: str, draws: Path, out: Path) -> Any:
    subprocess.run([launcher, "evidence", "--quiet", f"--draws={draws}", f"--out={out}"], stdout=subprocess.DEVNULL)
    return json.loads((out / "result.json").read_text())


def speed(table: str, launcher: str) -> None:
    print("tool,seconds,miss")
    calls: dict[str, Callable[[], float]] = {
        "warpbridge": lambda: ours(launcher, Path(table), Path(table).with_suffix(".out"))["estimate"],
        "harmonic": lambda: harmonic(*read(Path(table))),
    }
    for name, call in calls.items():
        start = time.perf_counter()
        miss = call() - TRUTH
        print(f"{name},{time.perf_counter() - start:.1f},{miss:.2g}", flush=True)


def cobaya(runs: str, folder: str, launcher: str) -> None:
    """A correlated normal of 20 parameters, two of which bend with two more; and two half normal ones at a bound."""
    from cobaya.run import run

    names = [f"p{j}" for j in range(24)]
    scales = np.geomspace(0.01, 10, 20)
    normal = stats.multivariate_normal(
        cov=np.outer(scales, scales) * 0.8 ** np.abs(np.subtract.outer(*[range(20)] * 2))
    )
    widths = np.r_[100 * scales, 40, 40, 10, 10]
    lowest = np.r_[-widths[:22] / 2, 0, 0]

    def likelihood(**named: float) -> float:
        x = np.array([named[name] for name in names])
        own = np.r_[x[20:22] - 0.3 * (x[:2] / scales[:2]) ** 2, x[22:]]
        return float(normal.logpdf(x[:20]) - own @ own / 2 - 2 * np.log(2 * np.pi) + 2 * np.log(2))

    rows = []
    for seed in range(int(runs)):
        chains = Path(folder) / f"cobaya-{seed}"
        parameters = {
            name: {"prior": {"min": low, "max": low + width}, "ref": low + 0.52 * width, "proposal": width / 100}
            for name, low, width in zip(names, lowest.tolist(), widths.tolist(), strict=True)
        }
        info = {
            "likelihood": {"known": {"external": likelihood, "input_params": names}},
            "params": parameters,
            "sampler": {"mcmc": {"seed": seed, "Rminus1_stop": 0.05, "max_tries": 1e5}},
        }
        run(info, output=str(chains / "run"), force=True, debug=logging.ERROR)
        result = ours(launcher, chains, chains.with_suffix(".out"))
        miss = result["estimate"] + np.log(widths).sum()
        rows.append({"miss": miss} | {key: result[key] for key in ("standard_error", "draws", "verdict")})
        print(pd.DataFrame(rows[-1:]).to_csv(index=False, header=seed == 0), end="", flush=True)


if __name__ == "__main__":
    STUDIES: dict[str, Callable[..., None]] = {"peers": peers, "speed": speed, "cobaya": cobaya}
    STUDIES[sys.argv[1]](*sys.argv[2:])
