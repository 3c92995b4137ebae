"""Draws the plot of a study from its table. Usage: plots.py STUDY TABLE.csv PLOT.png"""

import sys

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def lines(axes: Axes, table: pd.DataFrame, x: str, y: str, title: str, logarithmic: bool = True) -> None:
    """One line for each estimator."""
    for name, rows in table.groupby("estimator", sort=False):
        axes.plot(rows[x], rows[y], marker="o", label=name)
    axes.set(xlabel=x, title=title, yscale="log" if logarithmic else "linear")
    axes.set_xticks(sorted(set(table[x])))
    axes.grid(alpha=0.3, which="both")


def overlap(figure: Figure, table: pd.DataFrame) -> None:
    panels = [("target", "mixture", "Before Warp-U", 8), ("warped", "base", "After Warp-U", 4)]
    for axes, (first, second, title, reach) in zip(figure.subplots(1, 2), panels, strict=True):
        axes.plot(table["x"], table[first], label=first)
        axes.plot(table["x"], table[second], "--", label=second)
        axes.fill_between(table["x"], table[[first, second]].min(axis=1), color="0.9")
        axes.set(title=title, xlim=(-reach, reach))
        axes.legend()


def bias(figure: Figure, table: pd.DataFrame) -> None:
    figure.set_figheight(5.5)
    for row, (form, rows) in zip(figure.subplots(2, 3, sharey="col"), table.groupby("covariance"), strict=True):
        for axes, column in zip(row, ["bias", "sd", "rmse"], strict=True):
            lines(axes, rows, "K", column, f"{column}, {form}", logarithmic=column != "bias")
    figure.axes[0].legend()


def mix(figure: Figure, table: pd.DataFrame) -> None:
    figure.set_figheight(5.5)
    table = table.assign(precision=1 / (table["rmse"] ** 2 * table["cpu_seconds"]))
    titles = {"rmse": "rmse", "cpu_seconds": "CPU seconds", "precision": "precision a second"}
    for row, (dimension, rows) in zip(figure.subplots(2, 3), table.groupby("dimension"), strict=True):
        for axes, (column, title) in zip(row, titles.items(), strict=True):
            lines(axes, rows, "K", column, f"{title}, {dimension}-D")
    figure.axes[0].legend(fontsize="small")


def tuning(figure: Figure, table: pd.DataFrame) -> None:
    for axes, (varied, rows) in zip(figure.subplots(1, 3, sharey=True), table.groupby("varied"), strict=True):
        axes.set_xscale("log")
        lines(axes, rows.rename(columns={"value": varied}), str(varied), "rmse", f"rmse against {varied}")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.minorticks_off()
    figure.axes[0].legend()


def wang_landau(figure: Figure, table: pd.DataFrame) -> None:
    figure.set_figwidth(5)
    lines(figure.subplots(), table, "stages", "rmse", "rmse at equal evaluations")
    figure.axes[0].legend()


def beside_r(figure: Figure, table: pd.DataFrame) -> None:
    """The first call is left out, since it starts Java."""
    table = table[table["method"].isin(["WarpBridge", "warp3"])]
    panels = figure.subplots(1, table["case"].nunique(), squeeze=False)[0]
    for axes, (case, rows) in zip(panels, table.groupby("case", sort=False), strict=True):
        for method, runs in rows.groupby("method", sort=False):
            settings = runs.groupby("setting", sort=False)
            points = settings.agg(seconds=("seconds", "median"), rmse=("miss", lambda miss: (miss**2).mean() ** 0.5))
            label = "bridgesampling's warp3" if method == "warp3" else method
            axes.loglog(points["seconds"], points["rmse"], marker="o", label=label)
            for setting, point in points.iterrows():
                axes.annotate(setting, tuple(point), xytext=(4, 4), textcoords="offset points", fontsize="small")
        axes.set(title=case, xlabel="seconds", ylabel="RMSE of the log marginal likelihood")
        axes.margins(0.2)
        axes.grid(alpha=0.3, which="both")
    figure.axes[0].legend()


def main(study: str, source: str, plot: str) -> None:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    studies = (overlap, bias, mix, tuning, wang_landau, beside_r)
    {draw.__name__: draw for draw in studies}[study.replace("-", "_")](figure, pd.read_csv(source))
    figure.savefig(plot, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:])
