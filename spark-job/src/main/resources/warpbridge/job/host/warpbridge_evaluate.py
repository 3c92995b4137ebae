"""Calls a model on blocks of points."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from warpbridge_host import FAILURES, Hosted, RefusalError, Values
from warpbridge_pipes import Pipes

Faults = dict[int, BaseException]


class Evaluator:
    """Gives a row for each point, which holds its log density."""

    def __init__(self, model: Hosted, function: Callable[[Values], Any] | None, shapes: Values, pipes: Pipes) -> None:
        self._model = model
        self._function: Any = function
        self._pipes = pipes
        self._parts = []
        self.size = 0
        for name, shape in shapes.items():
            end = self.size + math.prod(shape.tolist())
            self._parts.append((name, self.size, end, tuple(shape.tolist())))
            self.size = end
        # Calls grow only while they are quick, which bounds the memory of a model with much data.
        self._chunk = 32
        self._compiling = model.compiled

    def block(self, rows: Any, width: int) -> tuple[Any, Faults]:
        """A row is NaN where the model fails. An error that no single point repeats is raised."""
        values = np.full((len(rows), width), math.nan, "<f8")
        faults: Faults = {}
        start = 0
        while start < len(rows):
            end = min(len(rows), start + self._chunk)
            faults |= (self._together if self._model.vectorized else self._apart)(rows, values, start, end)
            start = end
        return values, faults

    def _together(self, rows: Any, values: Any, start: int, end: int) -> Faults:
        began = time.monotonic()
        try:
            with self._pipes.compiling() if self._compiling else contextlib.nullcontext():
                self._compiling = False
                values[start:end] = self._call(rows[start:end])
        except FAILURES:
            if faults := self._apart(rows, values, start, end):
                return faults
            raise
        if end - start == self._chunk and time.monotonic() - began < 0.01:
            self._chunk *= 4
        self._pipes.show_progress()
        return {}

    def _apart(self, rows: Any, values: Any, start: int, end: int) -> Faults:
        faults: Faults = {}
        for i in range(start, end):
            try:
                values[i] = self._call(rows[i : i + 1])[0] if self._model.vectorized else self._call_one(rows[i])
            except FAILURES as error:
                faults[i] = error
            self._pipes.show_progress()
        return faults

    def _point(self, row: Any) -> Values:
        return {name: row[a:b].reshape(shape) if shape else row[a] for name, a, b, shape in self._parts}

    def _points(self, rows: Any) -> Values:
        return {name: rows[:, a:b].copy().reshape(len(rows), *shape) for name, a, b, shape in self._parts}

    def _call_one(self, row: Any) -> Any:
        result = self._function(self._point(row))
        return result if isinstance(result, float) else _log_densities(result, 1)[0]

    def _call(self, rows: Any) -> Any:
        return _log_densities(self._function(self._points(rows)), len(rows))


class GradientEvaluator(Evaluator):
    """Each row goes on with the derivative for each element."""

    def block(self, rows: Any, width: int) -> tuple[Any, Faults]:
        values, faults = super().block(rows, width)
        # What a library cannot differentiate is no fault of the user's, and the job does without it.
        return values, {} if self._model.compiled else faults

    def _call_one(self, row: Any) -> Any:
        return self._rows(self._point(row), ())[0]

    def _call(self, rows: Any) -> Any:
        return self._rows(self._points(rows), (len(rows),))

    def _rows(self, p: Values, points: tuple[int, ...]) -> Any:
        count = math.prod(points)
        value, slopes = self._function(p)
        if not isinstance(slopes, Mapping):
            raise RefusalError(f"gradient returned a {type(slopes).__name__}, not a dict like p")
        columns = [_log_densities(value, count)]
        for name, a, b, shape in self._parts:
            if b > a:
                if name not in slopes:
                    raise RefusalError(f"gradient returned nothing for '{name}'")
                slope = np.asarray(slopes[name], float)
                if slope.squeeze().shape != tuple(n for n in (*points, *shape) if n != 1):
                    raise RefusalError(
                        f"gradient returned the shape {slope.shape} for '{name}', not {(*points, *shape)}"
                    )
                columns.append(slope.reshape(count, b - a))
        return np.hstack(columns)


def _log_densities(result: object, count: int) -> Any:
    array = np.asarray(result)
    wanted = "one number" if count == 1 else f"one number for each of {count} points"
    if array.dtype.kind not in "fiu":
        raise RefusalError(f"log_density returned {result!r:.60}, not {wanted}")
    if array.size != count:
        raise RefusalError(f"log_density returned an array of shape {array.shape}, not {wanted}")
    return array.reshape(count, 1)
