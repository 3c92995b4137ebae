"""The job's result files as typed values."""

import csv
import html
import json
import math
import os
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np

from ._temporary import without_temporary_files

Verdict = Literal["ok", "warning", "unreliable"]
_Record = TypeVar("_Record", bound="Finding | ComparedModel | _Outcome")


class VerdictWarning(UserWarning):
    """Issued for a result whose verdict is not ``ok``."""


@dataclass(frozen=True)
class Finding:
    """One of the job's warnings."""

    code: str
    message: str


@dataclass(frozen=True)
class _Outcome:
    verdict: Verdict
    warnings: tuple[Finding, ...]
    details: dict[str, Any] = field(repr=False)
    """All of ``result.json``."""
    summary: str = field(repr=False)
    report: str = field(repr=False)
    """The text of ``report.html``."""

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
class Result(_Outcome):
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


@dataclass(frozen=True)
class Comparison(_Outcome):
    """Models in the order given. ``comparison["name"]`` finds one."""

    models: tuple[ComparedModel, ...]

    def __getitem__(self, name: str) -> ComparedModel:
        return {model.name: model for model in self.models}[name]


def read(kind: type[_Record], folder: Path, summary: str) -> _Record:
    tree = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    parts: dict[str, Any] = {
        "warnings": tuple(_record(Finding, warning) for warning in tree["warnings"]),
        "models": tuple(_record(ComparedModel, model) for model in tree.get("models", ())),
        "details": tree,
        "summary": without_temporary_files(summary).rstrip(),
        "report": (folder / "report.html").read_text(encoding="utf-8"),
    }
    if issubclass(kind, Sample):
        parts["samples"] = _columns(folder / "draws.csv")
    return _record(kind, tree | parts)


def _columns(table: Path) -> dict[str, np.ndarray]:
    with table.open(encoding="utf-8", newline="") as lines:
        names = next(csv.reader(lines))
        return dict(zip(names, np.loadtxt(lines, delimiter=",", ndmin=2).T, strict=True))


def _record(kind: type[_Record], tree: dict[str, Any]) -> _Record:
    # JSON has null for a number that is not finite.
    values: dict[str, Any] = {f.name: math.nan if tree[f.name] is None else tree[f.name] for f in fields(kind)}
    return kind(**values)
