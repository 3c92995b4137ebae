"""Eight schools in NumPyro. To sample it: python schools_numpyro.py data.json draws.nc"""

import json
import sys
from pathlib import Path
from typing import Any

import numpyro
import numpyro.distributions as dist


def model(sigma: Any, y: Any = None) -> None:
    mu = numpyro.sample("mu", dist.Normal(0, 5))
    tau = numpyro.sample("tau", dist.HalfCauchy(5))
    with numpyro.plate("school", len(sigma)):
        eta = numpyro.sample("eta", dist.Normal(0, 1))
        numpyro.sample("obs", dist.Normal(mu + tau * eta, sigma), obs=y)


if __name__ == "__main__":
    import arviz
    import jax
    import numpy as np
    from numpyro.infer import MCMC, NUTS

    data = json.loads(Path(sys.argv[1]).read_text())
    sampler = NUTS(model, target_accept_prob=0.9)
    mcmc = MCMC(sampler, num_warmup=500, num_samples=1000, num_chains=2, chain_method="vectorized", progress_bar=False)
    mcmc.run(jax.random.key(1), np.array(data["sigma"]), np.array(data["y"]), extra_fields=("potential_energy",))
    arviz.from_numpyro(mcmc, log_likelihood=False).to_netcdf(sys.argv[2])
