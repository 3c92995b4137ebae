"""Marginal likelihoods and Bayes factors from MCMC draws. Each function runs the WarpBridge job, which needs Java."""

from ._commands import check, compare, estimate, ratio, sample
from ._job import InputError, JobError
from ._models import Model
from ._results import ComparedModel, Comparison, Finding, Result, Sample, VerdictWarning

__all__ = [
    "ComparedModel",
    "Comparison",
    "Finding",
    "InputError",
    "JobError",
    "Model",
    "Result",
    "Sample",
    "VerdictWarning",
    "check",
    "compare",
    "estimate",
    "ratio",
    "sample",
]
