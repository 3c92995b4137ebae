"""Runs the code in the tutorial and in the page for R users, as it is printed."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
NUMBER = r"-?\d+(?:\.\d+)?"


def blocks(page: str, language: str, heading: str = "#") -> str:
    text = (ROOT / "docs" / page).read_text()
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", text[text.index(heading) :], re.S | re.M))


def run(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


def form(line: str) -> str:
    return " ".join(re.sub(NUMBER, "0", line).split())


@pytest.fixture
def checkout(tmp_path: Path) -> Path:
    for name in ("examples", "submit-scripts"):
        (tmp_path / name).symlink_to(ROOT / name)
    return tmp_path


def test_the_tutorial_reaches_the_pima_bayes_factor(checkout: Path) -> None:
    output = run(checkout, "bash", "-ec", blocks("tutorial.md", "sh"))
    shown = {form(line) for line in blocks("tutorial.md", "text").splitlines() if line != "..."}
    assert shown <= {form(line) for line in output.splitlines()}
    comparison = json.loads((checkout / "out/pima/result.json").read_text())
    second = comparison["models"][1]
    # By importance sampling, the constants are -257.2326 and -259.8576, each +- 0.0002.
    assert second["log_bayes_factor"] == pytest.approx(-2.625, abs=4 * (second["log_bayes_factor_error"] + 0.0003))
    assert comparison["verdict"] == "ok"


def test_the_tutorials_python_model_is_stans_with_every_constant(checkout: Path) -> None:
    (checkout / "pima.py").write_text(blocks("tutorial.md", "python"))
    inputs = ["--draws", "examples/pima/draws", "--data", "examples/pima/data.json"]
    output = run(checkout, "submit-scripts/warpbridge", "check", "--model", "pima.py", *inputs)
    offsets = [float(line.split()[-1]) for line in output.splitlines() if ", line " in line]
    assert offsets == pytest.approx([0] * 6, abs=0.002)


def test_the_steps_from_r_give_the_constant(checkout: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", f"{ROOT / 'submit-scripts'}{os.pathsep}{os.environ['PATH']}")
    (checkout / "model.R").symlink_to(ROOT / "examples/schools/schools_bridgesampling.R")
    before = """
        data <- jsonlite::read_json("examples/schools/data.json", simplifyVector = TRUE)
        samples <- coda::mcmc.list(lapply(Sys.glob("examples/schools/draws/*"), function(file) {
          draws <- tail(read.csv(file, comment.char = "#"), 1000)[c("mu", "tau", paste0("eta.", 1:8))]
          coda::mcmc(`colnames<-`(as.matrix(draws), c("mu", "tau", sprintf("eta[%d]", 1:8))))
        }))
    """
    (checkout / "steps.R").write_text(before + blocks("from-r.md", "r", "## On the command line"))
    run(checkout, "Rscript", "steps.R")
    run(checkout, "bash", "-ec", blocks("from-r.md", "sh"))
    result = json.loads((checkout / "out/result.json").read_text())
    assert abs(result["estimate"] - -31.31135) < 4 * result["standard_error"] < 0.02  # by quadrature
