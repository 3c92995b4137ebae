"""Draws in memory, in the two forms that the job reads from a .npz file."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._job import InputError
from ._objects import numbers

# The job's names for the columns that describe the rows.
CHAIN, DRAW, WALKER, WEIGHT, LOG_WEIGHT = ".chain", ".draw", "walker", ".weight", ".log_weight"
LOG_DENSITY, DIVERGENT = "log_prob__", "divergent__"


@dataclass(frozen=True)
class Columns:
    """One array of (draw, column) or (chain, draw, column)."""

    values: np.ndarray
    names: Sequence[str] | None = None
    rows: Mapping[str, Any] = field(default_factory=dict)
    """Arrays that describe the rows."""

    def arrays(self) -> dict[str, np.ndarray]:
        arrays = {"all columns": self.values, **{role: numbers(value, role) for role, value in self.rows.items()}}
        if self.names is None:
            return arrays
        names = self.names
        if self.values.ndim not in (2, 3) or not self.values.shape[-1] == len(names) == len(set(names)):
            raise InputError(
                f"names: {len(set(names))} different names for draws of shape {self.values.shape}. "
                "Give an array of (draw, column) or (chain, draw, column), and one name for each column."
            )
        return arrays | {"names": np.array(names, dtype=str)}


def archive(arrays: Mapping[str, np.ndarray]) -> bytes:
    # np.savez would take a parameter called "file" for its own argument.
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as zipped:
        for name, values in arrays.items():
            with zipped.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as entry:
                np.save(entry, np.ascontiguousarray(values))
    return content.getvalue()
