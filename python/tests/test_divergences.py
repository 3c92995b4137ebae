"""ArviZ's own centred eight schools, whose sampler diverged and never entered the funnel's neck."""

from importlib.resources import files

import numpy as np

EFFECTS = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
ERRORS = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])

MODEL = """
import numpy as np

parameters = "real mu; real<lower=0> tau; vector[8] theta;"
vectorized = True


def normal(x, mean, sd):
    return -0.5 * ((x - mean) / sd) ** 2 - np.log(sd) - 0.5 * np.log(2 * np.pi)


def log_density(p, data):
    mu, tau, theta = p["mu"], p["tau"], p["theta"]
    schools = normal(theta, mu[:, None], tau[:, None]) + normal(np.array(data["y"]), theta, np.array(data["sigma"]))
    return normal(mu, 0, 5) + np.log(2 / (5 * np.pi)) - np.log1p((tau / 5) ** 2) + schools.sum(1)
"""


def test_the_mass_that_the_chains_missed_is_recovered(wb, tmp_path):
    model = tmp_path / "centred.py"
    model.write_text(MODEL)
    draws = files("arviz") / "data/example_data/data/centered_eight.nc"
    result = wb.estimate(draws, model, data={"y": EFFECTS, "sigma": ERRORS})
    assert abs(result.estimate - -31.31135) < 4 * result.standard_error + 5e-6 < 0.012  # by quadrature, to 5 places
    assert any(warning.code == "divergences" and "hardly reached" in warning.message for warning in result.warnings)
