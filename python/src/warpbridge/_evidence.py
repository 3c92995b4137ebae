"""The evidence from chains alone, and the tension between data sets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _arviz, _functions, _job
from ._draws import WEIGHT, Columns
from ._fits import emcee_draws
from ._inputs import Inputs, with_columns
from ._objects import is_a, is_arviz, is_frame, is_path, numbers
from ._results import Figure, Outcome, Result, read
from ._running import Option, PathLike, flags, named_runs, run_folder, run_on_results, warn


@dataclass(frozen=True)
class Tension(Outcome):
    """The statistics of anesthetic's ``tension_stats``. The information ratio is its ``I``, which is a logarithm."""

    log_evidence_ratio: Figure
    information_ratio: Figure
    log_suspiciousness: Figure
    dimensionality: Figure
    p_value: Figure
    sigma: Figure


def evidence(
    draws: Any,
    log_density: Any = None,
    *,
    parameters: str | None = None,
    names: Sequence[str] | None = None,
    bounds: _functions.Bounds | None = None,
    weights: Any = None,
    log_likelihood: Any = None,
    out: PathLike | None = None,
    progress: bool = False,
    **options: Option,
) -> Result:
    """Estimates log c from draws and their recorded log density, with no model to call.

    Args:
        draws: The paths of a sampler's files or folder; an emcee sampler; an ArviZ object; a DataFrame; a dict of
            arrays; or an array of (draw, column) or (chain, draw, column).
        log_density: A column's name, or an array with one value for each draw, on the scale of the parameters. By
            default it is the sampler's own, under that sampler's conventions.
        parameters: The sampled columns with their bounds, declared as in Stan. By default the sampler's files say, or
            else they are all the columns that are not functions of others.
        names: The names of an array's columns.
        bounds: For an array, a pair (lower, upper) for each column, with None for no bound.
        weights: Importance weights or repeat counts, one for each draw.
        log_likelihood: A column's name or an array, for ``tension``.
        out: A local folder in which to keep the result, the report and the inputs that were in memory.
        progress: Whether to show the job's messages as it runs.
        options: Options of ``warpbridge evidence``, such as ``burn_in``.

    Raises:
        InputError: For a fault in the inputs. An unreliable result is returned, with a ``VerdictWarning``.
    """
    given = {"log_density": log_density, "log_likelihood": log_likelihood}
    arrays = {name: values for name, values in given.items() if not isinstance(values, str | None)}
    named = given | {name: name for name in arrays}
    table = _table(draws, names, arrays | ({} if weights is None else {WEIGHT: weights}))
    if isinstance(table, Columns):
        table, parameters = _declared(table, bounds, parameters)
    elif names is not None or bounds is not None:
        raise _job.InputError("names, bounds: these go with an array. Declare named columns with parameters.")
    with run_folder(out) as folder:
        paths = Inputs(folder / "inputs").draws(table)
        arguments = flags({"draws": paths, "parameters": parameters, **named, **options, "out": folder})
        result = read(Result, folder, _job.run(["evidence", *arguments], progress))
    warn(result)
    return result


def _table(draws: Any, names: Sequence[str] | None, arrays: Mapping[str, Any]) -> Any:
    if is_a(draws, "emcee", "EnsembleSampler", "Backend"):
        columns = emcee_draws(draws, names)
        # An array of emcee's own shape is (step, walker).
        return replace(columns, rows={**columns.rows, **{name: np.ravel(own, "F") for name, own in arrays.items()}})
    if is_arviz(draws):
        posterior = _arviz.read(draws, {})
        return with_columns(posterior.variables | posterior.described_rows(), arrays) if arrays else posterior
    if isinstance(draws, Mapping):
        return with_columns({str(name): numbers(own, f"draws[{name!r}]") for name, own in draws.items()}, arrays)
    if is_frame(draws) or is_path(draws) or (isinstance(draws, Sequence) and all(map(is_path, draws))):
        return with_columns(draws, arrays)
    values = numbers(draws, "draws")
    values = values[:, None] if values.ndim == 1 else values
    for name, own in arrays.items():
        if np.shape(own) != values.shape[:-1]:
            raise _job.InputError(
                f"{name}: its shape is {np.shape(own)}, and that of the draws {values.shape}. Give one value for each."
            )
    return Columns(values, names, arrays)


def _declared(table: Columns, bounds: _functions.Bounds | None, parameters: str | None) -> tuple[Columns, str | None]:
    if parameters is not None and bounds is not None:
        raise _job.InputError("bounds: there are parameters too. Put the bounds in those declarations.")
    if parameters is not None:
        return table, parameters
    count = table.values.shape[-1]
    names = table.names or [f"theta[{j + 1}]" for j in range(count)]
    if bounds is None:
        return replace(table, names=names), None
    declarations = []
    for name, pair in zip(names, _functions.checked(bounds, count), strict=False):
        limits = ", ".join(
            f"{side}={end}" for side, end in zip(("lower", "upper"), pair, strict=True) if np.isfinite(end)
        )
        declarations.append(f"real{f'<{limits}>' if limits else ''} `{name}`;")
    return replace(table, names=names), " ".join(declarations)


def tension(joint: Result | PathLike, *separate: Result | PathLike, out: PathLike | None = None) -> Tension:
    """How far data sets disagree, from a run on all of them and a run on each, under the same priors.

    Each is a result of ``evidence`` or ``estimate``, or its folder, whose draws had a log likelihood.
    """
    found = run_on_results(Tension, ["tension"], named_runs([joint, *separate]), out)
    warn(found)
    return found
