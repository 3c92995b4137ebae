"""Tells which of the terms that a model adds by hand, as a Potential or a factor, are a part of its prior."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class AddedTerm:
    name: str
    constant: float | None
    """Its value, if it depends on no parameter."""
    is_wall: bool
    """Whether it is 0 inside some set and minus infinity outside."""
    holds_data: bool
    """Whether an array of data, or a function that the library cannot see into, enters it."""
    of_flat: bool
    """Whether all the parameters that it depends on have no other density."""


def of_prior(terms: Sequence[AddedTerm], observes: bool, cut: bool) -> tuple[set[str], str]:
    """The names of the prior's terms, and why they are in doubt if they are.

    `observes` says whether the model has observed variables, and `cut` whether some prior lacks a part of its support.
    """
    cut = cut or any(term.is_wall for term in terms)
    has_likelihood = observes or any(term.holds_data and term.constant is None and not term.is_wall for term in terms)
    roles = {term.name: _is_prior(term, has_likelihood, cut) for term in terms}
    doubtful = [name for name, role in roles.items() if role is None]
    doubt = "the term '{}' may be a part of the prior or of the likelihood. Put 'prior' or 'likelihood' in its name"
    return {name for name, role in roles.items() if role}, doubt.format(doubtful[0]) if doubtful else ""


def _is_prior(term: AddedTerm, has_likelihood: bool, cut: bool) -> bool | None:
    if re.search("prior|lik", term.name, re.IGNORECASE):
        return "prior" in term.name.lower()
    if term.constant is not None:
        # What makes up for a cut, such as the log of the number of orders, is positive.
        return cut and term.constant > 0
    if term.is_wall or term.holds_data or not has_likelihood:
        return term.is_wall
    return term.of_flat or None
