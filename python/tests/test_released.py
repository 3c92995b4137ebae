"""What commits 4bcd871 and f2acdbb offered in Python. A release adds to these lists, and nothing is ever taken out."""

import dataclasses
import inspect
from types import ModuleType

import pytest

# The positional arguments, and the keywords.
CALLS = {
    "estimate": ("draws model data", "names bounds weights out progress method seed"),
    "ratio": (
        "draws model other_draws other_model",
        "data other_data names other_names bounds other_bounds weights other_weights out progress method seed",
    ),
    "sample": ("model data", "names bounds region out progress method seed"),
    "check": ("draws model data", "names bounds weights method seed"),
    "compare": ("models", "prior out"),
    "bridge": ("values N_k", "out progress method seed"),
    "Model": ("parameters log_density vectorized gradient", ""),
}
OUTCOME = "verdict warnings details summary report"
FIELDS = {
    "Finding": "code message",
    "Result": f"{OUTCOME} estimate standard_error method components dimension chains draws evaluations seed",
    "Comparison": f"{OUTCOME} models",
    "Sample": f"{OUTCOME} estimate standard_error samples",
    "BridgeResult": f"{OUTCOME} estimate standard_error",
    "State": "state draws log_ratio standard_error beta",
    "ComparedModel": "name estimate standard_error log_bayes_factor log_bayes_factor_error prior probability "
    "probability_error rank verdict",
}


@pytest.mark.parametrize("name", CALLS)
def test_a_released_call_still_binds(wb: ModuleType, name: str) -> None:
    signature = inspect.signature(getattr(wb, name))
    positional, keywords = (words.split() for words in CALLS[name])
    signature.bind(*positional, **dict.fromkeys(keywords))
    assert list(signature.parameters)[: len(positional)] == positional


@pytest.mark.parametrize("name", FIELDS)
def test_a_released_result_keeps_its_fields(wb: ModuleType, name: str) -> None:
    assert {field.name for field in dataclasses.fields(getattr(wb, name))} >= set(FIELDS[name].split())


def test_released_errors_and_methods_remain(wb: ModuleType) -> None:
    assert issubclass(wb.InputError, Exception)
    assert issubclass(wb.JobError, Exception)
    assert issubclass(wb.VerdictWarning, UserWarning)
    assert callable(wb.Result.save_report)
    assert callable(wb.Comparison.save_report)
    assert {"states", "covariance", "overlaps", "delta_f", "d_delta_f"} <= set(dir(wb.BridgeResult))
