"""One jar on both Sparks, in client and cluster mode, with each kind of model."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
from harness import JAR, MODELS, ROOT, bytes_served, log_constant, student_parquet

DIMENSION = 3
OPTIONS = ["--max-evaluations", "4e4"]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The answer without Spark."""
    folder = tmp_path_factory.mktemp("plain")
    for chain in range(2):
        (folder / f"{chain}.parquet").write_bytes(student_parquet(3000, DIMENSION, chain))
    (folder / "data.json").write_text(json.dumps({"D": DIMENSION}))
    inputs = ["--draws", "*.parquet", "--model", MODELS / "Student.java", "--data", "data.json"]
    subprocess.run(
        [ROOT / "submit-scripts" / "warpbridge", "estimate", *inputs, *OPTIONS, "--out", "out"], cwd=folder, check=True
    )
    result = json.loads((folder / "out" / "result.json").read_text())
    assert abs(result["estimate"] - log_constant(DIMENSION)) < 4 * result["standard_error"]
    return result


def draws_on_hdfs(cluster):
    for chain in range(2):
        cluster.put(f"/small/it's draws/{chain}.parquet", student_parquet(3000, DIMENSION, chain))
    return ["estimate", "--draws", f"{cluster.hdfs}/small/it's draws", *OPTIONS]


def check(cluster, result, expected):
    assert result["estimate"] == pytest.approx(expected["estimate"], abs=1e-8)
    assert result["standard_error"] == pytest.approx(expected["standard_error"], abs=1e-8)
    assert result["run"]["versions"]["spark"].startswith(cluster.version)
    assert result["run"]["engine"] == f"spark {cluster.master}"


def client_mode(cluster, expected, model, vectors=False):
    shutil.copy(MODELS / model, cluster.private)
    (cluster.private / "data.json").write_text(json.dumps({"D": DIMENSION}))
    job = cluster.submit(
        *draws_on_hdfs(cluster),
        *("--model", model, "--data", "data.json", "--out", f"{cluster.hdfs}/small/{model}"),
        spark=["--conf", "spark.executor.defaultJavaOptions=-XX:+UseSerialGC"] if vectors else [],
    )
    result = job.result()
    check(cluster, result, expected)
    # The driver runs the scalar kernels, so this shows that the result names the executors'.
    assert not vectors or result["kernels"] == expected["kernels"]
    assert [line for line in job.log().splitlines() if " WARN " in line or " INFO " in line] == []


def test_evidence_and_averages_come_from_the_executors(cluster):
    x = np.random.default_rng(1).normal(size=(80_000, 2))
    rows = "".join(f"1,{a},{b},{-(a * a + b * b) / 2},{-(a * a + b * b)}\n" for a, b in x)
    table = cluster.put("/small/recorded.csv", "source,a,b,log_q1,log_q2\n" + rows)
    declared = ["--parameters", "real a; real b;", "--log-density", "log_q1"]
    found = cluster.submit("evidence", "--draws", table, *declared, "--out", f"{cluster.hdfs}/small/evidence").result()
    assert abs(found["estimate"] - np.log(2 * np.pi)) < 4 * found["standard_error"] < 0.004
    found = cluster.submit("bridge", "--values", table, "--entropy", "--out", f"{cluster.hdfs}/small/entropy").result()
    entropy = found["entropy"][1]
    assert abs(entropy["estimate"] + np.log(2)) < 4 * entropy["standard_error"] < 0.04


def cluster_mode(cluster, expected):
    model = cluster.put("/small/models/Student.java", (MODELS / "Student.java").read_bytes())
    data = cluster.put("/small/data.json", json.dumps({"D": DIMENSION}))
    job = cluster.submit(
        *draws_on_hdfs(cluster),
        *("--model", model, "--data", data, "--out", f"{cluster.hdfs}/small/cluster mode"),
        spark=["--deploy-mode", "cluster"],
        WARPBRIDGE_JAR=cluster.put("/small/warpbridge.jar", JAR.read_bytes()),
    )
    check(cluster, job.result(), expected)
    assert "FINISHED" in job.log() and "log c" in job.log()


def refusal_in_cluster_mode(cluster, _expected):
    job = cluster.submit(
        *("estimate", "--draws", "/absent", "--model", "Absent.java", "--out", f"{cluster.hdfs}/small/refused"),
        spark=["--deploy-mode", "cluster"],
        WARPBRIDGE_JAR=cluster.put("/small/warpbridge.jar", JAR.read_bytes()),
    )
    assert "Absent.java: no such file" in job.wait(code=2).log()


def shell(cluster, expected):
    program = ["bash", "-c", 'exec "$SPARK_HOME/bin/spark-shell" "$@" <"$0"', MODELS / "estimate.scala"]
    data = cluster.put("/small/data.json", json.dumps({"D": DIMENSION}))
    command = ["estimate", "--model", str(MODELS / "Student.java"), "--data", data, *OPTIONS]
    job = cluster.submit(
        "--jars", JAR, program=program, COMMAND="\n".join([*command, "--out", f"{cluster.hdfs}/shell"])
    )
    (line,) = [line for line in job.wait().log().splitlines() if line.startswith("ANSWER")]
    estimate, error = map(float, line.split()[1:])
    assert abs(estimate - log_constant(DIMENSION)) < 4 * error
    joined = cluster.result("/shell")
    assert abs(joined["estimate"] - log_constant(DIMENSION)) < 4 * joined["standard_error"]
    assert "ALIVE 7" in job.log()


def test_one_csv_with_one_long_chain_is_split_among_tasks(cluster):
    rows = np.random.default_rng(5).standard_t(2, size=(200_000, DIMENSION))
    draws = cluster.put("/long/draws.csv", "x.1,x.2,x.3\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
    data = cluster.put("/long/data.json", json.dumps({"D": DIMENSION}))
    inputs = ["--draws", draws, "--model", MODELS / "Student.java", "--data", data, "--auxiliary-draws", "1e4"]
    job = cluster.submit("estimate", *inputs, "--components", "1", "--out", f"{cluster.hdfs}/long/out")
    result = job.result()
    assert (result["chains"], result["draws"]) == (1, len(rows))
    assert abs(result["estimate"] - log_constant(DIMENSION)) < 4 * result["standard_error"]
    assert job.events("JobStart")[0]["Stage Infos"][0]["Number of Tasks"] > 4


def test_hdfs_sends_no_more_than_the_scans_need_of_columns_that_are_read_in_turn(cluster):
    """Three scans and a round of EM, with the small pages that Spark writes."""
    content = student_parquet(1_000_000, DIMENSION, 6, data_page_size=160_000, use_dictionary=False)
    draws, data = cluster.put("/pages/draws.parquet", content), cluster.put("/pages/data.json", f'{{"D": {DIMENSION}}}')
    inputs = ["--draws", draws, "--model", MODELS / "Student.java", "--data", data, "--auxiliary-draws", "1e4"]
    before = bytes_served()
    result = cluster.submit("estimate", *inputs, "--out", f"{cluster.hdfs}/pages/out").result()
    assert abs(result["estimate"] - log_constant(DIMENSION)) < 4 * result["standard_error"]
    assert 1 < (bytes_served() - before) / len(content) < 5


@pytest.mark.parametrize("model", ["schools_pymc.py", "schools_numpyro.py", "model.stan"])
def test_a_library_s_model_runs_on_the_executors(cluster, model):
    schools = ROOT / "examples" / "schools"
    inputs = ["--draws", f"file://{schools}/draws", "--model", schools / model, "--data", schools / "data.json"]
    spark = ["--total-executor-cores", "1", "--conf", f"spark.executorEnv.WARPBRIDGE_PYTHON={sys.executable}"]
    job = cluster.submit("estimate", *inputs, *OPTIONS, "--out", f"{cluster.hdfs}/libraries/{model}", spark=spark)
    result = job.result()
    assert abs(result["estimate"] - -31.31135) < 4 * result["standard_error"] < 0.05  # by quadrature
    assert "bridge auxiliary draws" in job.stages()


CASES = {
    "java": lambda *given: client_mode(*given, "Student.java", vectors=True),
    "python": lambda *given: client_mode(*given, "student.py"),
    "r": lambda *given: client_mode(*given, "student.R"),
    "cluster-mode": cluster_mode,
    "refusal": refusal_in_cluster_mode,
    "spark-shell": shell,
}


@pytest.mark.parametrize(
    ("cluster", "case"),
    [
        pytest.param(
            version,
            case,
            marks=[pytest.mark.short] if (version, case) in (("3.5", "python"), ("3.5", "cluster-mode")) else [],
        )
        for version in ("3.5", "4")
        for case in CASES
    ],
    indirect=["cluster"],
)
def test_gives_the_answer_of_a_run_without_spark(cluster, case, expected):
    CASES[case](cluster, expected)
