"""Runs the job that the package carries."""

import math
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence

from . import _java
from ._kept import KeptJob

_BAD_INPUT = 2
_UNRELIABLE = 3
_KEEP = "WARPBRIDGE_KEEP_SECONDS"
# Long enough to sample the next model in between.
_USUAL_KEEP_SECONDS = "600"
# These set up Spark or the class path, which lasts as long as the process does.
_NEED_THEIR_OWN_PROCESS = ("--master", "--conf", "--jars")
_PROGRESS = re.compile(r"\[\d[^]]*] ")

_KEPT = KeptJob()


class JobError(RuntimeError):
    """The job gave no result. The message is the job's own."""


class InputError(JobError, ValueError):
    """A fault in the draws, model, data or options. The message names its place, cause and remedy."""


def run(arguments: Sequence[str], progress: bool = False) -> str:
    """Returns the job's standard output."""
    messages = []

    def hear(line: str) -> None:
        if line.startswith(_java.NOISE):
            return
        messages.append(line)
        if progress:
            print(line, end="", file=sys.stderr)

    seconds, answer = _keep_seconds(), None
    if seconds > 0 and not any(argument.startswith(_NEED_THEIR_OWN_PROCESS) for argument in arguments):
        answer = _KEPT.run(_command, _environment(), arguments, hear, seconds)
    status, output = answer or _run_alone(arguments, hear)
    if status in (0, _UNRELIABLE):
        return output
    message = (
        "".join(line for line in messages if not _PROGRESS.match(line)).strip()
        or f"The job ended with status {status}."
    )
    raise InputError(message) if status == _BAD_INPUT else JobError(message)


def _run_alone(arguments: Sequence[str], hear: Callable[[str], None]) -> tuple[int, str]:
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output,
        subprocess.Popen(
            [*_command(arguments), *arguments],
            env=_environment(),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as job,
    ):
        try:
            for line in job.stderr or ():
                hear(line)
            status = job.wait()
        except BaseException:
            # An interrupted cell must not leave the job running.
            job.terminate()
            job.wait()
            raise
        output.seek(0)
        return status, output.read()


def main() -> None:
    """The ``warpbridge`` command."""
    try:
        command = [*_command(sys.argv[1:]), *sys.argv[1:]]
    except JobError as error:
        sys.exit(str(error))
    with subprocess.Popen(command, env=_environment(), stderr=subprocess.PIPE) as job:
        for ending in (signal.SIGINT, signal.SIGTERM):
            signal.signal(ending, lambda *_: job.terminate())
        for line in job.stderr or ():
            if not line.startswith(_java.NOISE.encode()):
                sys.stderr.buffer.write(line)
                sys.stderr.flush()
    sys.exit(job.returncode if job.returncode >= 0 else 128 - job.returncode)


def _command(arguments: Sequence[str]) -> list[str]:
    try:
        return _java.command(arguments, _environment())
    except OSError as error:
        raise JobError(str(error)) from None


def _keep_seconds() -> float:
    setting = os.environ.get(_KEEP) or _USUAL_KEEP_SECONDS
    try:
        seconds = float(setting)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < 1e9:
        raise InputError(f"{_KEEP}: '{setting}' is not a number of seconds. Give one, or 0 to keep nothing.")
    return seconds


def _environment() -> dict[str, str]:
    # A Python model needs the libraries of the environment that it was written in.
    return {"WARPBRIDGE_PYTHON": sys.executable, **os.environ, **_java.variables(), _KEEP: str(_keep_seconds())}
