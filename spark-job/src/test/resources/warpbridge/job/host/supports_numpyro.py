"""A normalised prior on each kind of NumPyro support, times exp(1.5). As a script, it saves exact draws."""

import sys

import numpy as np
import numpyro
import numpyro.distributions as dist


def model():
    scale = numpyro.sample("scale", dist.Gamma(4, 2))
    numpyro.sample("below", dist.Uniform(0, scale))
    numpyro.sample("walled", dist.Uniform(-1, 2 * scale))
    numpyro.sample("cut", dist.TruncatedNormal(0, 1, low=np.array([-1, 0.5])))
    numpyro.sample("w", dist.Dirichlet(np.array([2.0, 3, 4])))
    numpyro.sample("effect", dist.ZeroSumNormal(1.0, (3,)))
    numpyro.sample("turn", dist.VonMises(3.1, 8))
    numpyro.sample("L", dist.LKJCholesky(3, 2.0))
    numpyro.sample("S", dist.Wishart(6.0, np.eye(2)))
    numpyro.factor("constant", 1.5)


if __name__ == "__main__":
    import arviz
    import jax

    values = numpyro.infer.Predictive(model, num_samples=3000)(jax.random.key(1))
    draws = {name: np.asarray(value)[None] for name, value in values.items() if name != "constant"}
    arviz.from_dict(posterior=draws).to_netcdf(sys.argv[2])
