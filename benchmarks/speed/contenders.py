"""The processes that are timed. A worker loads its input once, then runs a lap for each line that it reads."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
KERNEL_OVERRIDES = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


@dataclass(frozen=True)
class Lap:
    seconds: float
    answer: list[float]
    note: str


@dataclass(frozen=True)
class Contender:
    """`read_answer` marks a whole command, which starts afresh for each lap. It is given the command's output.

    Several `copies` of a worker run at once, each on cores of its own, and a lap is the time for one job at that rate.
    `target` replaces the row's.
    """

    name: str
    command: list[str]
    cores: int
    read_answer: Callable[[str], float] | None = None
    warm_up: float = 1
    copies: int = 1
    target: float | None = None

    @contextmanager
    def started(self) -> Iterator[Callable[[], Lap]]:
        if self.read_answer:
            yield self._cold_lap
            return
        with ExitStack() as stack:
            processes = [stack.enter_context(self._start(copy)) for copy in range(self.copies)]
            try:
                for process in processes:
                    self._reply(process)
                yield lambda: self._warm_lap(processes)
            except BaseException:
                for process in processes:
                    process.kill()
                raise

    def _start(self, copy: int = 0) -> "subprocess.Popen[str]":
        environment = {key: value for key, value in os.environ.items() if key not in KERNEL_OVERRIDES}
        # Whoever uses several cores here does so by tasks, which BLAS threads would only fight with.
        environment |= dict.fromkeys(THREAD_VARIABLES, "1")
        allowed = sorted(os.sched_getaffinity(0), reverse=True)
        cores = ",".join(str(core) for core in allowed[copy * self.cores : (copy + 1) * self.cores])
        command = ["taskset", "-c", cores, *self.command]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment)

    def _cold_lap(self) -> Lap:
        assert self.read_answer
        start = time.perf_counter()
        with self._start() as process:
            output, _ = process.communicate()
        seconds = time.perf_counter() - start
        if process.returncode:
            raise RuntimeError(f"{self.name} ended with exit code {process.returncode}")
        return Lap(seconds, [self.read_answer(output)], "")

    def _warm_lap(self, processes: "list[subprocess.Popen[str]]") -> Lap:
        for process in processes:
            print(file=process.stdin, flush=True)
        laps = [Lap(**json.loads(self._reply(process))) for process in processes]
        return replace(laps[0], seconds=1 / sum(1 / lap.seconds for lap in laps))

    def _reply(self, process: "subprocess.Popen[str]") -> str:
        assert process.stdout
        for line in process.stdout:
            if line.startswith("@"):
                return line[1:]
        raise RuntimeError(f"{self.name} ended with exit code {process.wait()}")


def java(
    name: str, cores: int, *arguments: object, warm_up: float = 7, classes: str = "BENCHMARK_CLASSPATH"
) -> Contender:
    """`classes` is the environment variable that holds the class path."""
    home = os.environ.get("JAVA_HOME")
    command = [
        f"{home}/bin/java" if home else "java",
        f"@{ROOT}/conf/jvm.options",
        "-XX:+UseParallelGC",
        "-Xms2g",
        "-Xmx6g",
        "-XX:+AlwaysPreTouch",
        f"-Dlog4j2.configurationFile={ROOT}/conf/log4j2.properties",
        *os.environ.get("JAVA_OPTS", "").split(),
        "-cp",
        os.environ[classes],
        "warpbridge.speed.Worker",
    ]
    return Contender(name, command + [str(argument) for argument in arguments], cores, warm_up=warm_up)


def python(name: str, cores: int, *arguments: object) -> Contender:
    return Contender(name, [sys.executable, "-m", "speed.peers", *(str(argument) for argument in arguments)], cores)
