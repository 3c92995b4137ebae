"""Writes what lives in memory to files that the job reads. Libraries are known by their objects, never imported."""

import hashlib
import io
import json
import math
import os
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np

from ._job import InputError
from ._models import script
from ._results import Result

_NUMERIC_KINDS = "biuf"


class Inputs:
    """Turns each input into a path. Files are named by their content, so that none replaces another."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def draws(self, draws: Any, names: Sequence[str] | None) -> list[str]:
        if names is not None:
            return [self._arrays(_named_columns(draws, names))]
        if _is_path(draws):
            return [os.fspath(draws)]
        if hasattr(type(draws), "to_csv") and hasattr(draws, "columns"):
            return [self._save("draws", ".csv", _table(draws).encode())]
        if hasattr(draws, "groups") or hasattr(draws, "data_vars"):
            return [self._save("draws", ".nc", _netcdf(draws))]
        if isinstance(draws, Mapping):
            return [self._arrays({str(name): _numbers(value, f"draws[{name!r}]") for name, value in draws.items()})]
        draws = list(draws) if isinstance(draws, Iterator) else draws
        if isinstance(draws, Sequence) and draws and all(map(_is_path, draws)):
            return [os.fspath(path) for path in draws]
        content = io.BytesIO()
        np.save(content, _numbers(draws, "draws"))
        return [self._save("draws", ".npy", content.getvalue())]

    def model(self, model: Any) -> str:
        if _is_path(model):
            return str(os.fspath(model))
        return self._save("model", ".py", script(model).encode())

    def data(self, data: Any) -> str:
        if _is_path(data):
            return str(os.fspath(data))
        if not hasattr(data, "items"):
            raise InputError(f"data: a {type(data).__name__} has no names. Give a dict, a DataFrame or a file's path.")
        tree = {str(name): _plain(value, str(name)) for name, value in data.items()}
        return self._save("data", ".json", json.dumps(tree).encode())

    def result(self, result: Any) -> str:
        if isinstance(result, Result):
            return os.path.dirname(self._save("estimate", "/result.json", json.dumps(result.details).encode()))
        if not _is_path(result):
            raise InputError(f"models: a {type(result).__name__} is not an estimate. Give results or their folders.")
        # An absolute path cannot be taken for an option.
        return str(result if "://" in str(result) else Path(result).expanduser().absolute())

    def _arrays(self, arrays: Mapping[str, np.ndarray]) -> str:
        # np.savez would take a parameter called "file" for its own argument.
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, values in arrays.items():
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as entry:
                    np.save(entry, np.ascontiguousarray(values))
        return self._save("draws", ".npz", content.getvalue())

    def _save(self, stem: str, suffix: str, content: bytes) -> str:
        path = self._folder / f"{stem}-{hashlib.sha256(content).hexdigest()[:12]}{suffix}"
        if not path.exists() or path.stat().st_size != len(content):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return str(path)


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _netcdf(source: Any) -> bytes:
    """From an InferenceData (ArviZ 0.x), a DataTree (ArviZ 1.x) or their posterior group alone.

    The sampler's name and statistics go along, since the job judges the draws by them. ArviZ's own writers are of no
    use here: they save every group, and fail on attributes and coordinates that netCDF cannot hold.
    """
    posterior = getattr(source, "posterior", source)
    groups = {"posterior": _by_chain(posterior), "sample_stats": _by_chain(getattr(source, "sample_stats", None))}
    if not groups["posterior"]:
        raise InputError("draws: there is no posterior group with a draw dimension. Give the result of sampling.")
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        for title, arrays in groups.items():
            group = file.create_group(title)
            for name, values in arrays.items():
                axes = ["chain", "draw", *(f"{name} axis {axis}" for axis in range(2, values.ndim))]
                group.dimensions.update(
                    {a: n for a, n in zip(axes, values.shape, strict=True) if a not in group.dimensions}
                )
                group.create_variable(name, axes, data=values)
        file["posterior"].attrs["inference_library"] = str(posterior.attrs.get("inference_library", "unknown"))
    return content.getvalue()


def _by_chain(group: Any) -> dict[str, np.ndarray]:
    arrays = {}
    for name, variable in getattr(group, "data_vars", {}).items():
        if "sample" in variable.dims and {"chain", "draw"} <= set(variable.coords):
            variable = variable.unstack("sample")
        if "draw" in variable.dims and variable.size and variable.dtype.kind in _NUMERIC_KINDS:
            chains = variable if "chain" in variable.dims else variable.expand_dims("chain")
            arrays[str(name)] = _numbers(chains.transpose("chain", "draw", ...).values, str(name))
    return arrays


def _table(frame: Any) -> str:
    # A named index is data, such as (chain, draw). An unnamed one only counts rows.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    # As text, a float32 would come back as the shortest decimal near it, and not as itself.
    frame = frame.astype({name: "float64" for name, kind in frame.dtypes.items() if kind == "float32"})
    return str(frame.to_csv(index=False))


def _named_columns(draws: Any, names: Sequence[str]) -> dict[str, np.ndarray]:
    values = _numbers(draws, "draws")
    if values.ndim not in (2, 3) or values.shape[-1] != len(names) or len(set(names)) != len(names):
        raise InputError(
            f"names: {len(set(names))} different names for draws of shape {values.shape}. "
            "Give an array of (draw, column) or (chain, draw, column), and one name for each column."
        )
    return {"all columns": values, "names": np.array(names, dtype=str)}


def _numbers(value: Any, place: str) -> np.ndarray:
    if np.ma.is_masked(value):
        raise InputError(f"{place}: some values are masked. Remove those draws.")
    try:
        values = np.asarray(value)
    except ValueError as error:
        raise InputError(
            f"{place}: the rows differ in length. Give chains of unequal length as a DataFrame."
        ) from error
    if values.dtype.kind not in _NUMERIC_KINDS or values.ndim == 0:
        raise InputError(
            f"{place}: a {type(value).__name__} that is not an array of real numbers. "
            "Give an ArviZ object, a DataFrame, an array, a dict of arrays or paths."
        )
    return values if values.dtype.kind == "f" and values.itemsize in (4, 8) else values.astype(np.float64)


def _plain(value: Any, name: str) -> Any:
    """A value in Stan's JSON layout."""
    if hasattr(value, "__array__"):
        if np.ma.is_masked(value):
            raise InputError(f"data: some values of {name!r} are masked. Fill or remove them.")
        value = np.asarray(value).tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item, name) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _plain(item, name) for key, item in value.items()}
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if isinstance(value, int | float | str):
        return value
    raise InputError(f"data: {name!r} holds a {type(value).__name__}. Give numbers, text or arrays of them.")
