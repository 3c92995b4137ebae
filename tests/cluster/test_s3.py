"""Draws, model, results and checkpoints through s3a://, on a server of the test's own."""

import json
import re
import subprocess
from collections.abc import Iterator
from typing import Any

import pytest
from harness import MODELS, student_parquet, wait_for
from services import DIMENSION, QUIET, SUBMIT, assert_right, client, run, service

# The server checks no signature, but refuses a request that has none.
SIGNED = {"Authorization": "AWS4-HMAC-SHA256 Credential=testing/20260101/us-east-1/s3/aws4_request, Signature=0"}


class Bucket:
    def __init__(self, environment: dict[str, str]) -> None:
        self.environment = environment
        self.url = f"{environment['CLUSTER_S3']}/runs"
        self.http = client()
        self.http.headers.update(SIGNED)
        self.http.put(self.url).raise_for_status()

    def put(self, key: str, content: bytes | str) -> str:
        self.http.put(f"{self.url}/{key}", data=content).raise_for_status()
        return f"s3a://runs/{key}"

    def keys(self, prefix: str) -> list[str]:
        return re.findall("<Key>(.*?)</Key>", self.http.get(self.url, params={"prefix": prefix}).text)

    def result(self, folder: str) -> dict[str, Any]:
        return json.loads(self.http.get(f"{self.url}/{folder}/result.json").text)

    def command(self, out: str, **data: int) -> list[str]:
        model = self.put("Student.java", (MODELS / "Student.java").read_bytes())
        values = self.put(f"{out}.json", json.dumps({"D": DIMENSION, **data}))
        inputs = ["--draws", "s3a://runs/day=1/draws", "--model", model, "--data", values, "--components", "1"]
        return [str(SUBMIT), "local", *QUIET, "estimate", *inputs, "--out", f"s3a://runs/{out}"]


@pytest.fixture(scope="module")
def bucket() -> Iterator[Bucket]:
    with service("s3") as environment:
        found = Bucket(environment)
        for chain in range(2):
            found.put(f"day=1/draws/{chain}.parquet", student_parquet(2000, DIMENSION, chain))
        yield found


def test_a_killed_run_resumes_to_the_same_answer(bucket: Bucket) -> None:
    run(*bucket.command("whole"), env=bucket.environment)
    whole = bucket.result("whole")
    assert_right(whole)
    assert "whole/report.html" in bucket.keys("whole/")

    command = bucket.command("killed", micros=200)
    with subprocess.Popen(command, env=bucket.environment) as first:
        try:
            wait_for(lambda: first.poll() is not None or bucket.keys("killed/.warpbridge/checkpoints/main-"), "a stage")
        finally:
            first.kill()
    assert "killed/result.json" not in bucket.keys("killed/")

    run(*command, env=bucket.environment)
    resumed = bucket.result("killed")
    assert resumed["run"]["resumed"]
    assert resumed["estimate"] == pytest.approx(whole["estimate"], abs=1e-9)
    assert bucket.keys("killed/.warpbridge/checkpoints/main-") == []
