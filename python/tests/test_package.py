"""The target is a normal density with sd `s` and mean `m`, unnormalised: log c = 5 log(s sqrt(2 pi))."""

import html
import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import ModuleType
from typing import Any

import arviz as az
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from known import assert_near

MODEL = """
parameters = "real file; matrix[2, 2] b;"
vectorized = True

def log_density(p, data):
    return -0.5 * (p["file"] ** 2 + ((p["b"] - data["m"]) ** 2).sum(axis=(1, 2))) / data["s"] ** 2
"""
DATA = {"m": np.array([[1.0, 20.0], [-30.0, 4.0]]), "s": np.float32(2)}
QUICK = {"components": 1, "max_evaluations": 4000}
NAMES = ["file", "b[1,1]", "b[1,2]", "b[2,1]", "b[2,2]"]
COLUMNS = 2 * np.random.default_rng(1).normal(size=(2, 600, 5)) + np.append(0, DATA["m"])
ARRAYS = {"file": COLUMNS[..., 0], "b": COLUMNS[..., 1:].reshape(2, 600, 2, 2)}
POSTERIOR = xr.Dataset(
    {
        "file": (("chain", "draw"), ARRAYS["file"]),
        "b": (("chain", "draw", "row", "column"), ARRAYS["b"]),
        "weight": (("chain", "draw"), np.exp(ARRAYS["file"])),
    },
    coords={"chain": [0, 1], "draw": range(600), "row": ["left", "right"]},
    attrs={"unsaveable": None},
)
ARVIZ_0 = az.__version__.startswith("0.")
INDEX = pd.MultiIndex.from_product([range(2), range(600)], names=["chain", "draw"])
FRAME = pd.DataFrame(COLUMNS.reshape(-1, 5), columns=NAMES, index=INDEX)


@pytest.fixture(scope="module")
def model(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("models") / "it's a <b>model.py"
    path.write_text(MODEL)
    return path


@pytest.fixture(scope="module")
def result(wb: ModuleType, model: Path) -> Any:
    return wb.estimate(ARRAYS, model, DATA, **QUICK)


def test_finds_the_constant(result: Any) -> None:
    assert abs(result.estimate - 5 * math.log(2 * math.sqrt(2 * math.pi))) < 4 * result.standard_error < 0.05
    assert (result.verdict, result.warnings, result.chains, result.draws, result.dimension) == ("ok", (), 2, 1200, 5)
    assert "log c" in str(result) and "report.html" not in str(result)


@pytest.mark.parametrize(
    ("draws", "names"),
    [
        pytest.param(
            az.convert_to_inference_data(ARRAYS) if ARVIZ_0 else az.convert_to_datatree(ARRAYS), None, id="arviz"
        ),
        pytest.param(xr.DataTree.from_dict({"posterior": POSTERIOR.transpose("row", "draw", ...)}), None, id="tree"),
        pytest.param(POSTERIOR.stack(sample=("chain", "draw")), None, id="stacked"),
        pytest.param(POSTERIOR.stack(sample=("chain", "draw")).reset_index("sample"), None, id="stacked-flat"),
        pytest.param(POSTERIOR.stack(sample=("chain", "draw")).isel(sample=slice(None, None, -1)), None, id="reversed"),
        pytest.param(FRAME.sample(frac=1, random_state=1), None, id="shuffled-frame"),
        pytest.param(COLUMNS, None, id="array"),
        pytest.param(COLUMNS[..., ::-1], NAMES[::-1], id="named-array"),
    ],
)
def test_every_form_gives_the_same_answer(wb: ModuleType, model: Path, result: Any, draws: Any, names: Any) -> None:
    assert wb.estimate(draws, model, DATA, names=names, **QUICK).estimate == pytest.approx(result.estimate, abs=1e-9)


def test_a_greek_name(wb: ModuleType) -> None:
    normal = wb.Model("real `μ`;", lambda p, data: -(p["μ"] ** 2) / 8, vectorized=True)
    assert_near(wb.estimate(POSTERIOR.rename(file="μ"), normal, **QUICK), math.log(8 * math.pi) / 2)


def test_a_random_part_of_stacked_draws(wb: ModuleType, model: Path) -> None:
    """Its chains differ in length, and the variable called weight is still no weight."""
    stacked = POSTERIOR.stack(sample=("chain", "draw")).isel(sample=np.random.default_rng(1).permutation(1200)[:901])
    result = wb.estimate(stacked, model, DATA, **QUICK)
    assert (result.verdict, result.chains, result.draws) == ("ok", 2, 901)


def test_paths_options_and_a_kept_folder(wb: ModuleType, model: Path, tmp_path: Path) -> None:
    for chain in range(2):
        FRAME.loc[chain].to_csv(tmp_path / f"chain {chain}.csv")
    out = tmp_path / "out"
    kept = wb.estimate(tmp_path.glob("*.csv"), model, DATA, out=out, burn_in=100, max_evaluations=4e3, seed=7)
    assert (kept.draws, kept.seed) == (1000, 7) and kept.evaluations <= 4000
    assert str(out / "report.html") in str(kept)
    assert json.loads((out / "result.json").read_text()) == kept.details
    assert json.loads(Path(kept.details["run"]["inputs"]["data"]).read_text())["m"] == [[1, 20], [-30, 4]]


def test_jupyter_shows_the_report_in_a_frame(result: Any) -> None:
    shown = result._repr_html_()
    assert html.unescape(shown.split('srcdoc="')[1].split('"')[0]) == result.report
    assert shown.count("<") == 2


def test_compares_results_by_name(wb: ModuleType, model: Path, result: Any) -> None:
    narrow = wb.estimate((COLUMNS + np.append(0, DATA["m"])) / 2, model, DATA | {"s": 1}, **QUICK)
    comparison = wb.compare({"wide": result, "--narrow, é": narrow}, prior={"--narrow, é": 32, "wide": 2})
    second = comparison["--narrow, é"]
    assert abs(second.log_bayes_factor + math.log(32)) < 4 * second.log_bayes_factor_error
    assert abs(second.probability - 1 / 3) < 4 * second.probability_error


def test_an_unreliable_result_is_returned_with_a_warning(wb: ModuleType, model: Path, result: Any) -> None:
    with pytest.warns(wb.VerdictWarning, match="unreliable"):
        wrong = wb.estimate(ARRAYS, model, DATA | {"s": 0.5}, **QUICK)
    with pytest.warns(wb.VerdictWarning, match="model 2: "):
        assert wb.compare([result, wrong]).verdict == "unreliable"


def test_check_shows_what_was_read(wb: ModuleType, model: Path) -> None:
    assert "1,200 in 2 chains of 600" in wb.check(POSTERIOR, model, DATA)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"draws": FRAME.drop(columns="b[2,1]")}, r"no column for b\[2,1\]"),
        ({"burnin": 5}, "Did you mean --burn-in"),
        ({"draws": xr.DataTree.from_dict({"prior": POSTERIOR})}, "no posterior group"),
        ({"draws": COLUMNS, "names": NAMES[1:]}, "4 different names"),
        ({"draws": np.ma.masked_less(COLUMNS, 0)}, "masked"),
        ({"draws": object()}, "not an array"),
        ({"data": {"m": {1, 2}}}, "'m' holds a set"),
        ({"data": {"m": None}}, "'m' holds None"),
        ({"model": 3}, "not a model"),
        ({"model": None}, "do not carry their density"),
        ({"bounds": [(0, 1)] * 5}, "declares its own"),
        ({"weights": np.ones(1200)}, r"shape is \(1200,\)"),
        ({"draws": {"file": ARRAYS["file"]}}, "^(?!.*temporary).*draws: "),
    ],
)
def test_bad_input_raises_with_its_cause(wb: ModuleType, model: Path, change: dict[str, Any], message: str) -> None:
    with pytest.raises(wb.InputError, match=message):
        wb.estimate(**({"draws": ARRAYS, "model": model, "data": DATA} | change))


def test_a_missing_java_is_named(wb: ModuleType, model: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("JAVA_HOME", str(model.parent))
    with pytest.raises(wb.JobError, match="no Java in .*JAVA_HOME"):
        wb.estimate(ARRAYS, model, DATA)


def test_an_interrupt_stops_the_job(wb: ModuleType, tmp_path: Path) -> None:
    (tmp_path / "slow.py").write_text(
        "import os, pathlib, time\n"
        "parameters = 'real x;'\n"
        "def log_density(p, data):\n"
        f"    pathlib.Path({str(tmp_path)!r}, f'{{os.getppid()}}.pid').touch()\n"
        "    time.sleep(600)\n"
    )
    # A process that a shell starts in the background ignores SIGINT until it is told otherwise.
    code = "import numpy, signal, warpbridge; signal.signal(signal.SIGINT, signal.default_int_handler); "
    code += "warpbridge.estimate(numpy.random.normal(size=(999, 1)), 'slow.py')"
    environment = os.environ | {"PYTHONPATH": str(Path(wb.__path__[0]).parent)}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, env=environment) as notebook:
        while not (started := list(tmp_path.glob("*.pid"))):
            assert notebook.poll() is None
            time.sleep(0.05)
        notebook.send_signal(signal.SIGINT)
    with pytest.raises(ProcessLookupError):
        os.kill(int(started[0].stem), 0)
