"""The job's commands as functions."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _job, _prepare
from ._functions import Bounds
from ._inputs import Inputs
from ._problem import Problem
from ._results import Comparison, Result, Sample
from ._running import Option, PathLike, flags, named_runs, run, run_folder, run_on_results, warn
from ._temporary import without_temporary_files


def estimate(
    draws: Any,
    model: Any = None,
    data: Any = None,
    *,
    names: Sequence[str] | None = None,
    bounds: Bounds | None = None,
    weights: Any = None,
    out: PathLike | None = None,
    progress: bool = False,
    **options: Option,
) -> Result:
    """Estimates the log normalizing constant of a model's density, such as a log marginal likelihood.

    Args:
        draws: An ArviZ object; the sampler or result of emcee, dynesty, bilby, GetDist, NumPyro or cmdstanpy; a
            DataFrame; a dict of arrays; an array of (draw, column) or (chain, draw, column); or one or several paths.
        model: A PyMC, Bambi, NumPyro or CmdStan model, a function ``log_prob(theta)`` with every constant, a
            ``Model``, or the path of a model file. The samplers of emcee, dynesty and NumPyro carry their own.
        data: A dict, a DataFrame, or the path of a data file. For a function, also a tuple of further arguments.
        names: The names of an array's columns. Without them, the columns follow the model's declaration.
        bounds: For a function, a pair (lower, upper) for each parameter, with None for no bound. They add no prior.
        weights: Importance weights or repeat counts, one for each draw.
        out: A local folder in which to keep the result, the report and the inputs that were in memory.
        progress: Whether to show the job's messages as it runs.
        options: Options of ``warpbridge estimate``: ``burn_in=500`` is ``--burn-in 500``. ``mixture`` may be an
            earlier result, whose warp is then used.

    Raises:
        InputError: For a fault in the inputs. An unreliable result is returned, with a ``VerdictWarning``.
    """
    result = run(Result, "estimate", [Problem(draws, model, data, names, bounds, weights)], out, progress, options)
    warn(result)
    return result


def ratio(
    draws: Any,
    model: Any = None,
    other_draws: Any = None,
    other_model: Any = None,
    *,
    data: Any = None,
    other_data: Any = None,
    names: Sequence[str] | None = None,
    other_names: Sequence[str] | None = None,
    bounds: Bounds | None = None,
    other_bounds: Bounds | None = None,
    weights: Any = None,
    other_weights: Any = None,
    out: PathLike | None = None,
    progress: bool = False,
    **options: Option,
) -> Result:
    """Estimates log(c / c_other), such as a log Bayes factor.

    Each side takes what ``estimate`` does, and inherits nothing from the other. ``via="direct"`` bridges the two
    densities with each other.
    """
    if other_draws is None:
        raise _job.InputError("other_draws: a ratio needs the draws of two models. Give the second by this name.")
    problems = [
        Problem(draws, model, data, names, bounds, weights),
        Problem(other_draws, other_model, other_data, other_names, other_bounds, other_weights),
    ]
    result = run(Result, "ratio", problems, out, progress, options)
    warn(result)
    return result


def sample(
    model: Any,
    data: Any = None,
    *,
    names: Sequence[str] | None = None,
    bounds: Bounds | None = None,
    region: Sequence[tuple[float, float]] | str | None = None,
    out: PathLike | None = None,
    progress: bool = False,
    **options: Option,
) -> Sample:
    """Estimates a log normalizing constant from a model alone, by Generalized Wang-Landau, and returns the draws too.

    The arguments are those of ``estimate``. A plain function needs ``bounds`` or ``names``, which count its
    parameters. ``region`` is a box in free coordinates, as one pair (low, high) for all or one for each.
    """
    if region is not None and not isinstance(region, str):
        region = ",".join(":".join(map(str, pair)) for pair in np.atleast_2d(region))
    result = run(
        Sample, "sample", [Problem(None, model, data, names, bounds)], out, progress, {**options, "region": region}
    )
    warn(result)
    return result


def check(
    draws: Any,
    model: Any = None,
    data: Any = None,
    *,
    names: Sequence[str] | None = None,
    bounds: Bounds | None = None,
    weights: Any = None,
    **options: Option,
) -> str:
    """What ``estimate`` would read, the density at a few draws and the cost of the run, as text to print."""
    with run_folder(None) as folder:
        arguments = _prepare.options(
            _prepare.prepared(Problem(draws, model, data, names, bounds, weights)), Inputs(folder)
        )
        return without_temporary_files(_job.run(["check", *arguments, *flags(options)]))


def compare(
    models: Mapping[str, Result | PathLike] | Sequence[Result | PathLike],
    *,
    prior: Mapping[str, float] | Sequence[float] | None = None,
    out: PathLike | None = None,
) -> Comparison:
    """Bayes factors against the first model, and posterior model probabilities.

    Args:
        models: Results or the folders of finished runs, by name or in a list.
        prior: Prior probabilities, by name or in the same order. They are equal by default.
        out: A local folder in which to keep the result and the report.
    """
    if isinstance(models, str | os.PathLike | Result):
        raise _job.InputError("models: one model is not a comparison. Give a dict or a list of two or more.")
    named = named_runs(models)
    if isinstance(prior, Mapping):
        names = [name for name, _ in named]
        if set(prior) != set(names):
            raise _job.InputError(f"prior: it names {list(prior)}, but the models are {names}. Give one for each.")
        prior = [prior[name] for name in names]
    odds = [] if prior is None else ["--prior=" + ",".join(str(float(value)) for value in prior)]
    comparison = run_on_results(Comparison, ["compare", *odds], named, out)
    warn(comparison)
    return comparison
