"""Takes the draws out of an InferenceData (ArviZ 0.x), a DataTree (ArviZ 1.x) or their posterior group alone."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import h5netcdf
import numpy as np

from ._draws import CHAIN, DIVERGENT, DRAW, WEIGHT
from ._job import InputError
from ._objects import NUMERIC_KINDS, numbers


@dataclass(frozen=True)
class Posterior:
    """Arrays of (chain, draw, ...), or of (row, ...) if `rows` gives each row's chain and draw."""

    variables: dict[str, np.ndarray]
    statistics: dict[str, np.ndarray]
    library: str
    rows: dict[str, np.ndarray]
    weights: np.ndarray | None = None

    @property
    def leading_axes(self) -> int:
        return 1 if self.rows else 2

    def fits_netcdf(self) -> bool:
        return not self.rows and self.weights is None and not any("/" in name for name in self.variables)

    def netcdf(self) -> bytes:
        """The sampler's name and statistics go along, since the job judges the draws by them. ArviZ's own writers are
        of no use here: they save every group, and fail on attributes and coordinates that netCDF cannot hold."""
        content = io.BytesIO()
        with h5netcdf.File(content, "w") as file:
            for title, arrays in {"posterior": self.variables, "sample_stats": self.statistics}.items():
                group = file.create_group(title)
                for index, (name, values) in enumerate(arrays.items()):
                    axes = ["chain", "draw", *(f"array {index} axis {axis}" for axis in range(2, values.ndim))]
                    group.dimensions.update(
                        {a: n for a, n in zip(axes, values.shape, strict=True) if a not in group.dimensions}
                    )
                    group.create_variable(name, axes, data=values)
            file["posterior"].attrs["inference_library"] = self.library
        return content.getvalue()

    def described_rows(self) -> dict[str, np.ndarray]:
        """What a table can keep of the statistics."""
        weights = self.weights
        if weights is None and any(name.lower().startswith(("weight", "log_w", "logw")) for name in self.variables):
            # In a table, a quantity of the model's own with such a name would be taken for the weights.
            weights = np.ones(next(iter(self.variables.values())).shape[: self.leading_axes])
        described = {DIVERGENT: None if self.rows else self.statistics.get("diverging"), WEIGHT: weights}
        return self.rows | {role: values for role, values in described.items() if values is not None}


def read(source: Any, dims: Mapping[str, Sequence[str]]) -> Posterior:
    """`dims` are the model's own axes for each variable, which the draws may hold in another order."""
    group = getattr(source, "posterior", source)
    group = group if hasattr(group, "data_vars") or hasattr(group, "groups") else group.to_dataset()
    leading, rows = ["chain", "draw"], {}
    if "draw" not in getattr(group, "dims", ("draw",)):
        # Stacked, as by arviz.extract, which may also have picked some draws at random.
        leading = list(group["draw"].dims) if "draw" in group.coords else ["sample"]
        if leading and leading[0] in group.dims:
            labels = {
                role: group[name].values
                for role, name in ((CHAIN, "chain"), (DRAW, "draw"))
                if name in group.coords and group[name].ndim
            }
            rows = {role: np.unique(values, return_inverse=True)[1] for role, values in labels.items()}
            rows = rows or {DRAW: np.arange(group.sizes[leading[0]])}
    variables = _arrays(group, leading, dims) if leading else {}
    if not variables:
        raise InputError("draws: there is no posterior group with a draw dimension. Give the result of sampling.")
    statistics = _arrays(getattr(source, "sample_stats", None), ["chain", "draw"], {})
    counts = np.bincount(rows[CHAIN]) if len(rows) == 2 else None
    if counts is not None and np.ptp(counts) == 0:
        order = np.lexsort((rows[DRAW], rows[CHAIN])).reshape(len(counts), -1)
        variables, rows = {name: values[order] for name, values in variables.items()}, {}
    return Posterior(variables, statistics, str(group.attrs.get("inference_library", "unknown")), rows)


def _arrays(group: Any, leading: list[str], dims: Mapping[str, Sequence[str]]) -> dict[str, np.ndarray]:
    arrays = {}
    for name, variable in getattr(group, "data_vars", {}).items():
        if leading[-1] in variable.dims and variable.size and variable.dtype.kind in NUMERIC_KINDS:
            whole = variable if leading[0] in variable.dims else variable.expand_dims(leading[0])
            own = dims.get(name, ())
            rest = own if len(own) + len(leading) == whole.ndim and {*own, *leading} == set(whole.dims) else [...]
            arrays[str(name)] = numbers(whole.transpose(*leading, *rest).values, str(name))
    return arrays
