"""Starts YARN, S3 or a Kubernetes API server on the loopback address, and runs small jobs with them."""

import json
import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import requests
from harness import MODELS, PATIENCE, QUICK, QUICK_JVMS, ROOT, log_constant, student_parquet

DIMENSION = 3
SUBMIT = ROOT / "submit-scripts" / "submit"
QUIET = [word for key, value in QUICK_JVMS.items() for word in ("--conf", f"{key}={value}")] + [
    "--conf",
    "spark.ui.enabled=false",
]


def environment(**settings: str) -> dict[str, str]:
    """This process's, without what could lead a client to another server than the test's own."""
    foreign = ("AWS_", "KUBE", "HADOOP_", "YARN_", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY")
    kept = {key: value for key, value in os.environ.items() if not key.upper().startswith(foreign)}
    (home,) = (ROOT / ".tools" / "spark-3.5" / "lib").glob("python*/site-packages/pyspark")
    return kept | {"SPARK_HOME": str(home), "SPARK_LOCAL_IP": "127.0.0.1", "SPARK_SUBMIT_OPTS": QUICK} | settings


@contextmanager
def service(name: str) -> Iterator[dict[str, str]]:
    """The environment of the service's clients."""
    script = ROOT / "scripts" / "cluster"
    try:
        lines = subprocess.run([script, "add", name], stdout=subprocess.PIPE, text=True, check=True).stdout
        yield environment(**dict(shlex.split(line)[1].split("=", 1) for line in lines.splitlines()))
    finally:
        subprocess.run([script, "stop", name], check=True)


def client() -> requests.Session:
    """One that takes no proxy and no passwords from its surroundings."""
    session = requests.Session()
    session.trust_env = False
    return session


def inputs(folder: Path, scale: float = 1) -> list[str]:
    """The arguments of a small estimate. Draws of another scale are not the model's, and give an unreliable verdict."""
    (folder / "draws").mkdir()
    for chain in range(2):
        (folder / "draws" / f"{chain}.parquet").write_bytes(student_parquet(2000, DIMENSION, chain, scale))
    (folder / "data.json").write_text(json.dumps({"D": DIMENSION}))
    return [
        *(
            "estimate",
            "--draws",
            f"{folder}/draws",
            "--model",
            f"{MODELS}/Student.java",
            "--data",
            f"{folder}/data.json",
        ),
        *("--components", "1", "--max-evaluations", "2e4", "--out", f"{folder}/out"),
    ]


def run(*command: object, env: dict[str, str], code: int = 0, cwd: Path | None = None) -> str:
    """All that a command prints."""
    done = subprocess.run(
        [str(word) for word in command],
        env=env,
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == code, done.stdout[-6000:]
    return done.stdout


def assert_right(result: dict[str, float]) -> None:
    assert abs(result["estimate"] - log_constant(DIMENSION)) < 4 * result["standard_error"]
