"""The processes that are timed. A worker loads its input once, then runs a lap for each line that it reads."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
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
    """`read_answer` marks a whole command, which starts afresh for each lap. It is given the command's output."""

    name: str
    command: list[str]
    cores: int
    read_answer: Callable[[str], float] | None = None
    warm_up: float = 1

    @contextmanager
    def started(self) -> Iterator[Callable[[], Lap]]:
        if self.read_answer:
            yield self._cold_lap
            return
        with self._start() as process:
            try:
                self._reply(process)
                yield lambda: self._warm_lap(process)
            except BaseException:
                process.kill()
                raise

    def _start(self) -> "subprocess.Popen[str]":
        environment = {key: value for key, value in os.environ.items() if key not in KERNEL_OVERRIDES}
        # Whoever uses several cores here does so by tasks, which BLAS threads would only fight with.
        environment |= dict.fromkeys(THREAD_VARIABLES, "1")
        cores = ",".join(str(core) for core in sorted(os.sched_getaffinity(0))[-self.cores :])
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

    def _warm_lap(self, process: "subprocess.Popen[str]") -> Lap:
        print(file=process.stdin, flush=True)
        return Lap(**json.loads(self._reply(process)))

    def _reply(self, process: "subprocess.Popen[str]") -> str:
        assert process.stdout
        for line in process.stdout:
            if line.startswith("@"):
                return line[1:]
        raise RuntimeError(f"{self.name} ended with exit code {process.wait()}")


def java(name: str, cores: int, *arguments: object, warm_up: float = 7) -> Contender:
    home = os.environ.get("JAVA_HOME")
    command = [
        f"{home}/bin/java" if home else "java",
        f"@{ROOT}/conf/jvm.options",
        "-XX:+UseParallelGC",
        "-Xms2g",
        "-Xmx6g",
        f"-Dlog4j2.configurationFile={ROOT}/conf/log4j2.properties",
        *os.environ.get("JAVA_OPTS", "").split(),
        "-cp",
        os.environ["BENCHMARK_CLASSPATH"],
        "warpbridge.speed.Worker",
    ]
    return Contender(name, command + [str(argument) for argument in arguments], cores, warm_up=warm_up)


def python(name: str, cores: int, *arguments: object) -> Contender:
    return Contender(name, [sys.executable, "-m", "speed.peers", *(str(argument) for argument in arguments)], cores)
