"""`bridge` beside pymbar, on the simulations of the alchemtest package. scripts/test-long-states runs it."""

import re
from pathlib import Path
from types import ModuleType
from typing import Any

import alchemlyb
import numpy as np
import pytest
from alchemlyb.estimators import BAR
from alchemlyb.parsing import amber, gmx, namd
from alchemtest.amber import load_bace_example
from alchemtest.generic import load_MBAR_BGFS
from alchemtest.gmx import load_benzene, load_expanded_ensemble_case_1, load_expanded_ensemble_case_3
from alchemtest.namd import load_idws, load_tyr2ala
from test_free_energies import assert_agrees_with_pymbar

MANUAL = Path(__file__).parents[2] / "docs" / "free-energies.md"


def gromacs(files: list[str]) -> Any:
    return alchemlyb.concat([gmx.extract_u_nk(file, T=300) for file in files])


def benzene(leg: str) -> Any:
    return gromacs(load_benzene().data[leg])


def bace() -> Any:
    return alchemlyb.concat([amber.extract_u_nk(file, T=298) for file in load_bace_example().data["complex"]["vdw"]])


FRAMES = {
    "benzene, with energies of 1e23": lambda: benzene("VDW"),
    "two states": lambda: benzene("Coulomb").query("`fep-lambda` < 0.3").iloc[:, :2],
    "first and middle states with no draws": lambda: benzene("Coulomb").query("`fep-lambda` not in (0, 0.5)"),
    "expanded ensemble": lambda: gromacs(load_expanded_ensemble_case_1().data["AllStates"]),
    "replica exchange, with repeated times": lambda: gromacs(load_expanded_ensemble_case_3().data["AllStates"]),
    "Amber": bace,
}


@pytest.mark.parametrize("name", FRAMES)
def test_independent_draws_give_pymbars_answer(wb: ModuleType, name: str) -> None:
    u_nk = FRAMES[name]()
    drawn = u_nk.index.droplevel(0).value_counts()
    counts = [drawn.get(state, 0) for state in u_nk.columns]
    assert_agrees_with_pymbar(wb.bridge(u_nk, independent=True), u_nk.to_numpy().T, counts)


def tyr2ala() -> Any:
    forward, backward = (namd.extract_u_nk(load_tyr2ala().data[way][0], T=300) for way in ("forward", "backward"))
    return forward.combine_first(backward)


@pytest.mark.parametrize("frame", [tyr2ala, lambda: namd.extract_u_nk(load_idws().data["forward"], T=300)])
def test_namds_neighbours_give_alchemlybs_bar(wb: ModuleType, frame: Any) -> None:
    u_nk = frame()
    ours = wb.bridge(u_nk)
    assert ours.estimate == pytest.approx(BAR().fit(u_nk).delta_f_.iloc[0, -1], abs=1e-5)
    assert "values-missing" not in [warning.code for warning in ours.warnings]


def test_the_set_that_stalls_pymbars_default_solver_is_solved_and_has_gaps(wb: ModuleType) -> None:
    files = load_MBAR_BGFS().data
    u_kn, counts = np.load(files["u_nk"]), np.load(files["N_k"])
    with pytest.warns(wb.VerdictWarning, match="Add a state between"):
        ours = wb.bridge(u_kn, counts, independent=True)
    assert_agrees_with_pymbar(ours, u_kn, counts)


def test_the_manuals_example_prints_what_it_shows(wb: ModuleType, capsys: pytest.CaptureFixture[str]) -> None:
    code, shown = re.findall(r"^```(?:python|text)\n(.*?)^```", MANUAL.read_text(), re.S | re.M)[:2]
    exec(code, {"warpbridge": wb})
    assert capsys.readouterr().out == shown
