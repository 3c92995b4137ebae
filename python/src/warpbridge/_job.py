"""Runs the launcher that the package carries."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

_LAUNCHER = Path(__file__).parent / "job" / "submit-scripts" / "warpbridge"
_BAD_INPUT = 2
_UNRELIABLE = 3


class JobError(RuntimeError):
    """The job gave no result. The message is the job's own."""


class InputError(JobError, ValueError):
    """A fault in the draws, model, data or options. The message names its place, cause and remedy."""


def run(arguments: Sequence[str], progress: bool = False) -> str:
    """Returns the job's standard output."""
    messages = []
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output,
        subprocess.Popen(
            ["bash", str(_LAUNCHER), *arguments],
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
                messages.append(line)
                if progress:
                    print(line, end="", file=sys.stderr)
            status = job.wait()
        except BaseException:
            # An interrupted cell must not leave the job running.
            job.terminate()
            job.wait()
            raise
        if status in (0, _UNRELIABLE):
            output.seek(0)
            return output.read()
    message = "".join(messages).strip() or f"The job ended with status {status}."
    raise InputError(message) if status == _BAD_INPUT else JobError(message)


def main() -> None:
    """The ``warpbridge`` command."""
    os.execvpe("bash", ["bash", str(_LAUNCHER), *sys.argv[1:]], _environment())


def _environment() -> dict[str, str]:
    # A Python model needs the libraries of the environment that it was written in.
    return {"WARPBRIDGE_PYTHON": sys.executable, **os.environ}
