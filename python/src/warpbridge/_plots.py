"""Figures of the answers from one fit. Matplotlib is needed for these alone."""

import importlib
import math
from typing import Any

import numpy as np

from ._job import InputError

_BLUE, _ORANGE = "#1f66a8", "#d4690f"
Rows = list[dict[str, Any]]


def densities(panels: Rows) -> Any:
    if not panels:
        raise InputError("plot: no hypothesis here is about a single quantity. See the report for the table.")
    figure, axes = _figure(len(panels))
    for axis, panel in zip(axes, panels, strict=False):
        axis.fill_between(panel["x"], np.array(panel["posterior"], float), color=_BLUE, alpha=0.3, label="Posterior")
        axis.plot(panel["x"], np.array(panel["prior"], float), color=_ORANGE, label="Prior")
        for mark in panel["marks"]:
            axis.axvline(mark, color="black", linestyle="--", linewidth=1)
        axis.set(title=_plain(panel["hypothesis"]), xlabel=_plain(panel["label"]), ylabel="Density", ylim=(0, None))
        axis.legend(frameon=False)
    return figure


def curves(points: Rows) -> Any:
    x = np.array([point["scale"] for point in points], float)
    label = "Scale of the prior" if "~" in points[0]["setting"] else points[0]["setting"].partition("=")[0]
    if np.isnan(x).any() or len(set(x)) < len(x):
        x, label = np.arange(float(len(x))), "Row of the table"
    order = np.argsort(x)
    tests = list(zip(*(point["hypotheses"] for point in points), strict=True))
    figure, axes = _figure(max(1, len(tests)))
    for axis, rows in zip(axes, tests or [tuple(points)], strict=False):
        key = "log_bayes_factor" if tests else "estimate"
        values, errors = np.array([(row[key], row["standard_error"]) for row in rows], float)[order].T
        axis.plot(x[order], values, ".-", color=_BLUE)
        axis.fill_between(x[order], values - 1.96 * errors, values + 1.96 * errors, color=_BLUE, alpha=0.3)
        axis.set(xlabel=_plain(label), ylabel="log c", xscale="log" if 0 < 10 * x.min() <= x.max() else "linear")
        if tests:
            axis.axhline(0, color=_ORANGE)
            axis.set(title=_plain(rows[0]["hypothesis"]), ylabel="log Bayes factor against the full model")
    return figure


def _figure(count: int) -> tuple[Any, Any]:
    columns = min(count, 3)
    rows = math.ceil(count / columns)
    pyplot = importlib.import_module("matplotlib.pyplot")
    figure, axes = pyplot.subplots(
        rows, columns, squeeze=False, figsize=(4.5 * columns, 3.6 * rows), layout="constrained"
    )
    for spare in axes.ravel()[count:]:
        spare.remove()
    return figure, axes.ravel()


def _plain(text: str) -> str:
    """Matplotlib would read what stands between dollar signs as a formula."""
    return text.replace("$", r"\$")
