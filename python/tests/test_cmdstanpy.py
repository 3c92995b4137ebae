"""A real CmdStan fit. With mu ~ Normal(0, 1) and y ~ Normal(mu, 1), y ~ Normal(0, sqrt 2)."""

import math
from pathlib import Path
from types import ModuleType

import pytest
from known import QUICK, assert_near

PROGRAM = "data { real y; } parameters { real mu; } model { mu ~ std_normal(); y ~ normal(mu, 1); }"
LOG_C = -0.5 * math.log(4 * math.pi) - 1.5**2 / 4


@pytest.mark.long
def test_a_cmdstanpy_fit(wb: ModuleType, tmp_path: Path) -> None:
    import cmdstanpy

    (tmp_path / "normal.stan").write_text(PROGRAM)
    (tmp_path / "data.json").write_text('{"y": 1.5}')
    model = cmdstanpy.CmdStanModel(stan_file=tmp_path / "normal.stan")
    fit = model.sample({"y": 1.5}, chains=2, seed=1, show_progress=False)
    assert_near(wb.estimate(fit, model, {"y": 1.5}, **QUICK), LOG_C)
    with pytest.raises(wb.InputError, match="is gone"):
        wb.estimate(fit, model)
    from_file = model.sample(tmp_path / "data.json", chains=2, seed=1, show_progress=False)
    assert_near(wb.estimate(from_file, **QUICK), LOG_C)
    assert_near(wb.estimate(from_file, tmp_path / "normal.stan", **QUICK), LOG_C)
