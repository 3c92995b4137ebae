"""Marginal likelihoods and Bayes factors from MCMC draws. Each function runs the WarpBridge job, which needs Java."""

from ._commands import check, compare, estimate
from ._job import InputError, JobError
from ._models import Model
from ._results import ComparedModel, Comparison, Finding, Result, VerdictWarning

__all__ = [
    "ComparedModel",
    "Comparison",
    "Finding",
    "InputError",
    "JobError",
    "Model",
    "Result",
    "VerdictWarning",
    "check",
    "compare",
    "estimate",
]
