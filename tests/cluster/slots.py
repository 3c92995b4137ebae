"""Measures the share of its slots that a costly density keeps busy, and prints a table. scripts/slots runs it."""

import argparse
import json
import subprocess
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import MODELS, PATIENCE, ROOT, student_parquet

DIMENSION = 3
STAGES = ("read and evaluate draws", "bridge auxiliary draws")


@dataclass(frozen=True)
class Measured:
    result: dict[str, Any]
    most_at_once: dict[str, int]
    busy: float
    jobs: int = 0
    projected: float | None = None


def measure(folder: Path, slots: int, draws: int, micros: int, *options: str, logged: bool = True) -> Measured:
    """Busy is the time in the density over the slots' time in all the run's stages, the driver's fit among them."""
    events = folder / f"events-{slots}"
    events.mkdir()
    (folder / "draws.parquet").write_bytes(student_parquet(draws, DIMENSION, 1))
    (folder / "data.json").write_text(json.dumps({"D": DIMENSION, "micros": micros}))
    inputs = ["--draws", "draws.parquet", "--model", str(MODELS / "Sleepy.java"), "--data", "data.json", *options]
    spark = ["--master", f"local[{slots}]", "--conf", f"spark.eventLog.enabled={logged}"]
    spark += ["--conf", f"spark.eventLog.dir=file://{events}"]
    command = [ROOT / "submit-scripts" / "warpbridge", "estimate", *inputs, *spark, "--quiet", "--out", "out"]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, timeout=PATIENCE)
    result = json.loads((folder / "out" / "result.json").read_text())
    seconds = sum(stage["seconds"] for stage in result["stages"])
    busy = result["evaluations"] * micros / 1e6 / slots / seconds
    if not logged:
        return Measured(result, {}, busy)
    (log,) = events.glob("local-*")
    lines = [json.loads(line) for line in log.read_text().splitlines()]
    waits = waits_for_a_core(lines)
    return Measured(result, most_at_once(lines), busy, len(waits), busy * seconds / (seconds - sum(waits)))


def waits_for_a_core(events: list[dict[str, Any]]) -> list[float]:
    """For each job, the seconds that it would save if each slot had a core, and so were as quick as the quickest.

    A job's tasks have equal work. It would end when its last task had been launched and had run for that long.
    """
    tasks: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for event in events:
        if event["Event"] == "SparkListenerTaskEnd":
            tasks[event["Stage ID"]].append(event["Task Info"])
    return [
        max(task["Finish Time"] for task in job) / 1000
        - max(task["Launch Time"] for task in job) / 1000
        - min(task["Finish Time"] - task["Launch Time"] for task in job) / 1000
        for job in tasks.values()
    ]


def most_at_once(events: list[dict[str, Any]]) -> dict[str, int]:
    """For each of the run's stages, the most tasks that Spark had been given and had not finished."""
    names: dict[int, str] = {}
    waiting: Counter[str] = Counter()
    most: Counter[str] = Counter()
    for event in events:
        if event["Event"] == "SparkListenerStageSubmitted":
            name = names[event["Stage Info"]["Stage ID"]] = event["Properties"].get("spark.job.description", "")
            waiting[name] += event["Stage Info"]["Number of Tasks"]
            most[name] = max(most[name], waiting[name])
        elif event["Event"] == "SparkListenerTaskEnd":
            waiting[names[event["Stage ID"]]] -= 1
    return most


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/slots", description=__doc__)
    parser.add_argument("slots", nargs="*", type=int, default=[200, 1000])
    parser.add_argument("--draws", type=int, default=4000)
    parser.add_argument("--micros", type=int, default=50_000, help="the density's cost")
    parser.add_argument("--tasks", action="store_true", help="count the tasks too, by an event log that costs time")
    parser.add_argument("--each", type=int, default=25, help="evaluations for each draw, or 0 for the default's")
    options = parser.parse_args()
    work = ["--auxiliary-draws", str((options.each - 1) * options.draws)] if options.each else []
    columns = ["Slots", "Evaluations", "Busy", "Seconds", "Estimate", "Jobs", "Busy with a core a slot, projected"]
    columns += [f"Tasks at once: {stage}" for stage in STAGES]
    print(f"| {' | '.join(columns)} |\n|" + " --- |" * len(columns), flush=True)
    for slots in options.slots:
        with tempfile.TemporaryDirectory() as folder:
            run = measure(Path(folder), slots, options.draws, options.micros, *work, logged=options.tasks)
        seconds = ", ".join(f"{stage['name']} {stage['seconds']:.1f}" for stage in run.result["stages"])
        cells = [slots, run.result["evaluations"], f"{run.busy:.0%}", seconds, f"{run.result['estimate']:.12f}"]
        if run.projected:
            cells += [run.jobs, f"{run.projected:.0%}", *(run.most_at_once[stage] for stage in STAGES)]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()
