"""Submits to a real API server. It has no node, so the test runs the driver's pod itself, on a local master."""

import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from harness import JAR, PATIENCE, wait_for
from services import QUIET, SUBMIT, assert_right, client, inputs, service


class Namespace:
    def __init__(self, environment: dict[str, str]) -> None:
        self.environment = environment
        self.url = f"{environment['CLUSTER_KUBERNETES']}/api/v1/namespaces/default"
        self.http = client()
        self.http.verify = f"{environment['SPARK_CONF_DIR']}/apiserver.crt"
        self.http.headers["Authorization"] = f"Bearer {environment['CLUSTER_TOKEN']}"
        wait_for(lambda: self.http.get(self.url).ok, "the default namespace")
        # The account that the profile names. Without it the server refuses the pod.
        self.http.post(f"{self.url}/serviceaccounts", json={"metadata": {"name": "spark"}}).raise_for_status()

    def submit(self, folder: Path, arguments: list[str], runs: bool = True) -> tuple[int, str]:
        """The exit code and the output of submit. A pod that does not run ends as one killed for its memory would."""
        master = ["--master", f"k8s://{self.environment['CLUSTER_KUBERNETES']}"]
        image = [
            "--conf",
            "spark.kubernetes.container.image=spark",
            "--conf",
            "spark.kubernetes.driver.pod.name=driver",
        ]
        with (
            (folder / "log").open("w") as log,
            subprocess.Popen(
                [SUBMIT, "kubernetes", *master, *image, *QUIET, *arguments],
                env=self.environment | {"WARPBRIDGE_JAR": f"local://{JAR}"},
                stdout=log,
                stderr=log,
            ) as process,
        ):
            try:
                wait_for(lambda: process.poll() is not None or "phase: Pending" in Path(log.name).read_text(), "a pod")
                assert process.poll() is None, Path(log.name).read_text()
                self.end(self.run_driver(folder) if runs else 137)
                return process.wait(PATIENCE), Path(log.name).read_text()
            finally:
                process.kill()
                self.http.delete(f"{self.url}/pods/driver", params={"gracePeriodSeconds": 0})

    def run_driver(self, folder: Path) -> int:
        """As the entry point of Spark's image does."""
        pod = self.http.get(f"{self.url}/pods/driver").json()["spec"]
        (name,) = [volume["configMap"]["name"] for volume in pod["volumes"] if "configMap" in volume]
        properties = folder / "spark.properties"
        properties.write_text(self.http.get(f"{self.url}/configmaps/{name}").json()["data"]["spark.properties"])
        role, option, _, *arguments = pod["containers"][0]["args"]
        assert (role, option) == ("driver", "--properties-file")
        here = ["--master", "local[2]", "--deploy-mode", "client", "--conf", "spark.driver.host=127.0.0.1"]
        program = os.path.join(self.environment["SPARK_HOME"], "bin", "spark-submit")
        return subprocess.run([program, *here, option, properties, *arguments], env=self.environment).returncode

    def end(self, code: int) -> None:
        container = {"name": "spark-kubernetes-driver", "image": "spark", "imageID": "", "ready": False}
        state = {"restartCount": 0, "state": {"terminated": {"exitCode": code}}}
        self.http.patch(
            f"{self.url}/pods/driver/status",
            json={"status": {"phase": "Failed" if code else "Succeeded", "containerStatuses": [container | state]}},
            headers={"Content-Type": "application/merge-patch+json"},
        ).raise_for_status()


@pytest.fixture(scope="module")
def namespace() -> Iterator[Namespace]:
    with service("kubernetes") as environment:
        yield Namespace(environment)


def test_submit_shows_the_summary(namespace: Namespace, tmp_path: Path) -> None:
    code, log = namespace.submit(tmp_path, inputs(tmp_path))
    assert code == 0 and "log c" in log, log
    assert_right(json.loads((tmp_path / "out" / "result.json").read_text()))


def test_submit_ends_with_the_code_and_the_message_of_a_refusal(namespace: Namespace, tmp_path: Path) -> None:
    code, log = namespace.submit(tmp_path, [*inputs(tmp_path), "--burn-in", "5000"])
    assert code == 2 and "Lower --burn-in" in log, log


def test_submit_fails_with_a_pod_that_was_killed(namespace: Namespace, tmp_path: Path) -> None:
    code, log = namespace.submit(tmp_path, inputs(tmp_path), runs=False)
    assert code == 137, log
