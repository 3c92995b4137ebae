"""Bridges many states on the loopback cluster with a driver of 1 GB, and counts the passes over the draws."""

import argparse
import json
import re
import shutil
import subprocess
import sys

from harness import JAR, MODELS, Cluster
from scale import LONGEST, options

MOST_PASSES = 10


def run_generator(cluster: Cluster, name: str, *arguments):
    """Submits a class of the models' folder. Returns its result, its Spark jobs, and the driver's live heap in MB."""
    spark_home = cluster.environment["SPARK_HOME"]
    classes, collections, result_file = (cluster.private / part for part in (name, "gc.log", "result.json"))
    source = MODELS / f"{name}.java"
    subprocess.run(["javac", "-proc:none", "-cp", f"{JAR}:{spark_home}/jars/*", "-d", classes, source], check=True)
    jar = shutil.move(shutil.make_archive(classes, "zip", classes), cluster.private / f"{name}.jar")
    words = ["--jars", JAR, "--class", name, jar, *arguments, result_file]
    job = cluster.submit(*words, spark=options(collections), program=[f"{spark_home}/bin/spark-submit"])
    job.wait(seconds=LONGEST)
    heaps = re.findall(r"System.gc\(\)\) \d+M->(\d+)M", collections.read_text())
    return json.loads(result_file.read_text()), len(job.events("JobStart")), max(heaps, key=int, default="unmeasured")


def run(cluster: Cluster, draws: int, states: int) -> bool:
    result, passes, heap = run_generator(cluster, "GeneratedStates", draws, states)
    miss, error = result["estimate"] - (1 - states), result["standard_error"]
    print(
        f"{result['draws']:,} draws of {states} states: miss {miss:.1e}, standard error {error:.1e}, {passes} passes, "
        f"driver's live heap {heap} MB, warnings {result['warnings']}"
    )
    return abs(miss) < 4 * error and passes <= MOST_PASSES and result["draws"] == draws


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/test-long-states scale", description=__doc__)
    parser.add_argument("--draws", type=float, default=1e8)
    parser.add_argument("--states", type=int, default=20)
    given = parser.parse_args()
    cluster = Cluster("3.5", quick=False)
    try:
        right = run(cluster, int(given.draws), given.states)
    finally:
        cluster.stop()
    if not right:
        sys.exit(f"The estimate is more than 4 standard errors off, or took more than {MOST_PASSES} passes.")


if __name__ == "__main__":
    main()
