"""`warpbridge bridge` beside pymbar's Bennett acceptance ratio."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pymbar.other_estimators import bar

LAUNCHER = Path(__file__).resolve().parent.parent / "submit-scripts/warpbridge"


@pytest.mark.parametrize(("sizes", "spread", "level"), [((200, 150), 1, 0), ((30_000, 70_000), 4, -5000)])
def test_it_is_pymbars_bar_when_rows_are_independent(tmp_path, sizes, spread, level):
    random = np.random.default_rng(1)
    first = random.normal(level + spread**2 / 2, spread, sizes[0])
    second = random.normal(level - spread**2 / 2, spread, sizes[1])
    common = random.normal(-300, 20, sum(sizes))
    table = {"source": np.repeat([1, 2], sizes), "log_q1": common + np.concatenate([first, second]), "log_q2": common}
    pd.DataFrame(table).to_csv(tmp_path / "values.csv", index=False)
    command = [LAUNCHER, "bridge", "--values", tmp_path / "values.csv", "--independent", "--out", tmp_path / "out"]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    ours = json.loads((tmp_path / "out/result.json").read_text())
    peer = bar(first - level, level - second, relative_tolerance=1e-13)
    assert ours["estimate"] - level == pytest.approx(peer["Delta_f"], abs=1e-8)
    assert ours["standard_error"] == pytest.approx(peer["dDelta_f"], rel=1e-6)
