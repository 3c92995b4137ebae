"""A real resource manager and node, in client and cluster mode."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import pytest
from harness import STATE
from services import QUIET, SUBMIT, assert_right, inputs, run, service


@pytest.fixture(scope="module")
def yarn() -> Iterator[dict[str, str]]:
    with service("yarn") as environment:
        yield environment


def submit(yarn: dict[str, str], folder: Path, mode: str, arguments: Sequence[object], code: int = 0) -> str:
    properties = {
        "spark.yarn.jars": f"local:{yarn['SPARK_HOME']}/jars/*",
        "spark.yarn.stagingDir": f"file://{folder}",
        "spark.yarn.am.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.yarn.appMasterEnv.SPARK_LOCAL_IP": "127.0.0.1",
        "spark.executorEnv.SPARK_LOCAL_IP": "127.0.0.1",
        "spark.dynamicAllocation.maxExecutors": 1,
    }
    options = [word for key, value in properties.items() for word in ("--conf", f"{key}={value}")]
    return run(SUBMIT, "yarn", "--deploy-mode", mode, *QUIET, *options, *arguments, env=yarn, code=code)


def attempts() -> set[str]:
    """Those of the newest application. Each container has a folder, container_START_APPLICATION_ATTEMPT_N."""
    newest = max(STATE.glob("yarn/*/*/*logDir*/application_*"), key=lambda folder: folder.name)
    return {container.name.split("_")[3] for container in newest.iterdir()}


def test_client_mode(yarn: dict[str, str], tmp_path: Path) -> None:
    assert "log c" in submit(yarn, tmp_path, "client", inputs(tmp_path))
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert_right(result)
    assert result["run"]["engine"] == "spark yarn"


def test_cluster_mode_shows_the_summary_and_can_compare(yarn: dict[str, str], tmp_path: Path) -> None:
    assert "log c" in submit(yarn, tmp_path, "cluster", inputs(tmp_path))
    assert_right(json.loads((tmp_path / "out" / "result.json").read_text()))
    assert list((tmp_path / "out").rglob("outcome-*")) == []

    (tmp_path / "other").symlink_to(tmp_path / "out")
    submit(yarn, tmp_path, "cluster", ["compare", tmp_path / "out", tmp_path / "other", "--out", tmp_path / "both"])
    assert json.loads((tmp_path / "both" / "result.json").read_text())["models"][1]["log_bayes_factor"] == 0


def test_an_unreliable_verdict_starts_no_second_attempt(yarn: dict[str, str], tmp_path: Path) -> None:
    assert "unreliable" in submit(yarn, tmp_path, "cluster", inputs(tmp_path, scale=30), code=3)
    assert attempts() == {"01"}


def test_a_refusal_arrives_even_without_a_folder_to_leave_it_in(yarn: dict[str, str], tmp_path: Path) -> None:
    arguments = [*inputs(tmp_path)[:-1], tmp_path / "data.json" / "out"]
    assert "cannot write the results" in submit(yarn, tmp_path, "cluster", arguments, code=2)
