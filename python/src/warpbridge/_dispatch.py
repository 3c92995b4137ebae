"""PyMC keeps a distribution's density in a table beside its class. Pickling a class that was made at run time, as that
of a CustomDist or of a notebook's own distribution is, would leave the density behind."""

import importlib
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

_TABLES = {
    "pymc.logprob.abstract": ("_logprob", "_logcdf", "_logccdf"),
    "pymc.distributions.distribution": ("_support_point",),
    "pymc.distributions.shape_utils": ("_change_dist_size",),
    "pymc.distributions.transforms": ("_default_transform",),
}


@dataclass(frozen=True)
class Registration:
    """Unpickling it makes the entry."""

    table: Any
    kind: type

    def __reduce__(self) -> tuple[Any, ...]:
        entry = (self.table, self.kind, self.table.registry[self.kind])
        return lambda table, kind, function: table.register(kind, function), entry


def registrations(model: Any) -> list[Registration]:
    found = [getattr(sys.modules.get(module), name, None) for module, names in _TABLES.items() for name in names]
    kinds = dict.fromkeys(base for kind in _operations(model.basic_RVs) for base in kind.__mro__)
    made = [kind for kind in kinds if not _is_importable(kind)]
    return [Registration(table, kind) for kind in made for table in found if table and kind in table.registry]


def _operations(outputs: Iterable[Any]) -> Iterator[type]:
    for variable in importlib.import_module("pytensor.graph").ancestors(outputs):
        if variable.owner:
            yield type(variable.owner.op)
            yield from _operations(getattr(variable.owner.op, "inner_outputs", ()))


def _is_importable(kind: type) -> bool:
    return kind.__module__ != "__main__" and getattr(sys.modules.get(kind.__module__), kind.__name__, None) is kind
