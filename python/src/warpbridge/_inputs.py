"""Writes what lives in memory to files that the job reads."""

import hashlib
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _data
from ._arviz import Posterior
from ._draws import Columns, archive
from ._job import InputError
from ._models import script
from ._objects import is_frame, is_path, numbers
from ._results import Outcome, Result


class Inputs:
    """Turns each input into a path. Files are named by their content, so that none replaces another."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def draws(self, draws: Any) -> list[str]:
        if is_frame(draws):
            return [self._save("draws", ".csv", _table(draws).encode())]
        if isinstance(draws, Posterior):
            if draws.fits_netcdf():
                return [self._save("draws", ".nc", draws.netcdf())]
            draws = draws.variables | draws.described_rows()
        if isinstance(draws, Columns):
            if draws.names is None and not draws.rows:
                content = io.BytesIO()
                np.save(content, draws.values)
                return [self._save("draws", ".npy", content.getvalue())]
            draws = draws.arrays()
        if isinstance(draws, Mapping):
            return [self._save("draws", ".npz", archive(draws))]
        return [os.fspath(path) for path in ([draws] if is_path(draws) else draws)]

    def model(self, model: Any, data: Any) -> tuple[str, str | None]:
        """The paths of a model and of its data. What JSON would change travels inside a pickled model."""
        exact: dict[str, Any] = {}
        if is_path(data):
            data = os.fspath(data)
        elif data is not None:
            tree, exact = _data.split(data, pickled=not is_path(model))
            data = self._save("data", ".json", json.dumps(tree).encode())
        return os.fspath(model) if is_path(model) else self._save("model", ".py", script(model, exact).encode()), data

    def result(self, result: Any) -> str:
        if isinstance(result, Result):
            return os.path.dirname(self._save("estimate", "/result.json", json.dumps(result.details).encode()))
        if not is_path(result):
            raise InputError(f"models: a {type(result).__name__} is not an estimate. Give results or their folders.")
        # An absolute path cannot be taken for an option.
        return str(result if "://" in str(result) else Path(result).expanduser().absolute())

    def mixture(self, result: Outcome) -> str:
        if not result.mixture:
            raise InputError("mixture: this result kept no warp. Give what estimate() returned for these draws.")
        return self._save("mixture", ".json", result.mixture.encode())

    def _save(self, stem: str, suffix: str, content: bytes) -> str:
        path = self._folder / f"{stem}-{hashlib.sha256(content).hexdigest()[:12]}{suffix}"
        if not path.exists() or path.stat().st_size != len(content):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return str(path)


def with_columns(table: Any, arrays: Mapping[str, Any]) -> Any:
    """A DataFrame or a dict of arrays, with further arrays that have one value for each draw."""
    if not arrays:
        return table
    columns = {name: numbers(values, name) for name, values in arrays.items()}
    if not (is_frame(table) or isinstance(table, Mapping)):
        raise InputError(f"{next(iter(columns))}: an array cannot be added to files. Give the name of their column.")
    rows = len(table) if is_frame(table) else len(next(iter(table.values())))
    for name, values in columns.items():
        if name in table:
            raise InputError(f"{name}: the table has a column of this name already. Rename one of them.")
        if len(values) != rows:
            raise InputError(f"{name}: it has {len(values)} values for {rows} draws. Give one for each.")
    return table.assign(**columns) if is_frame(table) else {**table, **columns}


def _table(frame: Any) -> str:
    # A named index is data, such as (chain, draw). An unnamed one only counts rows.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    # As text, a float32 would come back as the shortest decimal near it, and not as itself.
    frame = frame.astype({name: "float64" for name, kind in frame.dtypes.items() if kind == "float32"})
    return str(frame.to_csv(index=False))
