"""Measures runs of growing size on the loopback cluster, and prints a table. scripts/scale runs it."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from groups import Groups
from harness import JAR, MODELS, ROOT, STATE, Cluster, bytes_served, log_constant, wait_for

DIMENSION = 10
LONGEST = 4 * 3600
COLUMNS = (
    "Source | Draws | Miss | Standard error | Error x sqrt(draws) | Seconds | Executors' CPU seconds"
    " | Driver's CPU seconds | Driver's live heap, MB | Rows read / draws | Bytes read / size"
    " | Shuffled, MB | To the driver, MB | Tasks' CPU seconds by stage"
)


def options(collections, heap):
    """Full collections, forced every 15 seconds, show what the driver's heap really holds. They cost it CPU time."""
    profile = (ROOT / "conf" / "spark-standalone.conf").read_text()
    usual = re.search(r"^spark.driver.extraJavaOptions +(.*)", profile, re.MULTILINE)[1]
    flags = f"{usual} -XX:+UseSerialGC -Xlog:gc:file={collections}"
    return [
        *("--driver-memory", "1g", "--executor-memory", "2g", "--executor-cores", "1", "--total-executor-cores", "2"),
        *("--driver-java-options", flags, "--conf", f"spark.cleaner.periodicGC.interval={15 if heap else LONGEST}s"),
        *("--conf", "spark.executor.extraJavaOptions=--add-modules=jdk.incubator.vector -XX:+UseSerialGC"),
    ]


def build_generator(cluster):
    classes = cluster.private / "classes"
    path = f"{JAR}:{cluster.environment['SPARK_HOME']}/jars/*"
    sources = [MODELS / "Generated.java", MODELS / "Student.java"]
    subprocess.run(["javac", "-proc:none", "-cp", path, "-d", classes, *sources], check=True)
    return shutil.move(shutil.make_archive(classes, "zip", classes), cluster.private / "generated.jar")


def cpu_seconds(cluster):
    """Of the executors and of the drivers that have ended, whole processes both."""
    wait_for(lambda: not cluster.executors(), "the executors to end")
    time.sleep(1)
    workers = [Path(f"/proc/{(STATE / f'worker-{number}.pid').read_text().strip()}/stat") for number in (1, 2)]
    ticks = sum(int(field) for worker in workers for field in worker.read_text().split()[15:17])
    return ticks / os.sysconf("SC_CLK_TCK"), os.times().children_user + os.times().children_system


def task_seconds(job):
    names = {
        event["Stage Info"]["Stage ID"]: event["Properties"].get("spark.job.description", "")
        for event in job.events("StageSubmitted")
    }
    seconds = Counter()
    for task in job.events("TaskEnd"):
        seconds[names[task["Stage ID"]]] += task.get("Task Metrics", {}).get("Executor CPU Time", 0) / 1e9
    return seconds


def write_file(model, folder, rows, number):
    (folder / f"{number:03}.parquet").write_bytes(model.parquet(rows, number))


def groups_inputs(cluster, size, draws):
    """On the local disk, where 10^9 numbers are not stored twice."""
    model, folder, files = Groups(size), STATE / "groups", max(4, draws // 25_000)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(write_file, model, folder, draws // files), range(files)))
    data = cluster.put("/scale/data.json", json.dumps(model.data))
    return ["--draws", f"file://{folder}", "--model", MODELS / "Groups.java", "--data", data], model.log_constant


def measure(cluster, generator, source, draws, heap):
    collections = cluster.private / "collections.log"
    spark = options(collections, heap)

    def generate(*arguments):
        program = [f"{cluster.environment['SPARK_HOME']}/bin/spark-submit"]
        jars = ["--jars", JAR, "--class", "Generated", generator]
        job = cluster.submit(*jars, draws, 2 * source.startswith("modes"), *arguments, spark=spark, program=program)
        return job.wait(seconds=LONGEST)

    size, truth, inputs = 0, log_constant(DIMENSION), []
    if source == "parquet":
        generate("write", f"{cluster.hdfs}/scale/draws")
        size = cluster.files.content_summary("/scale/draws")["length"]
        data = cluster.put("/scale/data.json", json.dumps({"D": DIMENSION}))
        inputs = ["--draws", f"{cluster.hdfs}/scale/draws", "--model", MODELS / "Student.java", "--data", data]
        inputs += ["--auxiliary-draws", draws // 10]
    elif source.startswith("groups-"):
        inputs, truth = groups_inputs(cluster, int(source.removeprefix("groups-")), draws)
    served, before, start = bytes_served(), cpu_seconds(cluster), time.monotonic()
    if inputs:
        job = cluster.submit("estimate", *inputs, "--out", f"{cluster.hdfs}/scale/out", spark=spark)
        result = job.wait(seconds=LONGEST).result()
        cluster.files.rm("/scale", recursive=True)
        shutil.rmtree(STATE / "groups", ignore_errors=True)
    elif source == "modes-sum":
        generate("sum")
        seconds = time.monotonic() - start
        executors, driver = (now - then for now, then in zip(cpu_seconds(cluster), before, strict=True))
        print(f"| {source} | {draws:.0e} | | | | {seconds:.0f} | {executors:.0f} | {driver:.0f} |", flush=True)
        return True
    else:
        job = generate("estimate", cluster.private / "result.json")
        result = json.loads((cluster.private / "result.json").read_text())
    seconds = time.monotonic() - start
    spent = [f"{now - then:.0f}" for now, then in zip(cpu_seconds(cluster), before, strict=True)]
    (job.folder / "result.json").write_text(json.dumps(result))

    tasks = [task["Task Metrics"] for task in job.events("TaskEnd") if "Task Metrics" in task]
    miss = result["estimate"] - truth
    error = result["standard_error"]
    heaps = re.findall(r"System.gc\(\)\) \d+M->(\d+)M", collections.read_text())
    cells = [
        source,
        f"{draws:.0e}",
        f"{miss:.1e}",
        f"{error:.1e}",
        f"{error * draws**0.5:.3f}",
        f"{seconds:.0f}",
        *spent,
        max(heaps, key=int, default=""),
        "" if inputs else f"{sum(task['Input Metrics']['Records Read'] for task in tasks) / draws:.2f}",
        f"{(bytes_served() - served) / size:.2f}" if size else "",
        f"{sum(task['Shuffle Write Metrics']['Shuffle Bytes Written'] for task in tasks) / 1e6:.1f}",
        f"{sum(task['Result Size'] for task in tasks) / 1e6:.1f}",
        ", ".join(f"{name} {cpu:.0f}" for name, cpu in task_seconds(job).items() if cpu > 0.5),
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
        help="a source is parquet, dataset, modes, modes-sum (a scan that sums one column) or such as groups-1000",
    )
    parser.add_argument("--heap", action="store_true", help="measure the driver's live heap too")
    given = parser.parse_args()
    runs = [run.split(":") for run in given.runs]
    cluster = Cluster("3.5", quick=False)
    try:
        generator = build_generator(cluster)
        print(f"| {COLUMNS} |\n|" + " --- |" * len(COLUMNS.split("|")), flush=True)
        right = [measure(cluster, generator, source, int(float(draws)), given.heap) for source, draws in runs]
    finally:
        cluster.stop()
    if not all(right):
        sys.exit(f"An estimate is more than 4 standard errors off. The logs are in {STATE / 'jobs'}.")


if __name__ == "__main__":
    main()
