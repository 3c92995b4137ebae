"""Runs the user's file, and finds the model in it."""

from __future__ import annotations

import contextlib
import copy
import importlib
import inspect
import linecache
import os
import re
import sys
import types
from typing import Any

from warpbridge_host import Hosted, RefusalError, Sampling, Values

LIBRARIES = ("pymc", "numpyro")
# Slow to import, and safe to fork after.
SHARED = "|".join((*LIBRARIES, "numpy", "scipy", "pandas", "bambi", "bilby"))

# JAX reads these when it is imported, and is otherwise 32-bit.
os.environ["JAX_ENABLE_X64"] = "1"
os.environ.setdefault("JAX_PLATFORMS", "cpu")


def import_libraries(source: str) -> None:
    """Imports what a script will import of the well-known libraries. The script itself reports any failure."""
    for name in re.findall(rf"^(?:import|from)\s+((?:{SHARED})\b[\w.]*)", source, re.MULTILINE):
        with contextlib.suppress(Exception):
            importlib.import_module(f"warpbridge_{name}" if name in LIBRARIES else name)


def load(name: str, path: str, source: str, data: Values) -> Hosted:
    if path:
        sys.path.append(os.path.dirname(path))
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    code = compile(source, name, "exec", dont_inherit=True)

    module = types.ModuleType("warpbridge_model")
    sys.modules[module.__name__] = module
    sys.argv = [name]
    script = vars(module)
    script.update(__file__=path or name, data=data)
    named = [library for library in LIBRARIES if re.search(rf"^(import|from)\s+{library}\b", source, re.MULTILINE)]
    for library in named:
        importlib.import_module(f"warpbridge_{library}").intercept_sampler()
    try:
        exec(code, script)
    except Sampling as sampling:
        build, *subject = sampling.args
        sampled: Hosted = build(data, *subject)
        return sampled

    if "parameters" in script and callable(script.get("log_density")):
        return _declared(script, data)
    # A kept worker may have imported the other library for an earlier model.
    for library in sorted(LIBRARIES, key=lambda library: library not in named):
        if library in sys.modules:
            found: Hosted | None = importlib.import_module(f"warpbridge_{library}").find(script, data)
            if found:
                return found
    raise RefusalError(
        "the script defines no model",
        "Define both parameters and log_density(p, data), or a PyMC or NumPyro model called model.",
    )


def _declared(script: Values, data: Values) -> Hosted:
    if not isinstance(script["parameters"], str):
        raise RefusalError("parameters is not a string", 'Write, for example, parameters = "real mu; vector[J] eta;".')
    log_density, gradient = script["log_density"], script.get("gradient", False)
    log_prior = script.get("log_prior", False)
    return Hosted(
        script["parameters"],
        lambda p: log_density(p, data),
        bool(script.get("vectorized")),
        # A copy each, since either function may change its arguments.
        with_gradient=(lambda p: (log_density(copy.deepcopy(p), data), gradient(p, data))) if _own(gradient) else None,
        log_prior=(lambda p: log_prior(p, data)) if _own(log_prior) else None,
    )


def _own(gradient: Any) -> bool:
    """A script may have NumPy's function of that name, or one of a vector for its own sampler."""
    try:
        inspect.signature(gradient).bind("p", "data")
    except (TypeError, ValueError):
        return False
    return not (getattr(gradient, "__module__", None) or "").startswith(("numpy", "jax._src.numpy"))
