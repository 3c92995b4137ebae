"""The job's result files as typed values."""

import csv
import html
import json
import math
import os
from dataclasses import dataclass, field, is_dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

from ._temporary import without_temporary_files

Verdict = Literal["ok", "warning", "unreliable"]
_Record = TypeVar("_Record")
_Kind = TypeVar("_Kind", bound="Outcome")


class VerdictWarning(UserWarning):
    """Issued for a result whose verdict is not ``ok``."""


@dataclass(frozen=True)
class Finding:
    """One of the job's warnings."""

    code: str
    message: str


@dataclass(frozen=True)
class Figure:
    """An estimate with its Monte Carlo standard error. Both are NaN where it is not defined."""

    estimate: float
    standard_error: float


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    warnings: tuple[Finding, ...]
    details: dict[str, Any] = field(repr=False)
    """All of ``result.json``."""
    summary: str = field(repr=False)
    report: str = field(repr=False)
    """The text of ``report.html``."""
    mixture: str = field(default="", repr=False, kw_only=True)
    """The text of ``mixture.json``, if the run wrote one."""

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes the report as one file that works offline."""
        Path(path).write_text(self.report, encoding="utf-8")

    def __str__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles out of the notebook, and the notebook out of the report's reach.
        return (
            f'<iframe title="WarpBridge report" sandbox="allow-scripts" srcdoc="{html.escape(self.report)}" '
            f'style="width: 100%; height: 640px; border: 0; resize: vertical">{html.escape(self.summary)}</iframe>'
        )


@dataclass(frozen=True)
class Result(Outcome):
    """The natural logarithm of a normalizing constant or of a ratio of two, with its Monte Carlo standard error."""

    estimate: float
    standard_error: float
    method: str
    components: int
    dimension: int
    chains: int
    draws: int
    evaluations: int
    seed: int

    @property
    def log_prior_mass(self) -> float:
        """The log of the prior's integral. Like the three below, it is NaN if the prior is improper or not known."""
        return self._figure("log_prior_mass")

    @property
    def log_prior_mass_error(self) -> float:
        return self._figure("log_prior_mass_error")

    @property
    def log_marginal_likelihood(self) -> float:
        """The estimate less that. For a ratio, it is the log Bayes factor."""
        return self._figure("log_marginal_likelihood", "log_bayes_factor")

    @property
    def log_marginal_likelihood_error(self) -> float:
        return self._figure("log_marginal_likelihood_error", "log_bayes_factor_error")

    def _figure(self, *names: str) -> float:
        return next((float(self.details[name]) for name in names if self.details.get(name) is not None), math.nan)


@dataclass(frozen=True)
class Sample(Result):
    """A constant found from a model alone, with the draws that it came from."""

    samples: dict[str, np.ndarray] = field(repr=False)
    """The columns ``chain``, ``draw`` and ``weight``, and one for each element of a parameter."""


@dataclass(frozen=True)
class ComparedModel:
    """A row of a comparison. The Bayes factor is that of this model against the first."""

    name: str
    estimate: float
    standard_error: float
    log_bayes_factor: float
    log_bayes_factor_error: float
    prior: float
    probability: float
    probability_error: float
    rank: int
    verdict: Verdict
    log_marginal_likelihood: float = math.nan
    """What is compared. It is ``estimate``, which is log c, where the prior's integral is not known."""
    log_marginal_likelihood_error: float = math.nan


@dataclass(frozen=True)
class Comparison(Outcome):
    """Models in the order given. ``comparison["name"]`` finds one."""

    models: tuple[ComparedModel, ...]

    def __getitem__(self, name: str) -> ComparedModel:
        return {model.name: model for model in self.models}[name]


def read(kind: type[_Kind], folder: Path, summary: str) -> _Kind:
    tree = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    mixture = folder / "mixture.json"
    parts: dict[str, Any] = {
        "details": tree,
        "summary": without_temporary_files(summary).rstrip(),
        "report": (folder / "report.html").read_text(encoding="utf-8"),
        "mixture": mixture.read_text(encoding="utf-8") if mixture.exists() else "",
    }
    if issubclass(kind, Sample):
        parts["samples"] = _columns(folder / "draws.csv")
    return _record(kind, tree | parts)


def _columns(table: Path) -> dict[str, np.ndarray]:
    with table.open(encoding="utf-8", newline="") as lines:
        names = next(csv.reader(lines))
        return dict(zip(names, np.loadtxt(lines, delimiter=",", ndmin=2).T, strict=True))


def _record(kind: type[_Record], tree: dict[str, Any]) -> _Record:
    return kind(**{name: _value(hint, tree[name]) for name, hint in get_type_hints(kind).items()})


def _value(hint: Any, value: Any) -> Any:
    if get_origin(hint) is tuple:
        return tuple(_value(get_args(hint)[0], item) for item in value)
    # JSON has null for a number that is not finite.
    return (
        math.nan if value is None else _record(hint, value) if isinstance(hint, type) and is_dataclass(hint) else value
    )
