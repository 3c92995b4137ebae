"""The job's commands as functions."""

import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _job
from ._inputs import Inputs
from ._results import Comparison, Result, VerdictWarning, read

_Path = str | os.PathLike[str]
_Option = _Path | float | bool | None


def estimate(
    draws: Any,
    model: Any,
    data: Any = None,
    *,
    names: Sequence[str] | None = None,
    out: _Path | None = None,
    progress: bool = False,
    **options: _Option,
) -> Result:
    """Estimates the log normalizing constant of a model's density, such as a log marginal likelihood.

    Args:
        draws: An ArviZ object, a DataFrame, a dict of arrays, an array of (draw, column) or (chain, draw, column),
            or one or several paths.
        model: A PyMC model, a NumPyro function, a ``Model``, or the path of a model file.
        data: A dict of numbers and arrays, a DataFrame, or the path of a data file.
        names: The names of an array's columns. Without them, the columns follow the model's declaration.
        out: A local folder in which to keep the result, the report and the inputs that were in memory.
        progress: Whether to show the job's messages as it runs.
        options: Options of ``warpbridge estimate``: ``burn_in=500`` is ``--burn-in 500``.

    Raises:
        InputError: For a fault in the inputs. An unreliable result is returned, with a ``VerdictWarning``.
    """
    with _folder(out) as folder:
        arguments = _problem(Inputs(folder / "inputs"), draws, model, data, names)
        summary = _job.run(["estimate", *arguments, *_flags(options), f"--out={folder}"], progress)
        result = read(Result, folder, summary)
    _warn(result)
    return result


def check(draws: Any, model: Any, data: Any = None, *, names: Sequence[str] | None = None, **options: _Option) -> str:
    """What ``estimate`` would read, the density at a few draws and the cost of the run, as text to print."""
    with _folder(None) as folder:
        return _job.run(["check", *_problem(Inputs(folder), draws, model, data, names), *_flags(options)])


def compare(
    models: Mapping[str, Result | _Path] | Sequence[Result | _Path],
    *,
    prior: Mapping[str, float] | Sequence[float] | None = None,
    out: _Path | None = None,
) -> Comparison:
    """Bayes factors against the first model, and posterior model probabilities.

    Args:
        models: Results or the folders of finished runs, by name or in a list.
        prior: Prior probabilities, by name or in the same order. They are equal by default.
        out: A local folder in which to keep the result and the report.
    """
    if isinstance(models, str | os.PathLike | Result):
        raise _job.InputError("models: one model is not a comparison. Give a dict or a list of two or more.")
    named = list(models.items()) if isinstance(models, Mapping) else [_named(i, item) for i, item in enumerate(models)]
    if isinstance(prior, Mapping):
        names = [name for name, _ in named]
        if set(prior) != set(names):
            raise _job.InputError(f"prior: it names {list(prior)}, but the models are {names}. Give one for each.")
        prior = [prior[name] for name in names]
    with _folder(out) as folder:
        arguments = [f"--name={name}" for name, _ in named]
        arguments += [] if prior is None else ["--prior=" + ",".join(str(float(value)) for value in prior)]
        arguments += [Inputs(folder / "inputs").result(item) for _, item in named]
        comparison = read(Comparison, folder, _job.run(["compare", *arguments, f"--out={folder}"]))
    _warn(comparison)
    return comparison


def _named(index: int, model: Result | _Path) -> tuple[str, Result | _Path]:
    return f"model {index + 1}" if isinstance(model, Result) else os.fspath(model), model


def _problem(inputs: Inputs, draws: Any, model: Any, data: Any, names: Sequence[str] | None) -> list[str]:
    arguments = [f"--model={inputs.model(model)}", *(f"--draws={path}" for path in inputs.draws(draws, names))]
    return arguments if data is None else [*arguments, f"--data={inputs.data(data)}"]


def _flags(options: Mapping[str, _Option]) -> Iterator[str]:
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            yield flag
        elif value is not None and value is not False:
            yield f"{flag}={int(value) if isinstance(value, float) and value.is_integer() else value}"


@contextmanager
def _folder(out: _Path | None) -> Iterator[Path]:
    if out is None:
        with tempfile.TemporaryDirectory(prefix="warpbridge-") as temporary:
            yield Path(temporary)
    elif "://" in os.fspath(out):
        raise _job.InputError(f"out: {out} is not a local folder. Use the warpbridge command to write there.")
    else:
        yield Path(out).expanduser().absolute()


def _warn(outcome: Result | Comparison) -> None:
    if outcome.verdict != "ok":
        reasons = " ".join(finding.message for finding in outcome.warnings)
        warnings.warn(f"Verdict {outcome.verdict}. {reasons}", VerdictWarning, stacklevel=3)
