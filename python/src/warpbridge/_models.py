"""Turns a model that lives in the notebook into a script for the job's workers."""

import base64
import os
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from string import Template
from typing import Any

import cloudpickle

from ._job import InputError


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


def script(model: Any) -> str:
    # A PyMC model is callable too. Neither library is imported, since whoever has such a model has done that.
    if isinstance(model, Model):
        library, names = "numpy", vars(model)
    elif "pymc" in sys.modules and isinstance(model, sys.modules["pymc"].Model):
        library, names = "pymc", {"model": model}
    elif "numpyro" in sys.modules and callable(model):
        library, names = "numpyro", {"model": model}
    else:
        raise InputError(
            f"model: a {type(model).__name__} is not a model. Give a PyMC model, a NumPyro function, "
            "a warpbridge.Model(parameters, log_density) or the path of a model file."
        )
    try:
        pickled = base64.b64encode(cloudpickle.dumps(names)).decode()
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"model: it cannot be sent to the workers ({error}). Give it as a .py file.") from error
    template = Template(Path(__file__).with_name("model.py.template").read_text(encoding="utf-8"))
    return template.substitute(library=library, pickled=pickled, folders=ascii([os.path.abspath(p) for p in sys.path]))
