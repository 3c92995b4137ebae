"""Turns a model that lives in the notebook into a script for the job's workers."""

import base64
import functools
import inspect
import os
import pickle
import pickletools
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from string import Template
from typing import Any

import cloudpickle
import numpy as np

from ._dispatch import registrations
from ._job import InputError
from ._objects import is_a, is_path

# The script names the modules of these that it will need, so that a kept worker imports them once for all models.
_SLOW_IMPORTS = ("scipy.", "pandas.", "bambi.", "bilby.")


@dataclass(frozen=True)
class Model:
    """A density written by hand, with the names of a model file."""

    parameters: str
    """As in Stan's parameters block: ``"real mu; real<lower=0> tau;"``."""
    log_density: Callable[[dict[str, Any], dict[str, Any]], Any]
    """Takes the parameters and the data by name. It keeps every constant, and adds no Jacobian."""
    vectorized: bool = False
    """Whether each parameter comes with a leading axis of points."""
    gradient: Callable[[dict[str, Any], dict[str, Any]], dict[str, Any]] | None = None
    """Takes the same arguments, and gives the derivatives of ``log_density`` by name."""
    log_prior: Callable[[dict[str, Any], dict[str, Any]], Any] | None = None
    """Takes the same arguments, and gives the prior's part of ``log_density``."""


@dataclass(frozen=True)
class NumPyroCall:
    """A NumPyro model, with the arguments that its sampler gave it if those are known."""

    function: Callable[..., Any]
    args: Sequence[Any] = ()
    kwargs: Mapping[str, Any] = field(default_factory=dict)

    def shapes(self, data: Any) -> dict[str, tuple[int, ...]]:
        """Those of its parameters."""
        if is_path(data):
            raise InputError("data: a NumPyro model's elements are named from its data. Give them as a dict.")
        numpyro = sys.modules["numpyro"]
        call = functools.partial(self.function, *self.args, **self.kwargs)
        wanted, given = inspect.signature(call).parameters, dict({} if data is None else data)
        given = given if "data" not in wanted or not given else {"data": given} | given
        takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in wanted.values())
        started = numpyro.handlers.substitute(
            numpyro.handlers.seed(call, 0), substitute_fn=numpyro.infer.init_to_uniform()
        )
        sites = numpyro.handlers.trace(started).get_trace(
            **{k: v for k, v in given.items() if takes_all or k in wanted}
        )
        return {
            n: np.shape(site["value"])
            for n, site in sites.items()
            if site["type"] == "sample" and not site["is_observed"]
        }


def script(model: Any, exact_data: dict[str, Any]) -> str:
    if isinstance(model, Model):
        library, names = "numpy", vars(model)
    elif is_a(model, "pymc", "Model"):
        library, names = "pymc", {"model": model, "registered": registrations(model)}
    elif isinstance(model, NumPyroCall):
        library, names = "numpyro", {"model": functools.partial(model.function, *model.args, **model.kwargs)}
    else:
        raise InputError(
            f"model: a {type(model).__name__} is not a model. Give a PyMC, Bambi, NumPyro or Stan model, a function "
            "log_prob(theta), a warpbridge.Model(parameters, log_density) or the path of a model file."
        )
    try:
        pickled = cloudpickle.dumps((names, exact_data))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"model: it cannot be sent to the workers ({error}). Give it as a .py file.") from error
    words = {word for _, word, _ in pickletools.genops(pickled) if isinstance(word, str)}
    modules = {library, *(word for word in words if word in sys.modules and word.startswith(_SLOW_IMPORTS))}
    template = Template(Path(__file__).with_name("model.py.template").read_text(encoding="utf-8"))
    return template.substitute(
        imports="\n".join(f"import {module}" for module in sorted(modules)),
        pickled=base64.b64encode(pickled).decode(),
        folders=ascii([os.path.abspath(folder) for folder in sys.path]),
    )
