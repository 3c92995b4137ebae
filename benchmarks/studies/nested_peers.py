"""Runs sample, dynesty and nautilus on the example skewt, with one cap on their evaluations, and prints CSV.

Usage: nested_peers.py RUNS EVALUATIONS [SAMPLER...]. Nested samplers need a prior, so all integrate over one cube.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import special

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples" / "skewt"
# The centres lie within 12 of zero.
HALF_WIDTH = 30


class SkewT:
    """The density of SkewT.java, for an array of points."""

    def __init__(self) -> None:
        data = json.loads((EXAMPLE / "data.json").read_text())
        self.log_c: float = data["log_c"]
        self.d: int = data["D"]
        self.weight, self.xi, self.nu, omega = (np.array(data[key]) for key in ("weight", "xi", "nu", "Omega"))
        self.factor = np.linalg.cholesky(omega)
        self.whiten = np.linalg.inv(self.factor)
        self.slant = np.array(data["alpha"]) / np.sqrt(np.einsum("kii->ki", omega))
        self.constant = (
            np.log(2 * self.weight)
            + special.gammaln((self.nu + self.d) / 2)
            - special.gammaln(self.nu / 2)
            - self.d / 2 * np.log(self.nu * np.pi)
            - np.linalg.slogdet(self.factor)[1]
        )

    def log_likelihood(self, x: Any) -> Any:
        """Log q over the density of the uniform prior on the cube."""
        r = x[..., None, :] - self.xi
        q = np.square(self.whiten @ r[..., None]).sum((-2, -1))
        degrees = self.nu + self.d
        skew = special.stdtr(degrees, (r * self.slant).sum(-1) * np.sqrt(degrees / (self.nu + q)))
        terms = np.exp(self.constant - degrees / 2 * np.log1p(q / self.nu)) * skew
        return self.log_c + self.d * np.log(2 * HALF_WIDTH) + np.log(terms.sum(-1))

    def truth(self, draws: int = 200_000) -> float:
        """Log c plus the log of the share of exact draws in the cube (Azzalini and Capitanio, 2003)."""
        random = np.random.default_rng(0)
        share = 0.0
        for weight, xi, nu, factor, slant in zip(self.weight, self.xi, self.nu, self.factor, self.slant, strict=True):
            r = random.standard_normal((draws, self.d)) @ factor.T
            stretch = np.sign(r @ slant - random.standard_normal(draws)) * np.sqrt(nu / random.chisquare(nu, draws))
            share += weight * np.mean(np.abs(xi + r * stretch[:, None]).max(1) < HALF_WIDTH)
        return self.log_c + float(np.log(share))


class Answer(NamedTuple):
    estimate: float
    error: float
    evaluations: int
    state: str


def from_unit_cube(u: Any) -> Any:
    return (2 * u - 1) * HALF_WIDTH


def with_warpbridge(_: SkewT, seed: int, cap: int) -> Answer:
    with tempfile.TemporaryDirectory() as out:
        model = [f"--model={EXAMPLE / 'SkewT.java'}", f"--data={EXAMPLE / 'data.json'}", f"--out={out}", "--quiet"]
        options = [f"--region=-{HALF_WIDTH}:{HALF_WIDTH}", f"--seed={seed}", f"--max-evaluations={cap}"]
        subprocess.run([ROOT / "submit-scripts" / "warpbridge", "sample", *model, *options], stdout=subprocess.DEVNULL)
        result = json.loads((Path(out) / "result.json").read_text())
    return Answer(result["estimate"], result["standard_error"], result["evaluations"], result["verdict"])


def with_dynesty(target: SkewT, seed: int, cap: int) -> Answer:
    """A run costs about 1,000 evaluations for each live point, so their number is chosen to end within the cap."""
    import dynesty

    random = np.random.default_rng(seed)
    sampler = dynesty.NestedSampler(target.log_likelihood, from_unit_cube, target.d, nlive=cap // 1100, rstate=random)
    sampler.run_nested(maxcall=cap, print_progress=False)
    state = "finished" if sampler.ncall < cap else "capped"
    return Answer(sampler.results.logz[-1], sampler.results.logzerr[-1], sampler.ncall, state)


def with_nautilus(target: SkewT, seed: int, cap: int) -> Answer:
    """Its error is one over the root of the effective sample size."""
    import nautilus

    sampler = nautilus.Sampler(from_unit_cube, target.log_likelihood, n_dim=target.d, vectorized=True, seed=seed)
    finished = sampler.run(n_like_max=cap, n_eff=cap)
    state = "finished" if finished or sampler.explored else "capped while exploring"
    return Answer(sampler.log_z, sampler.n_eff**-0.5, sampler.n_like, state)


SAMPLERS: dict[str, Callable[[SkewT, int, int], Answer]] = {
    "warpbridge": with_warpbridge,
    "dynesty": with_dynesty,
    "nautilus": with_nautilus,
}


def main(runs: str, cap: str, *names: str) -> None:
    target = SkewT()
    truth = target.truth()
    print("sampler,seed,miss,reported_error,evaluations,state,seconds")
    for name in names or SAMPLERS:
        for seed in range(1, int(runs) + 1):
            start = time.monotonic()
            answer = SAMPLERS[name](target, seed, int(float(cap)))
            figures = f"{answer.estimate - truth:.4f},{answer.error:.4f},{answer.evaluations},{answer.state}"
            print(f"{name},{seed},{figures},{time.monotonic() - start:.0f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
