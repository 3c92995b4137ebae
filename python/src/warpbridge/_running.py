"""Runs one of the job's commands on inputs that may be in memory."""

import os
import traceback
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from . import _job, _labels, _prepare
from ._inputs import Inputs
from ._problem import Problem
from ._results import Outcome, Result, VerdictWarning, read
from ._temporary import temporary_folder

PathLike = str | os.PathLike[str]
Option = PathLike | float | bool | Outcome | None
_Kind = TypeVar("_Kind", bound=Outcome)


def run(
    kind: type[_Kind],
    command: str,
    problems: Sequence[Problem],
    out: PathLike | None,
    progress: bool,
    options: Mapping[str, Any],
) -> _Kind:
    with run_folder(out) as folder:
        inputs = Inputs(folder / "inputs")
        arguments = [command, f"--describe=call={_written_call(command)}"]
        for prefix, problem in zip(("", "other-"), map(_prepare.prepared, problems), strict=False):
            arguments += _prepare.options(problem, inputs, prefix)
            texts = [text for name in ("test", "set_prior") for text in options.get(name) or ()]
            arguments += flags(
                {"alias": [f"{k}={v}" for k, v in _labels.aliases(problem, texts).items()]} if texts else {}
            )
        if isinstance(options.get("mixture"), Outcome):
            options = {**options, "mixture": inputs.mixture(options["mixture"])}
        return read(kind, folder, _job.run([*arguments, *flags(options), f"--out={folder}"], progress))


def named_runs(runs: Mapping[str, Result | PathLike] | Sequence[Result | PathLike]) -> list[tuple[str, Any]]:
    if isinstance(runs, Mapping):
        return list(runs.items())
    return [(f"model {i + 1}" if isinstance(run, Result) else os.fspath(run), run) for i, run in enumerate(runs)]


def run_on_results(
    kind: type[_Kind], command: Sequence[str], named: Sequence[tuple[str, Any]], out: PathLike | None
) -> _Kind:
    with run_folder(out) as folder:
        names = [f"--name={name}" for name, _ in named]
        places = [Inputs(folder / "inputs").result(item) for _, item in named]
        return read(kind, folder, _job.run([*command, *names, *places, f"--out={folder}"]))


def _written_call(command: str) -> str:
    """The user's own line, where Python has its source."""
    outside = [frame for frame in traceback.extract_stack() if Path(frame.filename).parent != Path(__file__).parent]
    line = outside[-1].line or ""
    whole = command + "(" in line and line.count("(") == line.count(")")
    return line if whole else f"warpbridge.{command}(...)"


def flags(options: Mapping[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            yield flag
        elif isinstance(value, list):
            yield from (f"{flag}={item}" for item in value)
        elif value is not None and value is not False:
            yield f"{flag}={int(value) if isinstance(value, float) and value.is_integer() else value}"


@contextmanager
def run_folder(out: PathLike | None) -> Iterator[Path]:
    if out is None:
        with temporary_folder() as temporary:
            yield temporary
    elif "://" in os.fspath(out):
        raise _job.InputError(f"out: {out} is not a local folder. Use the warpbridge command to write there.")
    else:
        yield Path(out).expanduser().absolute()


def warn(outcome: Outcome) -> None:
    if outcome.verdict != "ok":
        reasons = " ".join(finding.message for finding in outcome.warnings)
        warnings.warn(f"Verdict {outcome.verdict}. {reasons}", VerdictWarning, stacklevel=3)
