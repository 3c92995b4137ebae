"""Writes exact draws of the priors in supports_pymc.py and supports_numpyro.py as CSV, with neither library's help."""

import sys

import numpy as np

N = 3000
random = np.random.default_rng(1)


def above(bound):
    values = random.normal(size=10 * N)
    return values[values > bound][:N]


def correlation(shape):
    return 2 * random.beta(shape, shape, N) - 1


scale = random.gamma(4, 1 / 2, N)
effect = random.normal(size=(N, 3))
sd, r = random.gamma(5, 1 / 5, (2, N)), correlation(3)
# LKJ(2) in three dimensions, from its partial correlations.
r21, r31, r32 = correlation(2.5), correlation(2.5), correlation(2)
rest = np.sqrt(1 - r31**2)
one, zero = np.ones(N), np.zeros(N)
factor = [[one, zero, zero], [r21, np.sqrt(1 - r21**2), zero], [r31, r32 * rest, np.sqrt(1 - r32**2) * rest]]
normals = random.normal(size=(N, 6, 2))
draws = {
    "scale": scale,
    "below": random.uniform(0, scale),
    "walled": random.uniform(-1, 2 * scale),
    "cut": np.stack([above(-1), above(0.5)], 1),
    "1|share": random.beta(2, 3, N),
    "w": np.stack([random.dirichlet([2, 3, 4], N), random.dirichlet([5, 2, 2], N)], 1),
    "effect": effect - effect.mean(1, keepdims=True),
    "turn": random.vonmises(3.1, 8, N),
    "steps": np.sort(random.normal(size=(N, 2))),
    "chol": np.stack([sd[0], sd[1] * r, sd[1] * np.sqrt(1 - r**2)], 1),
    "L": np.moveaxis(np.array(factor), 2, 0),
    "S": normals.transpose(0, 2, 1) @ normals,
}
names = [".".join([name, *(str(i + 1) for i in at)]) for name, x in draws.items() for at in np.ndindex(x.shape[1:])]
table = np.hstack([x.reshape(N, -1) for x in draws.values()])
np.savetxt(sys.argv[1], table, "%.8g", ",", header=",".join(names), comments="")
