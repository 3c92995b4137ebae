"""Marginal likelihoods and Bayes factors from MCMC draws. Each function runs the WarpBridge job, which needs Java."""

from ._bridge import BridgeResult, State, bridge
from ._commands import check, compare, estimate, ratio, sample
from ._job import InputError, JobError
from ._models import Model
from ._results import ComparedModel, Comparison, Finding, Result, Sample, VerdictWarning

__all__ = [
    "BridgeResult",
    "ComparedModel",
    "Comparison",
    "Finding",
    "InputError",
    "JobError",
    "Model",
    "Result",
    "Sample",
    "State",
    "VerdictWarning",
    "bridge",
    "check",
    "compare",
    "estimate",
    "ratio",
    "sample",
]
