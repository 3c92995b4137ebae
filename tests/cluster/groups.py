"""Exact draws of models/Groups.java, and its constant, by quadrature."""

import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from scipy import special, stats

EDGES, WIDTH = np.linspace(-6, 6, 401, retstep=True)
SCORES = EDGES[1:] - WIDTH / 2


class Groups:
    def __init__(self, size):
        random = np.random.default_rng(11)
        self.y = np.sort(random.binomial(6, special.expit(random.normal(-0.4, 1.1, size))))
        self.counts = np.bincount(self.y, minlength=7)
        self.data = {"J": size, "y": self.y.tolist()}
        steps, self.cell = np.linspace(-1, 1, 121, retstep=True)
        self.reach = 18 / size**0.5
        self.mu, log_tau = (x.ravel() for x in np.meshgrid(-0.4 + self.reach * steps, 0.1 + self.reach * steps))
        self.tau = np.exp(log_tau)
        likelihood = [self.counts @ np.log(self.masses(*top).sum(1)) for top in zip(self.mu, self.tau, strict=True)]
        self.logs = likelihood + stats.norm.logpdf(self.mu, 0, 2) + stats.halfnorm.logpdf(self.tau) + log_tau
        self.log_constant = special.logsumexp(self.logs) + 2 * np.log(self.cell * self.reach)

    @staticmethod
    def masses(mu, tau):
        """For each number of successes, on a grid of a group's standard score."""
        chance = special.expit(mu + tau * SCORES)
        first = WIDTH * np.exp(-(SCORES**2) / 2) / np.sqrt(2 * np.pi) * (1 - chance) ** 6
        return np.cumprod([first, *6 * [chance / (1 - chance)]], axis=0)

    def parquet(self, rows, seed):
        random = np.random.default_rng(seed)
        cells = random.choice(len(self.logs), rows, p=special.softmax(self.logs))
        within = self.cell * self.reach * (random.random((2, rows)) - 0.5)
        mu, tau = self.mu[cells] + within[0], self.tau[cells] * np.exp(within[1])
        # Sorted by y, so that one interpolation serves all the groups.
        a = self.y + random.random((rows, len(self.y)))
        for row, centre, spread in zip(a, mu, tau, strict=True):
            masses = self.masses(centre, spread)
            below = np.cumsum(masses / masses.sum(1, keepdims=True))
            row[:] = centre + spread * (np.interp(row, below, np.arange(1.0, len(below) + 1)) % len(SCORES) * WIDTH - 6)
        columns = {"mu": mu, "tau": tau} | {f"a.{j + 1}": column for j, column in enumerate(a.T.copy())}
        buffer = io.BytesIO()
        pq.write_table(pa.table(columns), buffer, compression="none", use_dictionary=False)
        return buffer.getvalue()
