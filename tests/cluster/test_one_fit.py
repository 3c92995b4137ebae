"""Hypotheses, other priors and the prior's audit under spark-submit, on a hierarchy whose regressions become tasks."""

import json
import subprocess
import uuid
from functools import cache

import numpy as np
import pytest
from groups import Groups
from harness import JAR, MODELS, ROOT, wait_for
from scipy import special, stats

TEST = ["--test", "mu > -0.4"]
CHANGES = {"estimate": [], "hypotheses": TEST, "sensitivity": [*TEST, "--set-prior", "mu ~ normal(1, 0.3)"]}


@pytest.fixture(scope="module")
def fit(clusters, tmp_path_factory):
    """The model's quadrature, and a folder with its inputs."""
    model, folder = Groups(140), tmp_path_factory.mktemp("groups")
    (folder / "data.json").write_text(json.dumps(model.data | {"audited": 1}))
    (folder / "draws.parquet").write_bytes(model.parquet(4000, 1))
    clusters("3.5").put("/groups/draws.parquet", (folder / "draws.parquet").read_bytes())
    return model, folder


def arguments(command, folder):
    return [command, "--model", MODELS / "Groups.java", "--data", folder / "data.json", *CHANGES[command]]


@cache
def on_threads(command, folder):
    words = [*arguments(command, folder), "--draws", "draws.parquet", "--out", command]
    subprocess.run([ROOT / "submit-scripts" / "warpbridge", *words], cwd=folder, check=True)
    return json.loads((folder / command / "result.json").read_text())


def submit(cluster, command, folder):
    out = f"/groups/{uuid.uuid4().hex}"
    places = ["--draws", f"{cluster.hdfs}/groups/draws.parquet", "--out", cluster.hdfs + out]
    return cluster.submit(*arguments(command, folder), *places), f"{out}/.warpbridge/checkpoints"


def wait_for_checkpoint(job, folder, kind):
    def saved():
        assert job.process.poll() is None, job.log()
        return job.cluster.files.exists(folder) and any(kind in name for name in job.cluster.files.ls(folder))

    wait_for(saved, f"a checkpoint of the {kind}")


def test_the_audit_resumes_and_the_regressions_run_on_the_executors(cluster, fit):
    model, folder = fit
    first, checkpoints = submit(cluster, "estimate", folder)
    wait_for_checkpoint(first, checkpoints, "audit")
    first.kill()
    job = cluster.submit(*first.arguments)
    result, expected = job.result(), on_threads("estimate", folder)

    assert "main-audit-0" in result["run"]["resumed"]
    for field in ("estimate", "standard_error", "log_prior_mass"):
        assert result[field] == pytest.approx(expected[field], abs=1e-8)
    assert result["log_marginal_likelihood"] == pytest.approx(model.log_constant, abs=4 * result["standard_error"])
    assert any(made["choice"].endswith("tasks on the executors") for made in result["decisions"])
    names = [event["Stage Info"]["Stage Name"] for event in job.events("StageSubmitted")]
    assert any("% of the run, log c so far" in name for name in names)


def test_a_hypothesis_is_the_same_after_an_executor_is_killed(cluster, fit):
    model, folder = fit
    job, _ = submit(cluster, "hypotheses", folder)
    job.wait_for_stage("fit")
    subprocess.run(["kill", "-9", str(min(wait_for(cluster.executors, "an executor")))], check=True)
    (row,), (expected,) = job.result()["hypotheses"], on_threads("hypotheses", folder)["hypotheses"]

    assert row["log_bayes_factor"] == pytest.approx(expected["log_bayes_factor"], abs=1e-8)
    # The middle column of the grid lies on the edge.
    share = special.softmax(model.logs) @ ((1 + np.sign(np.round(model.mu + 0.4, 9))) / 2)
    assert row["log_bayes_factor"] == pytest.approx(np.log(share / stats.norm.cdf(0.2)), abs=4 * row["standard_error"])


def test_another_prior_is_the_same_after_the_driver_is_killed(cluster, fit):
    model, folder = fit
    first, checkpoints = submit(cluster, "sensitivity", folder)
    wait_for_checkpoint(first, checkpoints, "auxiliary")
    first.kill()
    result = cluster.submit(*first.arguments).result()
    (point,), (expected,) = result["points"], on_threads("sensitivity", folder)["points"]

    assert "main-fit-0" in result["run"]["resumed"]
    assert point["estimate"] == pytest.approx(expected["estimate"], abs=1e-8)
    change = special.softmax(model.logs) @ (stats.norm.pdf(model.mu, 1, 0.3) / stats.norm.pdf(model.mu, 0, 2))
    assert point["estimate"] == pytest.approx(model.log_constant + np.log(change), abs=4 * point["standard_error"])


def test_a_dataset_gives_the_answers_of_its_file_and_shows_its_progress(cluster, fit):
    _, folder = fit
    program = ["bash", "-c", 'exec "$SPARK_HOME/bin/spark-shell" "$@" <"$0"', MODELS / "one_fit.scala"]
    inputs = {"MODEL": str(MODELS / "Groups.java"), "DATA": (folder / "data.json").read_text()}
    inputs |= {"DATA_FILE": f"file://{folder}/data.json", "OUT": f"{cluster.hdfs}/groups/view"}
    job = cluster.submit("--jars", JAR, program=program, DRAWS=f"{cluster.hdfs}/groups/draws.parquet", **inputs).wait()
    (line,) = [line for line in job.log().splitlines() if line.startswith("ANSWER")]
    factor, estimate = map(float, line.split()[1:])

    assert factor == pytest.approx(on_threads("hypotheses", folder)["hypotheses"][0]["log_bayes_factor"], abs=1e-8)
    assert estimate == pytest.approx(on_threads("sensitivity", folder)["points"][0]["estimate"], abs=1e-8)
    assert cluster.result("/groups/view")["hypotheses"][0]["log_bayes_factor"] == pytest.approx(factor, abs=1e-8)
    assert "bridge auxiliary draws" in job.stages() and " s] fit" in job.log()
