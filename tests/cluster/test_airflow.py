"""The DAG under real Airflow, against the cluster, with a space and a quote in its paths."""

import json
import math
import os
import signal
import sqlite3
import subprocess
from pathlib import Path

import pytest
from harness import JAR, PATIENCE, QUICK_JVMS, ROOT, children, wait_for

AIRFLOW = ROOT / ".tools" / "airflow" / "bin" / "airflow"
PIMA = ROOT / "examples" / "pima"
FOLDER = "/air flow/Ann's models"
# Importance sampling gives -257.2326 and -259.8576, each +-0.0002.
LOG_BAYES_FACTOR = -2.625
QUESTIONS = {"tests": ["-beta[3] < 0"], "priors": ["beta[3] ~ normal(0, 10)"]}


class Airflow:
    def __init__(self, cluster, home):
        assert AIRFLOW.exists(), "run scripts/test-cluster, which installs Airflow"
        self.cluster = cluster
        self.home = home
        self.started = []
        settings = {
            "jar": str(JAR),
            "root": cluster.hdfs + FOLDER,
            "airflow_root": cluster.webhdfs + FOLDER,
            "storage": {"user": cluster.user},
            "start_date": "2026-01-01",
            "poll_seconds": 1,
            "retry_seconds": 1,
            "spark": {"spark.ui.enabled": "false", **QUICK_JVMS},
            "models": {
                "pima-1": {"model": "Pima.java", "data": "data.json", **QUESTIONS},
                "pima-2": {"model": "Pima.java", "data": "data-2.json", "options": ["--auxiliary-draws", "5e5"]},
            },
        }
        (home / "settings.json").write_text(json.dumps(settings))
        self.environment = cluster.environment | {
            "PATH": f"{cluster.environment['SPARK_HOME']}/bin:{os.environ['PATH']}",
            "AIRFLOW_HOME": str(home),
            "AIRFLOW__CORE__DAGS_FOLDER": str(ROOT / "submit-scripts"),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW_CONN_SPARK_DEFAULT": json.dumps({"conn_type": "spark", "host": cluster.master}),
            "WARPBRIDGE_DAG_SETTINGS": str(home / "settings.json"),
        }
        assert self.start("db", "migrate").wait(PATIENCE) == 0, self.log()
        for name in ("Pima.java", "data.json", "data-2.json"):
            cluster.put(f"{FOLDER}/{name}", (PIMA / name).read_bytes())

    def start(self, *arguments):
        with (self.home / "log").open("w") as log:
            process = subprocess.Popen(
                [AIRFLOW, *arguments], env=self.environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        self.started.append(process)
        return process

    def log(self):
        return (self.home / "log").read_text()

    def deliver(self, date, name, folder, change=lambda text: text):
        for file in (PIMA / folder).iterdir():
            self.cluster.put(f"{FOLDER}/draws/{date}/{name}/{file.name}", change(file.read_text()))
        self.cluster.put(f"{FOLDER}/draws/{date}/{name}/_SUCCESS", "\n")

    def tasks(self):
        """The state and the number of tries of each task in the latest run."""
        with sqlite3.connect(self.home / "airflow.db") as database:
            rows = database.execute(
                "SELECT task_id, state, try_number FROM task_instance"
                " WHERE run_id = (SELECT run_id FROM dag_run ORDER BY id DESC LIMIT 1)"
            )
            return {task: (state, tries) for task, state, tries in rows}

    def result(self, date, name):
        return self.cluster.result(f"{FOLDER}/results/{date}/{name}")


@pytest.fixture(scope="module")
def airflow(clusters, tmp_path_factory):
    found = Airflow(clusters("3.5"), tmp_path_factory.mktemp("airflow"))
    yield found
    for process in found.started:
        process.kill()


def test_a_day_waits_resumes_compares_and_is_not_computed_twice(airflow):
    date = "2026-01-02"
    airflow.deliver(date, "pima-1", "draws")
    run = airflow.start("dags", "test", "warpbridge", date)

    def unless_ended(found):
        assert run.poll() is None, airflow.log()
        return found

    wait_for(lambda: unless_ended("Rescheduling task" in airflow.log()), "the sensor to find no draws")
    airflow.deliver(date, "pima-2", "draws-2")

    checkpoints = f"{FOLDER}/results/{date}/pima-2/.warpbridge/checkpoints"
    files = airflow.cluster.files
    wait_for(lambda: unless_ended(files.exists(checkpoints) and files.ls(checkpoints)), "a checkpoint")
    (driver,) = [pid for pid in children(run.pid) if "SparkSubmit" in Path(f"/proc/{pid}/cmdline").read_text()]
    os.kill(driver, signal.SIGKILL)
    assert run.wait(PATIENCE) == 0, airflow.log()

    assert airflow.tasks()["estimate_pima-2"] == ("success", 2)
    results = [airflow.result(date, name) for name in ("pima-1", "pima-2", "comparison")]
    assert results[1]["run"]["resumed"]
    error = math.hypot(results[0]["standard_error"], results[1]["standard_error"], 0.0003)
    assert results[2]["models"][1]["log_bayes_factor"] == pytest.approx(LOG_BAYES_FACTOR, abs=4 * error)
    # Glucose surely raises the risk, which had a prior chance of a half. The other prior is the fitted one.
    (row,) = airflow.result(date, "pima-1-hypotheses")["hypotheses"]
    assert row["log_bayes_factor"] == pytest.approx(math.log(2), abs=0.01)
    (point,) = airflow.result(date, "pima-1-sensitivity")["points"]
    assert point["log_marginal_likelihood"] == pytest.approx(results[0]["log_marginal_likelihood"], abs=0.02)

    assert airflow.start("dags", "test", "warpbridge", date).wait(PATIENCE) == 0, airflow.log()
    assert "spark-submit" not in airflow.log()
    assert [airflow.result(date, name) for name in ("pima-1", "pima-2", "comparison")] == results


def test_an_unreliable_verdict_fails_the_task_at_once(airflow):
    date = "2026-01-03"

    def shifted(text):
        """Moves a parameter by many standard deviations, so the draws are not from the model."""
        lines = text.splitlines()
        column = next(line for line in lines if not line.startswith("#")).split(",").index("beta.1")
        for i, cells in enumerate(line.split(",") for line in lines):
            if cells[0][:1] == "-":
                cells[column] = str(float(cells[column]) + 3)
                lines[i] = ",".join(cells)
        return "\n".join(lines) + "\n"

    airflow.deliver(date, "pima-1", "draws", shifted)
    airflow.deliver(date, "pima-2", "draws-2")
    assert airflow.start("dags", "test", "warpbridge", date).wait(PATIENCE) != 0, airflow.log()
    tasks = airflow.tasks()
    assert tasks["estimate_pima-1"] == ("failed", 1), airflow.log()
    assert (tasks["estimate_pima-2"][0], tasks["compare"][0]) == ("success", "upstream_failed")
    assert airflow.result(date, "pima-1")["verdict"] == "unreliable"


def test_a_run_with_no_logical_date_takes_the_day_that_it_names_and_the_profile(airflow):
    date = "2026-01-04"
    for name, folder in (("pima-1", "draws"), ("pima-2", "draws-2")):
        airflow.deliver(date, name, folder)
    script = f"import warpbridge_dag as m; m.dag.test(logical_date=None, run_conf={{'date': '{date}'}})"
    assert airflow.start("dags", "reserialize").wait(PATIENCE) == 0, airflow.log()
    done = subprocess.run(
        [AIRFLOW.with_name("python"), "-B", "-c", script],
        env=airflow.environment | {"PYTHONPATH": str(ROOT / "submit-scripts")},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert airflow.tasks().get("compare") == ("success", 1), done.stdout + done.stderr
    with sqlite3.connect(airflow.home / "airflow.db") as database:
        assert database.execute("SELECT logical_date FROM dag_run ORDER BY id DESC").fetchone() == (None,)
    assert "spark.standalone.submit.waitAppCompletion=true" in done.stdout + done.stderr
    assert len(airflow.result(date, "comparison")["models"]) == 2
