"""A cmdstanpy fit names its files and its program, but holds neither the program nor the data."""

import importlib
import itertools
import json
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ._job import InputError
from ._objects import alive
from ._problem import Problem


def opened(fit: Any, problem: Problem) -> Problem:
    # Before version 2, the files belong to a RunSet.
    holder = getattr(fit, "runset", fit)
    files = list(holder.csv_files) if hasattr(holder, "csv_files") else [holder.csv_file]
    try:
        with open(files[0], encoding="utf-8", errors="replace") as lines:
            comments = "".join(itertools.takewhile(lambda line: line.startswith("#"), lines))
    except FileNotFoundError:
        raise InputError(f"draws: the fit's own file, {files[0]}, is gone. Sample with an output_dir.") from None
    model = _program(holder, comments) if problem.model is None else problem.model
    data = _data_file(comments) if problem.data is None else problem.data
    if isinstance(data, Mapping):
        # As sample() wrote them: to Stan a Python tuple is a tuple, and not an array.
        data = json.loads(importlib.import_module("stanio.json").dump_stan_json(data))
    return replace(problem, draws=files, model=model, data=data)


def _program(holder: Any, comments: str) -> Path:
    """The source beside the executable if that is known, or else that of the session's one model of this name."""
    if executable := getattr(getattr(holder, "_args", None), "model_exe", None):
        programs = {Path(f"{executable}.stan")}
    else:
        programs = {
            Path(model.stan_file)
            for model in alive("cmdstanpy", "CmdStanModel")
            if getattr(model, "stan_file", None) and f"# model = {model.name}_model\n" in comments
        }
    if len(programs) != 1 or not min(programs).is_file():
        raise InputError("model: this fit does not say where its program is. Give the CmdStanModel or its .stan file.")
    return programs.pop()


def _data_file(comments: str) -> str | None:
    found = re.search(r"^# data\s*\n#\s+file =(.*?)(?:\(Default\))?\s*$", comments, re.MULTILINE)
    path = found[1].strip() if found else ""
    if path and not os.path.exists(path):
        raise InputError(f"data: the fit's own file, {path}, is gone. Give the data that sample() was given.")
    return path or None
