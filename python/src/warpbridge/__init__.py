"""Marginal likelihoods and Bayes factors from MCMC draws. Each function runs the WarpBridge job, which needs Java."""

from ._bridge import BridgeResult, FreeEnergyProfile, State, bridge
from ._commands import check, compare, estimate, ratio, sample
from ._evidence import Tension, evidence, tension
from ._job import InputError, JobError
from ._models import Model
from ._questions import BayesFactor, Hypotheses, Sensitivity, SensitivityPoint, SupportInterval, hypotheses, sensitivity
from ._results import ComparedModel, Comparison, Figure, Finding, Result, Sample, VerdictWarning

__all__ = [
    "BayesFactor",
    "BridgeResult",
    "ComparedModel",
    "Comparison",
    "Figure",
    "Finding",
    "FreeEnergyProfile",
    "Hypotheses",
    "InputError",
    "JobError",
    "Model",
    "Result",
    "Sample",
    "Sensitivity",
    "SensitivityPoint",
    "State",
    "SupportInterval",
    "Tension",
    "VerdictWarning",
    "bridge",
    "check",
    "compare",
    "estimate",
    "evidence",
    "hypotheses",
    "ratio",
    "sample",
    "sensitivity",
    "tension",
]
