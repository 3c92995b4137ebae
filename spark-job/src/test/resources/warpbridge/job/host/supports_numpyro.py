"""A normalised prior on each kind of NumPyro support, times exp(1.5)."""

import numpy as np
import numpyro
import numpyro.distributions as dist


def model():
    scale = numpyro.sample("scale", dist.Gamma(4, 2))
    numpyro.sample("below", dist.Uniform(0, scale))
    numpyro.sample("walled", dist.Uniform(-1, 2 * scale))
    numpyro.sample("cut", dist.TruncatedNormal(0, 1, low=np.array([-1, 0.5])))
    numpyro.sample("w", dist.Dirichlet(np.array([[2.0, 3, 4], [5, 2, 2]])).to_event(1))
    numpyro.sample("effect", dist.ZeroSumNormal(1.0, (3,)))
    numpyro.sample("turn", dist.VonMises(3.1, 8))
    numpyro.sample("L", dist.LKJCholesky(3, 2.0))
    numpyro.sample("S", dist.Wishart(6.0, np.eye(2)))
    numpyro.factor("constant", 1.5)
