"""What the tests share."""

from typing import Any

QUICK = {"max_evaluations": 8000}


def assert_near(result: Any, truth: float, largest_error: float = 0.03, codes: tuple[str, ...] = ()) -> None:
    assert abs(result.estimate - truth) < 4 * result.standard_error + 1e-9, str(result)
    assert result.standard_error < largest_error, str(result)
    assert result.verdict != "unreliable", str(result)
    priors = [warning.code for warning in result.warnings if warning.code.endswith(("-prior", "lp-mismatch"))]
    assert priors == list(codes), str(result)
