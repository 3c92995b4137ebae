"""Measures the share of its slots that a costly density keeps busy, and prints a table. scripts/slots runs it."""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import MODELS, PATIENCE, ROOT, student_parquet

DIMENSION = 3
STAGES = ("read and evaluate draws", "bridge draws", "bridge auxiliary draws")


@dataclass(frozen=True)
class Measured:
    result: dict[str, Any]
    most_at_once: dict[str, int]
    busy: float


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
    return Measured(result, most_at_once(events) if logged else {}, busy)


def most_at_once(events: Path) -> dict[str, int]:
    """For each of the run's stages, the most tasks that Spark had been given and had not finished."""
    names: dict[int, str] = {}
    waiting: Counter[str] = Counter()
    most: Counter[str] = Counter()
    (log,) = events.glob("local-*")
    for event in map(json.loads, log.read_text().splitlines()):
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
    options = parser.parse_args()
    print(f"| Slots | Busy | Seconds | Estimate | Tasks at once: {' | '.join(STAGES)} |\n|" + " --- |" * 7, flush=True)
    for slots in options.slots:
        with tempfile.TemporaryDirectory() as folder:
            run = measure(Path(folder), slots, options.draws, options.micros, logged=options.tasks)
        seconds = ", ".join(f"{stage['name']} {stage['seconds']:.1f}" for stage in run.result["stages"])
        tasks = " | ".join(str(run.most_at_once.get(stage, "")) for stage in STAGES)
        print(f"| {slots} | {run.busy:.0%} | {seconds} | {run.result['estimate']:.12f} | {tasks} |", flush=True)


if __name__ == "__main__":
    main()
