"""What is kept between calls changes no answer. The target is a normal density, with log c = log(2 pi) / 2."""

import math
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from known import QUICK, assert_near

DRAWS = np.random.default_rng(1).normal(size=(600, 1))
LOG_C = math.log(2 * math.pi) / 2
MODEL = """
import os, pathlib, numpy as np
from constant_beside_the_model import CONSTANT
assert not hasattr(np, "left_behind")
np.left_behind = True
with pathlib.Path(__file__).with_name("parents").open("a") as parents:
    print(os.getppid(), file=parents)
parameters, vectorized = "real x;", True
log_density = lambda p, data: CONSTANT - p["x"] ** 2 / 2
"""


def write_model(folder: Path, constant: str) -> Path:
    (folder / "constant_beside_the_model.py").write_text(f"CONSTANT = {constant}")
    (folder / "model.py").write_text(MODEL)
    return folder / "model.py"


def is_running(pid: int) -> bool:
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False).stdout
    return bool(state) and not state.strip().startswith("Z")


def assert_ends(pid: int) -> None:
    deadline = time.monotonic() + 60
    while is_running(pid):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_kept_worker_remembers_nothing_of_a_model(
    wb: ModuleType, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    for constant in ("0", "10.5", "-3"):
        assert_near(wb.estimate(DRAWS, write_model(tmp_path, constant), **QUICK), LOG_C + float(constant))
    parents = (tmp_path / "parents").read_text().split()
    assert parents.count(parents[0]) >= 2


def test_the_answer_is_that_of_a_fresh_process(wb: ModuleType, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    model = write_model(tmp_path, "0")
    with ThreadPoolExecutor() as threads:
        together = list(threads.map(lambda _: wb.estimate(DRAWS, model, **QUICK).estimate, range(2)))
    monkeypatch.setenv("WARPBRIDGE_KEEP_SECONDS", "0")
    assert together == [wb.estimate(DRAWS, model, **QUICK).estimate] * 2


def test_an_idle_process_ends(wb: ModuleType, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("WARPBRIDGE_KEEP_SECONDS", "0.1")
    wb.check(DRAWS, write_model(tmp_path, "0"))
    assert_ends(int((tmp_path / "parents").read_text().split()[0]))
    monkeypatch.setenv("WARPBRIDGE_KEEP_SECONDS", "long")
    with pytest.raises(wb.InputError, match="not a number of seconds"):
        wb.check(DRAWS, tmp_path / "model.py")


def test_nothing_outlives_a_killed_notebook(wb: ModuleType, tmp_path: Path) -> None:
    write_model(tmp_path, "0")
    call = "warpbridge.check(numpy.random.normal(size=(99, 1)), 'model.py')"
    code = f"import os, numpy, warpbridge; {call}; os.kill(os.getpid(), 9)"
    environment = os.environ | {"PYTHONPATH": str(Path(wb.__path__[0]).parent)}
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=False).returncode == -9
    assert_ends(int((tmp_path / "parents").read_text().split()[0]))
