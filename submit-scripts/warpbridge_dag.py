"""An Airflow DAG: each day, wait for the draws of several models, estimate and test each on Spark, and compare them.

It reads conf/airflow.json, or the file that WARPBRIDGE_DAG_SETTINGS names. docs/clusters.md describes the settings.
"""

import json
import os
import re
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import fsspec
from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.sdk import DAG, Connection, Context, get_current_context, task
from airflow.sdk.exceptions import AirflowException, AirflowFailException

CONF = Path(__file__).resolve().parent.parent / "conf"
SETTINGS_FILE = Path(os.environ.get("WARPBRIDGE_DAG_SETTINGS", CONF / "airflow.json"))
SETTINGS = json.loads(SETTINGS_FILE.read_text(encoding="utf-8"))
CONNECTION = SETTINGS.get("connection", "spark_default")
PROFILES = {"yarn": "yarn", "k8s": "kubernetes", "local": "local"}
VECTORS = "--add-modules=jdk.incubator.vector"
WITHOUT_A_PROFILE = {
    "spark.driver.extraJavaOptions": VECTORS,
    "spark.executor.extraJavaOptions": VECTORS,
    "spark.yarn.maxAppAttempts": "1",
}
HEADLINE = (
    *("estimate", "standard_error", "verdict", "warnings", "models", "hypotheses", "points"),
    *("log_prior_mass", "log_prior_mass_error", "log_marginal_likelihood", "log_marginal_likelihood_error"),
)


def profile() -> dict[str, str] | None:
    """The Spark properties of the named profile, or of the one for the connection's master, if its file is found."""
    master = Connection.get(CONNECTION).host or "yarn"
    usual = next((name for start, name in PROFILES.items() if master.startswith(start)), "standalone")
    name = SETTINGS.get("profile", usual)
    folders = (SETTINGS_FILE.parent, CONF, Path(SETTINGS["jar"]).parent.parent / "conf")
    for file in (SETTINGS_FILE.parent / name, *(folder / f"spark-{name}.conf" for folder in folders)):
        if file.is_file():
            found = dict(re.findall(r"^\s*(spark\.[^\s=]+)[ \t=]+(.*?)\s*$", file.read_text("utf-8"), re.MULTILINE))
            # The connection gives these.
            return {key: found[key] for key in found.keys() - {"spark.master", "spark.submit.deployMode"}}
    if "profile" in SETTINGS:
        raise AirflowFailException(f"The profile {name} was not found. Copy its file beside {SETTINGS_FILE}.")
    return None


def day(context: Context) -> str:
    """The date in the run's configuration, or its logical date, or for a run with neither the day it was started."""
    run = context["dag_run"]
    named = (run.conf or {}).get("date")
    return (date.fromisoformat(named) if named else (run.logical_date or run.run_after).date()).isoformat()


def spark_path(path: str) -> str:
    """A path under the root, as Spark sees it."""
    return path if path.startswith("/") or "://" in path else f"{SETTINGS['root'].rstrip('/')}/{path}"


def read(path: str) -> bytes | None:
    """A file under the root, as Airflow sees it, or None if there is none."""
    files, root = fsspec.core.url_to_fs(SETTINGS.get("airflow_root", SETTINGS["root"]), **SETTINGS.get("storage", {}))
    files.invalidate_cache()
    name = f"{root.rstrip('/')}/{path}"
    if not files.exists(name):
        return None
    with files.open(name, "rb") as file:
        return bytes(file.read())


class WarpBridgeOperator(SparkSubmitOperator):
    """Runs one command into results/DATE/NAME, and returns the headline of its result to later tasks.

    A retry runs the same command into the same folder, and so resumes from its checkpoints.
    """

    def __init__(self, *, folder: str, arguments: list[str], **kwargs: Any) -> None:
        super().__init__(
            conn_id=CONNECTION,
            application=SETTINGS["jar"],
            java_class="warpbridge.job.cli.Main",
            name=f"warpbridge {folder}",
            conf=SETTINGS.get("spark", {}),
            # The job's own checkpoints do the resuming.
            durable=False,
            **kwargs,
        )
        # Not template fields, so that a path stays text whatever it holds.
        self.folder = folder
        self.arguments = arguments

    def execute(self, context: Context) -> dict[str, Any]:
        today = day(context)
        out = f"results/{today}/{self.folder}"
        before = self.result(out)
        if before is not None and before["verdict"] != "unreliable" and self.is_current(before, context):
            self.log.info("%s is finished, and is not computed again", out)
            return headline(before, out)

        properties = profile()
        if properties is None:
            self.log.warning("No profile was found. Copy the one for this cluster beside %s", SETTINGS_FILE)
        self.conf: dict[str, Any] = (properties or WITHOUT_A_PROFILE) | self.conf
        self.application_args = [word.replace("{date}", today) for word in self.arguments] + ["--out", spark_path(out)]
        try:
            super().execute(context)
        except AirflowException:
            # Exit code 3 looks like any other failure. Only a new result tells it apart.
            if self.result(out) in (None, before):
                raise
        result = self.result(out)
        if result is None:
            raise AirflowException(f"The job ended without {spark_path(out)}/result.json. See the driver's log.")
        if result["verdict"] == "unreliable":
            reasons = " ".join(warning["message"] for warning in result["warnings"])
            raise AirflowFailException(f"The verdict is unreliable, and a retry would give the same. {reasons}")
        return headline(result, out)

    def is_current(self, result: dict[str, Any], context: Context) -> bool:
        return True

    @staticmethod
    def result(out: str) -> dict[str, Any] | None:
        text = read(f"{out}/result.json")
        return None if text is None else json.loads(text)


class CompareOperator(WarpBridgeOperator):
    """A comparison is finished only while it holds the estimates that the tasks before it published."""

    def is_current(self, result: dict[str, Any], context: Context) -> bool:
        published = [context["ti"].xcom_pull(task_ids=f"estimate_{name}") for name in SETTINGS["models"]]
        return [model["estimate"] for model in result["models"]] == [model["estimate"] for model in published]


def headline(result: dict[str, Any], out: str) -> dict[str, Any]:
    return {key: result[key] for key in HEADLINE if key in result} | {"folder": spark_path(out)}


def commands(model: dict[str, Any]) -> dict[str, list[str]]:
    """The commands that question a model's fit, with their own arguments."""
    tests = [f"--test={text}" for text in model.get("tests", [])]
    changes = [f"--set-prior={text}" for text in model.get("priors", [])]
    changes += [f"--vary={model['vary']}"] if "vary" in model else []
    return ({"hypotheses": tests} if tests else {}) | ({"sensitivity": tests + changes} if changes else {})


def inputs(name: str, model: dict[str, Any]) -> list[str]:
    data = ["--data", spark_path(model["data"])] if "data" in model else []
    draws = spark_path(f"draws/{{date}}/{name}")
    return ["--draws", draws, "--model", spark_path(model["model"]), *data, *model.get("options", [])]


@task.sensor(
    poke_interval=SETTINGS.get("poll_seconds", 300),
    timeout=SETTINGS.get("wait_seconds", 72_000),
    mode="reschedule",
    retries=0,
)
def wait_for_draws(name: str) -> bool:
    """The sampler writes _SUCCESS last, as Spark does, so that half-written draws are never read."""
    return read(f"draws/{day(get_current_context())}/{name}/_SUCCESS") is not None


with DAG(
    dag_id="warpbridge",
    description="Marginal likelihoods of the day's models, and their Bayes factors",
    schedule=SETTINGS.get("schedule", "@daily"),
    start_date=datetime.fromisoformat(SETTINGS["start_date"]),
    catchup=False,
    default_args={"retries": 2, "retry_delay": timedelta(seconds=SETTINGS.get("retry_seconds", 60))},
) as dag:
    compare = CompareOperator(
        task_id="compare",
        folder="comparison",
        arguments=["compare", *(spark_path(f"results/{{date}}/{name}") for name in SETTINGS["models"])],
    )
    for model_name, model_settings in SETTINGS["models"].items():
        ready = wait_for_draws.override(task_id=f"wait_for_{model_name}")(model_name)
        estimate = WarpBridgeOperator(
            task_id=f"estimate_{model_name}",
            folder=model_name,
            arguments=["estimate", *inputs(model_name, model_settings)],
        )
        ready >> estimate >> compare
        for command, own in commands(model_settings).items():
            estimate >> WarpBridgeOperator(
                task_id=f"{command}_{model_name}",
                folder=f"{model_name}-{command}",
                arguments=[command, *inputs(model_name, model_settings), *own],
            )
