"""What commit 4bcd871 offered in Python. A release adds to these lists, and nothing is ever taken out."""

import dataclasses
import inspect
from types import ModuleType

import pytest

CALLS = {
    "estimate": (3, {"names", "out", "progress", "method", "seed"}),
    "check": (3, {"names", "method"}),
    "compare": (1, {"prior", "out"}),
    "Model": (2, {"vectorized"}),
}
LEADING = {
    "estimate": "draws model data",
    "check": "draws model data",
    "compare": "models",
    "Model": "parameters log_density vectorized",
}
OUTCOME = "verdict warnings details summary report"
FIELDS = {
    "Finding": "code message",
    "Result": f"{OUTCOME} estimate standard_error method components dimension chains draws evaluations seed",
    "Comparison": f"{OUTCOME} models",
    "ComparedModel": "name estimate standard_error log_bayes_factor log_bayes_factor_error prior probability "
    "probability_error rank verdict",
}


@pytest.mark.parametrize("name", CALLS)
def test_a_released_call_still_binds(wb: ModuleType, name: str) -> None:
    signature = inspect.signature(getattr(wb, name))
    positional, keywords = CALLS[name]
    signature.bind(*[None] * positional, **dict.fromkeys(keywords))
    assert list(signature.parameters)[: len(LEADING[name].split())] == LEADING[name].split()


@pytest.mark.parametrize("name", FIELDS)
def test_a_released_result_keeps_its_fields(wb: ModuleType, name: str) -> None:
    assert {field.name for field in dataclasses.fields(getattr(wb, name))} >= set(FIELDS[name].split())


def test_released_errors_and_methods_remain(wb: ModuleType) -> None:
    assert issubclass(wb.InputError, Exception)
    assert issubclass(wb.JobError, Exception)
    assert issubclass(wb.VerdictWarning, UserWarning)
    assert callable(wb.Result.save_report)
    assert callable(wb.Comparison.save_report)
