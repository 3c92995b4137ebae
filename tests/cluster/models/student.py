"""The density of Student.java."""

import time
from typing import Any

import numpy as np

parameters = "vector[D] x;"
vectorized = True


def log_density(p: dict[str, Any], data: dict[str, Any]) -> Any:
    time.sleep(data.get("micros", 0) * 1e-6 * len(p["x"]))
    return -1.5 * np.log1p(p["x"] ** 2 / 2).sum(axis=1)
