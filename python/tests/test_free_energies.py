"""`bridge` beside pymbar on harmonic wells, in each of the forms that it takes."""

from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import pymbar
import pytest
from scipy import signal, stats

LAMBDAS = [0.0, 0.25, 0.5, 1.0]
COUNTS = [300, 0, 500, 400]


def wells() -> Any:
    """A frame as alchemlyb's parsers make it."""
    drawn = np.repeat(LAMBDAS, COUNTS)
    x = np.random.default_rng(1).normal(2 * drawn, (1 + drawn) ** -0.5)
    times = np.concatenate([0.2 * np.arange(count) for count in COUNTS])
    index = pd.MultiIndex.from_arrays([times, drawn], names=["time", "fep-lambda"])
    return pd.DataFrame({at: (1 + at) * (x - 2 * at) ** 2 / 2 + 3 * at for at in LAMBDAS}, index)


def assert_agrees_with_pymbar(ours: Any, u_kn: Any, counts: Any) -> None:
    # Whole numbers only save pymbar its search.
    peer = pymbar.MBAR(u_kn, counts, initial_f_k=np.round(ours.delta_f[0]), solver_protocol="robust")
    theirs = peer.compute_free_energy_differences()
    np.testing.assert_allclose(ours.delta_f, theirs["Delta_f"], rtol=0, atol=1e-8)
    np.testing.assert_allclose(ours.d_delta_f, theirs["dDelta_f"], rtol=0.01, atol=1e-8)
    np.testing.assert_allclose(ours.overlaps, peer.compute_overlap()["matrix"], rtol=0, atol=1e-4)
    assert ours.estimate == pytest.approx(theirs["Delta_f"][0, -1], rel=0, abs=1e-8)


def test_u_nk_u_kn_and_u_kln_give_pymbars_answer(wb: ModuleType) -> None:
    u_nk = wells()
    u_kn = u_nk.to_numpy().T
    ours = wb.bridge(u_nk.sample(frac=1, random_state=1), independent=True)
    assert_agrees_with_pymbar(ours, u_kn, COUNTS)
    assert [state.draws for state in ours.states] == COUNTS
    u_kln = np.zeros((4, 4, max(COUNTS)))
    for k, own in enumerate(np.split(u_kn, np.cumsum(COUNTS)[:-1], axis=1)):
        u_kln[k, :, : COUNTS[k]] = own
    for energies in (u_kn, u_kln):
        np.testing.assert_allclose(wb.bridge(energies, COUNTS).delta_f, ours.delta_f, rtol=0, atol=1e-9)


def test_means_entropies_and_a_profile_are_pymbars(wb: ModuleType) -> None:
    u_kn = wells().to_numpy().T
    x = np.sqrt(2 * u_kn[0])
    ours = wb.bridge(u_kn, COUNTS, observables={"x": x}, entropy=True, profile=x, bins="0:3:6", independent=True)
    peer = pymbar.MBAR(u_kn, COUNTS, solver_protocol="robust")
    means, split = peer.compute_expectations(x), peer.compute_entropy_and_enthalpy()
    edges = ours.profile.edges
    bins = [peer.compute_expectations(1.0 * ((x >= low) & (x < high)))["mu"][1] for low, high in pairwise(edges)]
    pairs = [
        (ours.expectations["x"], means["mu"], means["sigma"]),
        (ours.enthalpy, split["Delta_u"][0], split["dDelta_u"][0]),
        (ours.entropy, split["Delta_s"][0], split["dDelta_s"][0]),
    ]
    for (values, errors), their_values, their_errors in pairs:
        np.testing.assert_allclose(values, their_values, atol=1e-7)
        np.testing.assert_allclose(errors, their_errors, rtol=0.35, atol=1e-7)
    np.testing.assert_allclose(ours.profile.free_energies, np.log(max(bins) / np.array(bins)), atol=1e-7)


def test_the_errors_of_averages_hold_on_correlated_umbrella_windows(wb: ModuleType) -> None:
    """The unbiased state is a standard normal, whose profile is known. Window k adds 2 (x - centre)^2."""
    centres, edges = np.linspace(-3, 3, 7), np.linspace(-2, 2, 5) + 0.25
    exact = -np.log(np.diff(stats.norm.cdf(edges)))
    scores = []
    for seed in range(25):
        noise = np.random.default_rng(seed).normal(size=(7, 2100))
        z = signal.lfilter([np.sqrt(1 - 0.8**2)], [1, -0.8], noise)[:, 100:]
        x = (0.8 * centres[:, None] + z / np.sqrt(5)).ravel()
        u_kn = x**2 / 2 + np.vstack([2 * (x - centres[:, None]) ** 2, 0 * x])
        found = wb.bridge(u_kn, [2000] * 7 + [0], observables={"square": x**2}, profile=x, bins="-1.75:2.25:4")
        means, errors = found.expectations["square"]
        misses = found.profile.free_energies - (exact - exact.min())
        scores.append([(means[-1] - 1) / errors[-1], *(misses[[0, 3]] / found.profile.standard_errors[[0, 3]])])
    # The root mean square of 25 standard normals has a deviation of 0.14.
    np.testing.assert_allclose(np.sqrt(np.mean(np.square(scores), axis=0)), 1, atol=0.45)


def test_tempered_runs_can_be_compared(wb: ModuleType) -> None:
    """With the prior N(0, 1) and the likelihood exp(-p x^2 / 2), log c is -log(1 + p) / 2."""
    random = np.random.default_rng(1)
    beta = np.repeat([0, 0.1, 0.4, 1], 2000)
    runs = [
        wb.bridge(
            pd.DataFrame({"beta": beta, "log_likelihood": -p / 2 * random.normal(0, (1 + p * beta) ** -0.5) ** 2})
        )
        for p in (3, 15)
    ]
    assert [state.beta for state in runs[0].states] == [0, 0.1, 0.4, 1]
    second = wb.compare(runs).models[1]
    assert second.log_bayes_factor == pytest.approx(-np.log(2), abs=4 * second.log_bayes_factor_error)


def test_energies_that_mbar_cannot_use_are_refused(wb: ModuleType) -> None:
    u_nk = wells()
    molar = u_nk.copy()
    molar.attrs["energy_unit"] = "kJ/mol"
    faults = {
        "to_kT": (molar,),
        "which have no column": (u_nk.iloc[:, :3],),
        "has one in its neighbour": (u_nk.where(u_nk < 10),),
        "Give N_k": (u_nk.to_numpy().T,),
        "a row for each state": (u_nk.to_numpy(), COUNTS),
        "not counts": (np.zeros((2, 3)), [1.5, 1.5]),
    }
    for words, arguments in faults.items():
        with pytest.raises(wb.InputError, match=words):
            wb.bridge(*arguments)
