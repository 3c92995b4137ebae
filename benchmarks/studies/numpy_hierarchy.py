"""Times an estimate of a NumPy model with 502 parameters and no gradient, beside the time inside the model's own calls.

The model is a logistic regression with a random intercept for each of 500 groups of 20 trials. Its draws are Gibbs
samples with Metropolis steps. One worker evaluates it, so that its time and the clock's can be compared.
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

import warpbridge

GROUPS, TRIALS = 500, 20
MODEL = """
import time
import numpy as np

parameters = "real mu; real<lower=0> tau; vector[J] a;"
vectorized = True


def log_density(p, data):
    began = time.perf_counter()
    logit = p["a"][:, :, None] + data["x"]
    value = (data["y"] * logit - np.logaddexp(0, logit)).sum(axis=(1, 2)) - (p["mu"] ** 2 + p["tau"] ** 2) / 2
    value -= (((p["a"] - p["mu"][:, None]) / p["tau"][:, None]) ** 2).sum(axis=1) / 2 + data["J"] * np.log(p["tau"])
    with open(data["log"], "a") as log:
        print(time.perf_counter() - began, file=log)
    return value
"""


def draws_of(x: np.ndarray, y: np.ndarray, random: np.random.Generator) -> dict[str, np.ndarray]:
    def likelihood(a: np.ndarray) -> np.ndarray:
        logit = a[:, None] + x
        return np.asarray((y * logit - np.logaddexp(0, logit)).sum(axis=1))

    mu, tau, a, rows = 0.0, 1.0, np.zeros(GROUPS), []
    current = likelihood(a)
    for step in range(42_000):
        moved = a + 1.1 * random.normal(size=GROUPS)
        proposed = likelihood(moved)
        take = np.log(random.random(GROUPS)) < proposed - current + ((a - mu) ** 2 - (moved - mu) ** 2) / 2 / tau**2
        a, current = np.where(take, moved, a), np.where(take, proposed, current)
        precision = GROUPS / tau**2 + 1
        mu = random.normal(a.sum() / tau**2 / precision, precision**-0.5)
        other = (((a - mu) ** 2).sum() / random.chisquare(GROUPS - 1)) ** 0.5
        tau = other if np.log(random.random()) < (tau**2 - other**2) / 2 else tau
        if step >= 2000 and step % 10 == 0:
            rows.append(np.append([mu, tau], a))
    table = np.array(rows)[None]
    return {"mu": table[..., 0], "tau": table[..., 1], "a": table[..., 2:]}


def main() -> None:
    os.environ["WARPBRIDGE_JAVA_OPTS"] = "-XX:ActiveProcessorCount=1"
    random = np.random.default_rng(1)
    x = random.normal(size=(GROUPS, TRIALS))
    y = (random.logistic(size=x.shape) < x + random.normal(size=(GROUPS, 1))).astype(float)
    draws = draws_of(x, y, random)
    with tempfile.TemporaryDirectory() as folder:
        model, log = Path(folder, "model.py"), Path(folder, "log")
        model.write_text(MODEL)
        began = time.perf_counter()
        result = warpbridge.estimate(draws, model, {"J": GROUPS, "x": x, "y": y, "log": str(log)})
        seconds, inside = time.perf_counter() - began, np.loadtxt(log).sum()
    print(
        f"{seconds:.1f} s, {inside:.1f} s in the model, ratio {seconds / inside:.2f}; {result.evaluations} evaluations"
    )
    print(f"standard error {result.standard_error:.2g}, {result.verdict}")


if __name__ == "__main__":
    main()
