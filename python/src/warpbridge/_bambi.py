"""Bambi saves other quantities than it samples. This recovers those of which its PyMC model is the density."""

import dataclasses
import importlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._arviz import Posterior
from ._job import InputError
from ._objects import alive

_OFFSET = "_offset"


def owner(model: Any) -> Any:
    """The Bambi model whose ``backend.model`` this is, or None."""
    owners = alive("bambi", "Model")
    return next((found for found in owners if getattr(getattr(found, "backend", None), "model", None) is model), None)


def as_sampled(posterior: Posterior, model: Any) -> Posterior:
    variables = dict(posterior.variables)
    try:
        _centre_intercepts(variables, model, posterior.leading_axes)
        _restore_offsets(variables, model.backend.model, posterior.leading_axes)
    except KeyError as missing:
        raise InputError(f"draws: they have no variable {missing}. Give the result of this model's fit().") from None
    return dataclasses.replace(posterior, variables=variables)


def _centred(model: Any) -> Iterator[tuple[str, list[str], np.ndarray]]:
    """The sampled intercept is that at the predictors' means. Gives its name, the slopes' names and the means."""
    name_of = importlib.import_module("bambi.utils").get_aliased_name
    for built in model.backend.distributional_components.values():
        terms = built.component
        if model.center_predictors and terms.intercept_term and terms.common_terms:
            slopes = [name_of(term) for term in terms.common_terms.values()]
            yield name_of(terms.intercept_term), slopes, built.design_matrix_without_intercept.mean(axis=0)


def _centre_intercepts(variables: dict[str, np.ndarray], model: Any, leading: int) -> None:
    for name, terms, means in _centred(model):
        shape = (*variables[name].shape[:leading], -1, *variables[name].shape[leading:])
        slopes = np.concatenate([variables[term].reshape(shape) for term in terms], leading)
        variables[name] = variables[name] + np.tensordot(slopes, means, (leading, 0))


def intercepts(model: Any, elements: Callable[[str], list[str]]) -> dict[str, str]:
    """Each intercept that Bambi shows, in terms of what it samples. It is empty for one that is a vector."""
    found = {}
    for name, terms, means in _centred(model):
        slopes = [element for term in terms for element in elements(term)]
        parts = [f"{mean:.17g} * {slope}" for mean, slope in zip(means, slopes, strict=False)]
        found[name] = " - ".join([name, *parts]) if elements(name) == [name] else ""
    return found


def _restore_offsets(variables: dict[str, np.ndarray], built: Any, leading: int) -> None:
    """A group's effect is its offset times a scale, and only the effect and the scale are saved."""
    ancestors = importlib.import_module("pytensor.graph").ancestors
    named = {*built.free_RVs, *built.deterministics}
    for offset in built.free_RVs:
        if offset.name.endswith(_OFFSET) and offset.name not in variables:
            effect = built.named_vars.get(offset.name.removesuffix(_OFFSET))
            factors = set() if effect is None else named.intersection(ancestors(effect.owner.inputs, blockers=named))
            if len(factors - {offset}) != 1:
                raise InputError(f"draws: Bambi left out '{offset.name}'. Fit the model with omit_offsets=False.")
            [scale] = factors - {offset}
            effects, scales = variables[effect.name], variables[scale.name]
            # The scale broadcasts against the effect's last axes, as it does in the model.
            spare = tuple(range(leading, leading + effects.ndim - scales.ndim))
            variables[offset.name] = effects / np.expand_dims(scales, spare)
