"""The peers that run in Python, as a worker: `python -m speed.peers NAME ARGUMENT...`."""

import ctypes
import functools
import json
import logging
import subprocess
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.mixture import GaussianMixture
from threadpoolctl import threadpool_info

from speed import logistic
from speed.inputs import COMPONENTS, Array, flatten

Peer = tuple[Callable[[], Any], str]
"""What to time, which returns the answer, and a note on what it runs on."""


def _mixture(folder: str, dimension: int, full: bool) -> tuple[Array, Callable[[], Any]]:
    """The draws, and a maker of models at the start."""
    x = np.fromfile(Path(folder, "draws"), "<f8").reshape(-1, dimension)
    start = np.fromfile(Path(folder, "start"), "<f8").reshape(COMPONENTS, -1)
    factors = np.linalg.inv(np.linalg.cholesky(start[:, 1 + dimension :].reshape(-1, dimension, dimension))).mT

    def at_start() -> Any:
        model = GaussianMixture(COMPONENTS, covariance_type="full" if full else "diag", reg_covar=0)
        model.weights_, model.means_ = start[:, 0], start[:, 1 : 1 + dimension]
        model.precisions_cholesky_ = factors.copy() if full else np.diagonal(factors, axis1=1, axis2=2).copy()
        return model

    return x, at_start


def scikit_learn(folder: str, dimension: str, form: str) -> Peer:
    x, at_start = _mixture(folder, int(dimension), form == "full")

    def iterate() -> Array:
        # The body of fit's loop. fit itself would add checks of the input and a second E-step.
        model = at_start()
        model._m_step(x, model._e_step(x)[1])
        covariances = model.covariances_ if form == "full" else model.covariances_[:, None] * np.eye(x.shape[1])
        return flatten(model.weights_, model.means_, covariances)

    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    kernel = f"{blas['internal_api']} {blas['version']} {blas.get('architecture', '')}"
    return iterate, f"scikit-learn {version('scikit-learn')}, NumPy {np.__version__}, {kernel}"


def peak(folder: str, dimension: str) -> Peer:
    """As many multiply-adds as the density needs at least. The answer, worked out beforehand, is scikit-learn's."""
    d = int(dimension)
    x, at_start = _mixture(folder, d, True)
    answer = [at_start().score(x)]
    library = str(Path(folder, "peak.so"))
    source = Path(__file__).with_name("peak.c")
    subprocess.run(["cc", "-O2", "-march=native", "-ffp-contract=fast", "-shared", "-o", library, source], check=True)
    multiply_add = ctypes.CDLL(library).multiply_add
    count = len(x) * COMPONENTS * (d * (d + 1) // 2 + d)

    def run() -> list[float]:
        multiply_add(ctypes.c_long(count), ctypes.c_double(0.5))
        return answer

    return run, f"{count:.3g} multiply-adds"


def pymbar(folder: str) -> Peer:
    logging.getLogger("pymbar").setLevel(logging.ERROR)
    from pymbar.other_estimators import bar

    forward = np.fromfile(Path(folder, "first"), "<f8")
    reverse = -np.fromfile(Path(folder, "second"), "<f8")

    def run() -> list[float]:
        result = bar(forward, reverse)
        return [result["Delta_f"], result["dDelta_f"]]

    return run, f"pymbar {version('pymbar')}"


def mbar(folder: str, states: str, solver: str, start: str) -> Peer:
    logging.getLogger("pymbar").setLevel(logging.ERROR)
    from pymbar import MBAR, mbar_solvers

    if not mbar_solvers.use_jit:
        raise RuntimeError("pymbar is not using JAX")
    rows = np.fromfile(Path(folder, "states"), "<f8").reshape(-1, 1 + int(states))
    u_kn, counts = np.ascontiguousarray(-rows[:, 1:].T), np.bincount(rows[:, 0].astype(int))[1:]
    protocol = ({"method": "adaptive", "options": {"min_sc_iter": 0}},) if solver == "adaptive" else solver

    def run() -> list[float]:
        result = MBAR(u_kn, counts, solver_protocol=protocol, initialize=start).compute_free_energy_differences()
        return [result["Delta_f"][0, -1], result["dDelta_f"][0, -1]]

    return run, f"pymbar {version('pymbar')}, JAX {version('jax')}"


def pandas(folder: str) -> Peer:
    def wanted(name: str) -> bool:
        return name == "lp__" or name.startswith("theta")

    def read() -> Any:
        files = sorted(Path(folder).glob("*.csv"))
        tables = [pd.read_csv(file, engine="c", comment="#", usecols=wanted, dtype=np.float64) for file in files]
        return [sum(len(table) for table in tables), sum(table["theta.100"].sum() for table in tables)]

    return read, f"pandas {pd.__version__}"


def calls(folder: str, data_file: str) -> Peer:
    """Replays the calls that the job made. They are read at the first lap, once the other side has written them."""
    data = {name: np.array(value) for name, value in json.loads(Path(data_file).read_text()).items()}

    @functools.cache
    def batches() -> list[Array]:
        points = np.fromfile(Path(folder, "points"), "<f8").reshape(-1, int(data["P"]))
        return np.split(points, np.cumsum(np.fromfile(Path(folder, "sizes"), "<f8"))[:-1].astype(int))

    def replay() -> list[float]:
        total = sum(logistic.log_density({"beta": beta}, data).sum() for beta in batches())
        return [total / sum(len(beta) for beta in batches())]

    return replay, f"NumPy {np.__version__}"


PEERS: dict[str, Callable[..., Peer]] = {
    "scikit-learn": scikit_learn,
    "peak": peak,
    "pymbar": pymbar,
    "mbar": mbar,
    "pandas": pandas,
    "calls": calls,
}


def main() -> None:
    run, note = PEERS[sys.argv[1]](*sys.argv[2:])
    print("@ready", flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        answer = run()
        seconds = time.perf_counter() - start
        print("@" + json.dumps({"seconds": seconds, "answer": [float(v) for v in answer], "note": note}), flush=True)


if __name__ == "__main__":
    main()
