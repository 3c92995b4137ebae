"""The bridge command: free energies of many states, and tempered runs."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _job
from ._inputs import Inputs, with_columns
from ._objects import is_frame, is_path, numbers
from ._results import Result, read
from ._running import flags, run_folder, warn

_Array = NDArray[np.float64]


@dataclass(frozen=True)
class State:
    """A state, counted from 1. ``log_ratio`` is log(c / c_first); ``beta`` is None unless the run is tempered."""

    state: int
    draws: int
    log_ratio: float
    standard_error: float
    beta: float | None = None


@dataclass(frozen=True)
class FreeEnergyProfile:
    """In each bin the free energy less that of the lowest, in kT. It is NaN where there is no draw."""

    edges: _Array
    free_energies: _Array
    standard_errors: _Array


@dataclass(frozen=True)
class BridgeResult(Result):
    """``estimate`` is log(c1 / cK): the last state's free energy less the first's, in kT.

    For a tempered run it is log c at the largest beta less that at the smallest.
    """

    @property
    def states(self) -> tuple[State, ...]:
        return tuple(State(**state) for state in self.details["states"])

    @property
    def covariance(self) -> _Array:
        """Of the states' log ratios."""
        return np.array(self.details["covariance"], dtype=float)

    @property
    def overlaps(self) -> _Array:
        """The chance that a draw of the row's state is taken for one of the column's: pymbar's overlap matrix."""
        return np.array(self.details["overlaps"], dtype=float)

    @property
    def delta_f(self) -> _Array:
        """The free energy of the column's state less that of the row's, in kT, as in pymbar and alchemlyb."""
        ratios = np.array([state.log_ratio for state in self.states], dtype=float)
        return np.asarray(np.subtract.outer(ratios, ratios), dtype=np.float64)

    @property
    def d_delta_f(self) -> _Array:
        """The standard errors of ``delta_f``."""
        covariance = self.covariance
        variances = np.diag(covariance)
        return np.sqrt(np.maximum(0, np.add.outer(variances, variances) - 2 * covariance), dtype=np.float64)

    @property
    def expectations(self) -> dict[str, tuple[_Array, _Array]]:
        """For each observable, its mean in each state and their standard errors."""
        return {entry["name"]: _figures(entry["states"]) for entry in self.details.get("expectations", ())}

    @property
    def enthalpy(self) -> tuple[_Array, _Array]:
        """Each state's mean reduced energy less the first's, and the standard errors."""
        return _figures(self._asked("enthalpy", "entropy=True"))

    @property
    def entropy(self) -> tuple[_Array, _Array]:
        """Each state's entropy less the first's, in units of k, and the standard errors."""
        return _figures(self._asked("entropy", "entropy=True"))

    @property
    def profile(self) -> FreeEnergyProfile:
        found = self._asked("free_energy_profile", "profile")
        return FreeEnergyProfile(np.array(found["edges"]), *_figures(found["free_energies"]))

    def _asked(self, section: str, argument: str) -> Any:
        if section not in self.details:
            raise AttributeError(f"This result has no {section}. Call bridge with {argument}.")
        return self.details[section]


def _figures(rows: Sequence[Mapping[str, Any]]) -> tuple[_Array, _Array]:
    estimates, errors = np.array([(row["estimate"], row["standard_error"]) for row in rows], dtype=float).T
    return estimates, errors


def bridge(
    values: Any,
    N_k: Any = None,
    *,
    observables: Mapping[str, Any] | Sequence[str] = (),
    profile: Any = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **options: str | float | bool | None,
) -> BridgeResult:
    """Free energies by MBAR, or a marginal likelihood from a tempered run. Give every draw: none need be thinned away.

    Args:
        values: alchemlyb's ``u_nk``; or pymbar's ``u_kn`` or ``u_kln``, with ``N_k``; or a table with the columns
            ``source`` and ``log_q1`` to ``log_qK``, or ``beta`` and ``log_likelihood``, as a DataFrame, a dict of
            arrays or paths.
        N_k: How many of the draws of ``u_kn`` are from each state. They come state by state, each in order of time.
        observables: Quantities to average in every state: names of the table's columns, or arrays by name, with one
            value for each draw.
        profile: The coordinate of a free-energy profile: a column's name, or an array. See ``bins`` and ``in_state``.
        out: A local folder in which to keep the result, the report and the inputs that were in memory.
        progress: Whether to show the job's messages as it runs.
        options: Options of ``warpbridge bridge``: ``independent=True`` gives pymbar's errors, and
            ``entropy=True`` enthalpies and entropies.

    Raises:
        InputError: For a fault in the inputs. An unreliable result is returned, with a ``VerdictWarning``.
    """
    if N_k is not None:
        values = _from_u_kn(values, N_k)
    elif _is_u_nk(values):
        values = _from_u_nk(values)
    elif isinstance(values, Mapping):
        values = {str(name): numbers(column, f"values[{name!r}]") for name, column in values.items()}
    elif not (is_frame(values) or is_path(values) or (isinstance(values, Sequence) and all(map(is_path, values)))):
        raise _job.InputError(
            f"values: a {type(values).__name__} does not say which state a draw is from. "
            "Give N_k beside u_kn, or one DataFrame, a dict of arrays or paths."
        )
    arrays = dict(observables) if isinstance(observables, Mapping) else {}
    if profile is not None and not isinstance(profile, str):
        arrays["coordinate"], profile = profile, "coordinate"
    values = _without_empty_rows(with_columns(values, arrays))
    with run_folder(out) as folder:
        arguments = [f"--values={path}" for path in Inputs(folder / "inputs").draws(values)]
        arguments += flags({"observable": list(observables), "profile": profile})
        summary = _job.run(["bridge", *arguments, *flags(options), f"--out={folder}"], progress)
        result = read(BridgeResult, folder, summary)
    warn(result)
    return result


def _from_u_kn(u_kn: Any, N_k: Any) -> dict[str, Any]:
    energies = numbers(u_kn, "u_kn")
    counts = numbers(N_k, "N_k")
    if counts.ndim != 1 or np.any((counts < 0) | (counts != np.round(counts))):
        raise _job.InputError("N_k: these are not counts. Give a whole number of zero or more for each state.")
    if energies.ndim == 3 and energies.shape[:2] == (len(counts),) * 2:
        # pymbar's u_kln: the draws of state k, padded to one length, in each state l.
        energies = np.hstack([own[:, : int(count)] for own, count in zip(energies, counts, strict=True)])
    if energies.shape != (len(counts), counts.sum()):
        raise _job.InputError(
            f"u_kn: its shape is {energies.shape}, but N_k has {len(counts)} states and {counts.sum():.0f} draws. "
            "Give a row for each state and a column for each draw."
        )
    return _table("u_kn", np.repeat(np.arange(len(counts)), counts.astype(int)), energies.T)


def _is_u_nk(values: Any) -> bool:
    """alchemlyb's frames are indexed by time and lambdas, and name each column by its lambdas."""
    levels = getattr(getattr(values, "index", None), "nlevels", 1)
    return levels > 1 and hasattr(values, "columns") and not any(isinstance(name, str) for name in values.columns)


def _from_u_nk(frame: Any) -> dict[str, Any]:
    unit = frame.attrs.get("energy_unit", "kT")
    if unit != "kT":
        raise _job.InputError(f"u_nk: its unit is {unit}. Convert it with alchemlyb.postprocessors.units.to_kT.")
    states = {name if isinstance(name, tuple) else (name,): k for k, name in enumerate(frame.columns)}
    if len(states) < len(frame.columns):
        raise _job.InputError("u_nk: two columns have the same lambdas. Give each state once.")
    try:
        source = np.array([states[key[1:]] for key in frame.index], dtype=int)
    except KeyError as error:
        raise _job.InputError(
            f"u_nk: some rows were drawn at the lambdas {error.args[0]}, which have no column. "
            "Give the energies of that state, or leave its rows out."
        ) from None
    draw = np.unique(_floats(frame.index.get_level_values(0), "u_nk's times"), return_inverse=True)[1]
    # A time that comes again in one state belongs to another run.
    chain = frame.groupby([source, draw]).cumcount().to_numpy() + 1
    return _table("u_nk", source, _floats(frame, "u_nk")) | {"chain": chain, "draw": draw}


def _table(place: str, source: Any, energies: Any) -> dict[str, Any]:
    if energies.shape[1] < 2:
        raise _job.InputError(f"{place}: there is only one state. Give two or more.")
    return {"source": source + 1} | {f"log_q{k + 1}": -column for k, column in enumerate(energies.T)}


def _floats(values: Any, place: str) -> Any:
    """alchemlyb's parser of NAMD's files leaves its numbers as objects."""
    try:
        return values.to_numpy(dtype=float)
    except (TypeError, ValueError):
        return numbers(values, place)


def _without_empty_rows(table: Any) -> Any:
    """That parser also ends with a row that holds no energy, only to name the last state."""
    densities = [name for name in table if name.startswith("log_q")] if isinstance(table, Mapping) else []
    if len(densities) < 3 or len({table[name].shape for name in table}) > 1:
        return table
    empty = np.logical_and.reduce([np.isnan(table[name]) for name in densities])
    return {name: column[~empty] for name, column in table.items()} if empty.any() else table
