"""Questions to one fit: Bayes factors of hypotheses, and what other priors would give."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _plots
from ._job import InputError
from ._problem import Problem
from ._results import Finding, Outcome, Verdict
from ._running import Option, PathLike, run, warn


@dataclass(frozen=True)
class BayesFactor:
    """Of the model in which a hypothesis holds, against the fitted one. A negative logarithm speaks against it."""

    hypothesis: str
    log_bayes_factor: float
    standard_error: float
    verdict: Verdict
    warnings: tuple[Finding, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class SupportInterval:
    """The values whose Bayes factor against the model is at least ``level``."""

    level: float
    lower: float
    upper: float


@dataclass(frozen=True)
class SensitivityPoint:
    """The model under one other prior, or with one other value of a datum. ``estimate`` is its log c."""

    setting: str
    scale: float
    estimate: float
    standard_error: float
    log_marginal_likelihood: float
    verdict: Verdict
    warnings: tuple[Finding, ...]
    hypotheses: tuple[BayesFactor, ...]
    support_intervals: tuple[SupportInterval, ...]


@dataclass(frozen=True)
class Hypotheses(Outcome):
    """Bayes factors in the order given. ``result[0]`` and ``result["b = 0"]`` each find one."""

    hypotheses: tuple[BayesFactor, ...]
    sentences: tuple[str, ...]
    """For a paper."""

    def __getitem__(self, key: int | str) -> BayesFactor:
        return self.hypotheses[key] if isinstance(key, int) else {row.hypothesis: row for row in self.hypotheses}[key]

    def __iter__(self) -> Iterator[BayesFactor]:
        return iter(self.hypotheses)

    def __len__(self) -> int:
        return len(self.hypotheses)

    def plot(self) -> Any:
        """A Matplotlib figure of the prior and the posterior of each quantity, with the hypothesis marked."""
        return _plots.densities(self.details["densities"])


@dataclass(frozen=True)
class Sensitivity(Outcome):
    """Points in the order given."""

    points: tuple[SensitivityPoint, ...]
    sentences: tuple[str, ...]
    """For a paper."""

    def __getitem__(self, index: int) -> SensitivityPoint:
        return self.points[index]

    def __iter__(self) -> Iterator[SensitivityPoint]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def plot(self) -> Any:
        """A Matplotlib figure of each log Bayes factor, or else of log c, against the prior's scale."""
        return _plots.curves(self.details["points"])


def hypotheses(
    draws: Any,
    model: Any = None,
    tests: str | Sequence[str] = (),
    data: Any = None,
    *,
    names: Sequence[str] | None = None,
    weights: Any = None,
    out: PathLike | None = None,
    progress: bool = False,
    **options: Option,
) -> Hypotheses:
    """Bayes factors of points, contrasts, directions, orders and intervals, from one fit.

    Args:
        tests: Such as ``"b = 0"``, ``"b[0] < b[1]"`` or ``"-0.1 < b < 0.1"``. An element of a PyMC, Bambi or NumPyro
            parameter has its name in ArviZ's summary. In a Stan program or a ``Model`` it is counted from 1.

    The other arguments are those of ``estimate``. The model must give its prior.
    """
    problem = Problem(draws, model, data, names, None, weights)
    result = run(Hypotheses, "hypotheses", [problem], out, progress, {**options, "test": _texts(tests)})
    warn(result)
    return result


def sensitivity(
    draws: Any,
    model: Any = None,
    tests: str | Sequence[str] = (),
    data: Any = None,
    *,
    priors: str | Sequence[str] = (),
    vary: Mapping[str, Sequence[float]] | None = None,
    names: Sequence[str] | None = None,
    weights: Any = None,
    out: PathLike | None = None,
    progress: bool = False,
    **options: Option,
) -> Sensitivity:
    """Log c, and the Bayes factors of ``tests``, under other priors or other values of a datum.

    Args:
        priors: Written as in Stan, such as ``"b ~ normal(0, 0.3)"``. Each is one point of the curve.
        vary: In their place, the values to try for one number in the data: ``{"prior_sd": [0.1, 1]}``.

    The other arguments are those of ``hypotheses``.
    """
    if bool(_texts(priors)) == bool(vary) or len(vary or ()) > 1:
        raise InputError('priors: give either priors=["b ~ normal(0, 1)", ...] or vary={"prior_sd": [0.1, 1]}.')
    varied = [f"{name}={','.join(f'{value:.15g}' for value in values)}" for name, values in (vary or {}).items()]
    asked = {"test": _texts(tests), "set_prior": _texts(priors), "vary": varied}
    problem = Problem(draws, model, data, names, None, weights)
    result = run(Sensitivity, "sensitivity", [problem], out, progress, {**options, **asked})
    warn(result)
    return result


def _texts(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)
