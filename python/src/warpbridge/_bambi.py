"""Bambi saves other quantities than it samples. This recovers those of which its PyMC model is the density."""

import dataclasses
import importlib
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


def _centre_intercepts(variables: dict[str, np.ndarray], model: Any, leading: int) -> None:
    """The sampled intercept is that at the predictors' means: the saved one, plus the means times the slopes."""
    name_of = importlib.import_module("bambi.utils").get_aliased_name
    for built in model.backend.distributional_components.values():
        terms = built.component
        if model.center_predictors and terms.intercept_term and terms.common_terms:
            intercept = variables[name_of(terms.intercept_term)]
            shape = (*intercept.shape[:leading], -1, *intercept.shape[leading:])
            slopes = np.concatenate(
                [variables[name_of(t)].reshape(shape) for t in terms.common_terms.values()], leading
            )
            means = built.design_matrix_without_intercept.mean(axis=0)
            variables[name_of(terms.intercept_term)] = intercept + np.tensordot(slopes, means, (leading, 0))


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
