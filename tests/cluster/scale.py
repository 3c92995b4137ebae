"""Measures runs of growing size on the loopback cluster, and prints a table. scripts/scale runs it."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import time

from harness import JAR, MODELS, STATE, Cluster, log_constant

DIMENSION = 10
LONGEST = 4 * 3600
COLUMNS = (
    "Source | Draws | Miss | Standard error | Error x sqrt(draws) | Seconds | Executors' CPU seconds"
    " | Driver's live heap, MB | Rows read / draws | Bytes read / size | Shuffled, MB | To the driver, MB"
)


def options(collections):
    """Full collections, forced every 15 seconds, show what the driver's heap really holds."""
    flags = f"--add-modules=jdk.incubator.vector -XX:+UseSerialGC -Xlog:gc:file={collections}"
    return [
        *("--driver-memory", "1g", "--executor-memory", "2g", "--executor-cores", "1", "--total-executor-cores", "2"),
        *("--driver-java-options", flags, "--conf", "spark.cleaner.periodicGC.interval=15s"),
        *("--conf", "spark.executor.extraJavaOptions=--add-modules=jdk.incubator.vector -XX:+UseSerialGC"),
    ]


def build_generator(cluster):
    classes = cluster.private / "classes"
    path = f"{JAR}:{cluster.environment['SPARK_HOME']}/jars/*"
    sources = [MODELS / "Generated.java", MODELS / "Student.java"]
    subprocess.run(["javac", "-proc:none", "-cp", path, "-d", classes, *sources], check=True)
    return shutil.move(shutil.make_archive(classes, "zip", classes), cluster.private / "generated.jar")


def bytes_served():
    """All that the data node has sent to readers, by its own log."""
    return sum(map(int, re.findall(r"bytes: (\d+), op: HDFS_READ", (STATE / "hdfs.log").read_text())))


def measure(cluster, generator, source, draws):
    collections = cluster.private / "collections.log"
    spark = options(collections)

    def generate(*arguments):
        program = [f"{cluster.environment['SPARK_HOME']}/bin/spark-submit"]
        jars = ["--jars", JAR, "--class", "Generated", generator]
        return cluster.submit(*jars, draws, *arguments, spark=spark, program=program).wait(seconds=LONGEST)

    size = 0
    if source == "parquet":
        generate("write", f"{cluster.hdfs}/scale/draws")
        size = cluster.files.content_summary("/scale/draws")["length"]
        data = cluster.put("/scale/data.json", json.dumps({"D": DIMENSION}))
        served = bytes_served()
        start = time.monotonic()
        inputs = ["--draws", f"{cluster.hdfs}/scale/draws", "--model", MODELS / "Student.java", "--data", data]
        job = cluster.submit(
            "estimate", *inputs, "--auxiliary-draws", draws // 10, "--out", f"{cluster.hdfs}/scale/out", spark=spark
        )
        result = job.wait(seconds=LONGEST).result()
        seconds = time.monotonic() - start
        cluster.files.rm("/scale", recursive=True)
    else:
        start = time.monotonic()
        job = generate("estimate", cluster.private / "result.json")
        seconds = time.monotonic() - start
        result = json.loads((cluster.private / "result.json").read_text())
    (job.folder / "result.json").write_text(json.dumps(result))

    tasks = [task["Task Metrics"] for task in job.events("TaskEnd") if "Task Metrics" in task]
    miss = result["estimate"] - log_constant(DIMENSION)
    error = result["standard_error"]
    heaps = re.findall(r"System.gc\(\)\) \d+M->(\d+)M", collections.read_text())
    cells = [
        source,
        f"{draws:.0e}",
        f"{miss:.1e}",
        f"{error:.1e}",
        f"{error * draws**0.5:.3f}",
        f"{seconds:.0f}",
        f"{sum(task['Executor CPU Time'] for task in tasks) / 1e9:.0f}",
        max(heaps, key=int, default=""),
        "" if size else f"{sum(task['Input Metrics']['Records Read'] for task in tasks) / draws:.2f}",
        f"{(bytes_served() - served) / size:.2f}" if size else "",
        f"{sum(task['Shuffle Write Metrics']['Shuffle Bytes Written'] for task in tasks) / 1e6:.1f}",
        f"{sum(task['Result Size'] for task in tasks) / 1e6:.1f}",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)
    return abs(miss) < 4 * error and result["draws"] == draws


def main():
    parser = argparse.ArgumentParser(prog="scripts/scale", description=__doc__)
    parser.add_argument(
        "runs",
        nargs="*",
        default=["parquet:1e7", "parquet:1e8", "dataset:1e8", "dataset:1e9"],
        metavar="SOURCE:DRAWS",
    )
    runs = [run.split(":") for run in parser.parse_args().runs]
    cluster = Cluster("3.5", quick=False)
    try:
        generator = build_generator(cluster)
        print(f"| {COLUMNS} |\n|" + " --- |" * len(COLUMNS.split("|")), flush=True)
        right = [measure(cluster, generator, source, int(float(draws))) for source, draws in runs]
    finally:
        cluster.stop()
    if not all(right):
        sys.exit(f"An estimate is more than 4 standard errors off. The logs are in {STATE / 'jobs'}.")


if __name__ == "__main__":
    main()
