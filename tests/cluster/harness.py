"""Starts the loopback cluster, submits jobs to it, and reads what Spark's event log says of them."""

import io
import json
import math
import os
import re
import shlex
import signal
import subprocess
import time
import uuid
from pathlib import Path

import fsspec
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

ROOT = Path(__file__).resolve().parents[2]
MODELS = Path(__file__).parent / "models"
STATE = ROOT / ".tools" / "cluster"
JAR = ROOT / "spark-job" / "target" / "warpbridge.jar"
PATIENCE = 600
# Most of a short job's CPU time would go to the optimising compiler, which the vector kernels need.
QUICK = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dwarpbridge.lanes=1"
QUICK_JVMS = {"spark.driver.defaultJavaOptions": QUICK, "spark.executor.defaultJavaOptions": QUICK}


def log_constant(dimension):
    return dimension * math.log(8) / 2


def student_parquet(rows, dimension, seed, scale=1, **layout):
    """Exact draws of the test models."""
    values = scale * np.random.default_rng(seed).standard_t(2, size=(dimension, rows))
    buffer = io.BytesIO()
    pq.write_table(pa.table({f"x.{j + 1}": column for j, column in enumerate(values)}), buffer, **layout)
    return buffer.getvalue()


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


def bytes_served():
    """All that the data node has sent to readers, by its own log."""
    return sum(map(int, re.findall(r"bytes: (\d+), op: HDFS_READ", (STATE / "hdfs.log").read_text())))


def children(pid):
    """The live ones: spark-class can leave a worker with a shell that has ended."""
    found = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split()
    return [child for child in map(int, found) if is_running(child)]


def is_running(pid):
    return Path(f"/proc/{pid}/cwd").exists()


class Cluster:
    def __init__(self, version, quick=True):
        self.version = version
        self.quick = quick
        lines = subprocess.run(
            [ROOT / "scripts" / "cluster", "start", version], stdout=subprocess.PIPE, text=True, check=True
        ).stdout
        settings = dict(shlex.split(line)[1].split("=", 1) for line in lines.splitlines())
        self.environment = os.environ | settings
        self.master = settings["CLUSTER_MASTER"]
        self.hdfs = settings["CLUSTER_HDFS"]
        self.webhdfs = settings["CLUSTER_WEBHDFS"]
        self.private = Path(settings["CLUSTER_PRIVATE"])
        self.user = subprocess.check_output(["id", "-un"], text=True).strip()
        self.files = fsspec.core.url_to_fs(self.webhdfs, user=self.user)[0]
        self.jobs = []

    def stop(self):
        self.end_jobs()
        subprocess.run([ROOT / "scripts" / "cluster", "stop"], check=True)

    def end_jobs(self):
        while self.jobs:
            self.jobs.pop().kill()

    def put(self, path, content):
        """Writes a file to HDFS, and returns its URL."""
        with self.files.open(path, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
        return self.hdfs + path

    def result(self, out):
        with self.files.open(out.removeprefix(self.hdfs) + "/result.json") as file:
            return json.loads(file.read())

    def executors(self):
        workers = [int((STATE / f"worker-{number}.pid").read_text()) for number in (1, 2)]
        return [pid for worker in workers for pid in children(worker)]

    def submit(self, *arguments, spark=(), program=None, **environment):
        self.jobs.append(Job(self, arguments, spark, program, environment))
        return self.jobs[-1]


class Job:
    """One spark-submit, from the folder that the workers cannot see."""

    def __init__(self, cluster, arguments, spark, program, environment):
        self.cluster = cluster
        self.arguments = [str(word) for word in arguments]
        self.folder = STATE / "jobs" / uuid.uuid4().hex
        self.folder.mkdir(parents=True)
        properties = [
            "spark.eventLog.enabled=true",
            f"spark.eventLog.dir=file://{self.folder}",
            "spark.eventLog.compress=false",
            "spark.eventLog.rolling.enabled=false",
            "spark.ui.enabled=false",
            *(f"{key}={value}" for key, value in QUICK_JVMS.items() if cluster.quick),
        ]
        options = [
            "--master",
            cluster.master,
            *(word for setting in properties for word in ("--conf", setting)),
            *spark,
        ]
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                [*(program or [ROOT / "submit-scripts" / "submit", "standalone"]), *options, *self.arguments],
                cwd=cluster.private,
                env=cluster.environment | environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def log(self):
        return (self.folder / "log").read_text()

    def wait(self, code=0, seconds=PATIENCE):
        assert self.process.wait(seconds) == code, self.log()
        return self

    def result(self):
        self.wait()
        return self.cluster.result(self.arguments[self.arguments.index("--out") + 1])

    def kill(self):
        self.process.send_signal(signal.SIGKILL)
        self.process.wait()

    def events(self, kind):
        found = []
        for file in self.folder.glob("app-*"):
            try:
                lines = file.read_text().splitlines(keepends=True)
            except FileNotFoundError:  # renamed as the application ended
                return self.events(kind)
            found += [
                json.loads(line) for line in lines if f'"SparkListener{kind}"' in line[:50] and line.endswith("\n")
            ]
        return found

    def stages(self):
        """The job's own name for each Spark job so far."""
        return [event["Properties"].get("spark.job.description", "") for event in self.events("JobStart")]

    def wait_for_stage(self, name):
        def reached():
            assert self.process.poll() is None, f"the job ended before '{name}': {self.log()}"
            return name in self.stages()

        wait_for(reached, name)
