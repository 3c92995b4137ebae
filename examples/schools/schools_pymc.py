"""Eight schools in PyMC. To sample it: python schools_pymc.py data.json draws.nc"""

import json
import sys
from pathlib import Path
from typing import Any

import pymc as pm


def model(data: dict[str, Any]) -> Any:
    with pm.Model() as schools:
        mu = pm.Normal("mu", 0, 5)
        tau = pm.HalfCauchy("tau", 5)
        eta = pm.Normal("eta", shape=data["J"])
        pm.Normal("y", mu + tau * eta, data["sigma"], observed=data["y"])
    return schools


if __name__ == "__main__":
    with model(json.loads(Path(sys.argv[1]).read_text())):
        pm.sample(tune=500, chains=2, cores=1, target_accept=0.9, random_seed=1, progressbar=False).to_netcdf(
            sys.argv[2]
        )
