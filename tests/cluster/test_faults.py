"""Things are killed, slow or full, and the answer stays that of an undisturbed run."""

import json
import os
import signal
import subprocess
import time
import uuid

import pytest
from harness import MODELS, STATE, children, is_running, log_constant, student_parquet, wait_for

DIMENSION = 3
CHAINS = 8
LENGTH = 50_000
EM = "fit on all draws"
BRIDGE = "bridge draws"
OPTIONS = ["--components", "4", "--fit-draws", "all", "--auxiliary-draws", "1e5"]


@pytest.fixture(scope="module")
def undisturbed(clusters):
    cluster = clusters("3.5")
    for chain in range(CHAINS):
        cluster.put(f"/large/draws/{chain}.parquet", student_parquet(LENGTH, DIMENSION, chain))
    job = start(cluster)
    result = job.result()
    assert abs(result["estimate"] - log_constant(DIMENSION)) < 4 * result["standard_error"]
    return result | {"jobs": job.stages()}


def start(cluster, *more, model="Student.java", out=None, spark=(), environment=None, **data):
    name = uuid.uuid4().hex
    (cluster.private / f"{name}.json").write_text(json.dumps({"D": DIMENSION, **data}))
    inputs = ["--draws", f"{cluster.hdfs}/large/draws", "--model", MODELS / model, "--data", f"{name}.json"]
    out = cluster.hdfs + (out or f"/large/{name}")
    return cluster.submit("estimate", *inputs, *OPTIONS, *more, "--out", out, spark=spark, **(environment or {}))


def assert_same(result, undisturbed):
    for field in ("estimate", "standard_error", "evaluations", "draws"):
        assert result[field] == pytest.approx(undisturbed[field], rel=0, abs=1e-9), field


def test_executors_are_killed_during_em_and_during_the_bridge(cluster, undisturbed):
    job = start(cluster, micros=60)
    for stage in (EM, BRIDGE):
        job.wait_for_stage(stage)
        executor = min(wait_for(cluster.executors, "an executor"))
        # Stopped first, so that it dies holding a task even if it was between two.
        os.kill(executor, signal.SIGSTOP)
        time.sleep(1)
        os.kill(executor, signal.SIGKILL)
    assert_same(job.result(), undisturbed)

    names = {
        stage: name
        for event, name in zip(job.events("JobStart"), job.stages(), strict=True)
        for stage in event["Stage IDs"]
    }
    lost = {names[task["Stage ID"]] for task in job.events("TaskEnd") if task["Task End Reason"]["Reason"] != "Success"}
    assert {EM, BRIDGE} <= lost
    assert job.log().count("was lost, and its tasks will run again") == 2


def test_a_python_worker_is_killed(cluster, undisturbed):
    job = start(cluster, model="student.py", micros=40)
    job.wait_for_stage(BRIDGE)
    workers = wait_for(lambda: [pid for executor in cluster.executors() for pid in children(executor)], "a worker")
    os.kill(workers[0], signal.SIGKILL)
    assert_same(job.result(), undisturbed)
    wait_for(lambda: not any(map(is_running, workers)), "the workers to end with the job")


def test_speculative_tasks_count_nothing_twice(cluster, undisturbed):
    settings = [
        "spark.speculation=true",
        "spark.speculation.quantile=0.3",
        "spark.speculation.efficiency.enabled=false",
    ]
    job = start(
        cluster, spark=[word for setting in settings for word in ("--conf", setting)], micros=300, host="127.0.0.3"
    )
    assert_same(job.result(), undisturbed)
    assert any(
        task["Task Info"]["Speculative"] and task["Task End Reason"]["Reason"] == "Success"
        for task in job.events("TaskEnd")
    )


def test_a_killed_driver_resumes_and_a_live_one_keeps_its_folder(cluster, undisturbed):
    first = start(cluster, out="/large/resumed", micros=100)
    first.wait_for_stage("reading")
    assert "another run" in start(cluster, out="/large/resumed").wait(code=2).log()

    def saved():
        assert first.process.poll() is None, first.log()
        folder = "/large/resumed/.warpbridge/checkpoints"
        return cluster.files.exists(folder) and any("draws" in name for name in cluster.files.ls(folder))

    wait_for(saved, "a finished part of the bridge")
    first.kill()
    assert not cluster.files.exists("/large/resumed/result.json")

    again = cluster.submit(*first.arguments)
    result = again.result()
    assert_same(result, undisturbed)
    assert {"fit", "draws"} <= {word for name in result["run"]["resumed"] for word in name.split("-")}
    assert again.stages().count(BRIDGE) < undisturbed["jobs"].count(BRIDGE)
    assert again.stages().count(EM) < undisturbed["jobs"].count(EM)


def test_a_fault_on_an_executor_names_its_line(cluster):
    rows = [f"{i % 7}.5,{i % 11},{i % 13}" for i in range(1000)]
    rows[600] = "1,oops,3"
    draws = cluster.put("/bad/draws.csv", "\n".join(["x.1,x.2,x.3", *rows, ""]))
    data = cluster.put("/bad/data.json", json.dumps({"D": DIMENSION}))
    cluster.put("/bad/out/result.json", "an earlier result")
    cluster.put("/bad/out/notes.txt", "mine")
    job = cluster.submit(
        "estimate",
        "--draws",
        draws,
        "--model",
        MODELS / "Student.java",
        "--data",
        data,
        "--out",
        f"{cluster.hdfs}/bad/out",
    )
    log = job.wait(code=2).log()
    assert "draws.csv, line 602" in log and "\tat " not in log
    assert sorted(cluster.files.find("/bad/out")) == ["/bad/out/earlier/1/result.json", "/bad/out/notes.txt"]


def test_an_unwritable_or_full_folder_is_refused_before_spark_starts(cluster):
    cluster.files.mkdir("/full")
    jars = f"{STATE.parent}/mini-hdfs/*:{cluster.environment['SPARK_HOME']}/jars/*"
    admin = ["java", "-cp", jars, "org.apache.hadoop.hdfs.tools.DFSAdmin", "-fs", cluster.hdfs]
    subprocess.run([*admin, "-setSpaceQuota", "1k", "/full"], check=True)
    for job, words in (
        (start(cluster, out="/full/out"), "quota"),
        (start(cluster, out="/not mine", environment={"HADOOP_USER_NAME": "guest"}), "Permission denied"),
    ):
        log = job.wait(code=2).log()
        assert "cannot write the results" in log and words in log
        assert job.events("ApplicationStart") == []
