"""Calls a model on blocks of points."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Mapping
from typing import Any

import numpy as np
from warpbridge_host import FAILURES, Hosted, RefusalError, Values
from warpbridge_pipes import Pipes

# A gradient that fails at every one of this many points is at fault, and not the points.
WHOLE_BLOCK = 4


class PointError(Exception):
    """The model failed at this point of the block, or at all of them (-1), for the reason in __cause__."""

    def __init__(self, point: int) -> None:
        self.point = point


class Evaluator:
    """Gives a row for each point, which holds its log density."""

    def __init__(self, model: Hosted, shapes: Values, pipes: Pipes) -> None:
        self._model = model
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
        self._width = 1

    def block(self, rows: Any, lenient: bool) -> Any:
        values = np.empty((len(rows), self._width), "<f8")
        start = 0
        while start < len(rows):
            end = min(len(rows), start + self._chunk)
            if self._model.vectorized:
                self._together(rows, values, start, end, lenient)
            else:
                self._apart(rows, values, start, end, lenient)
            start = end
        return values

    def _together(self, rows: Any, values: Any, start: int, end: int, lenient: bool) -> None:
        began = time.monotonic()
        try:
            with self._pipes.compiling() if self._compiling else contextlib.nullcontext():
                self._compiling = False
                values[start:end] = self._call(rows[start:end])
        except FAILURES as error:
            self._apart(rows, values, start, end, lenient)
            if not lenient:
                raise PointError(start) from error
        if end - start == self._chunk and time.monotonic() - began < 0.01:
            self._chunk *= 4
        self._pipes.show_progress()

    def _apart(self, rows: Any, values: Any, start: int, end: int, lenient: bool) -> None:
        for i in range(start, end):
            try:
                values[i] = self._call(rows[i : i + 1])[0] if self._model.vectorized else self._call_one(rows[i])
            except FAILURES as error:
                if not lenient:
                    raise PointError(i) from error
                values[i] = math.nan
                self._failed(error)
            self._pipes.show_progress()

    def _failed(self, error: BaseException) -> None:
        """Hears of each failure that has become NaN."""

    def _point(self, row: Any) -> Values:
        return {name: row[a:b].reshape(shape) if shape else row[a] for name, a, b, shape in self._parts}

    def _points(self, rows: Any) -> Values:
        return {name: rows[:, a:b].copy().reshape(len(rows), *shape) for name, a, b, shape in self._parts}

    def _call_one(self, row: Any) -> Any:
        result = self._model.log_density(self._point(row))
        return result if isinstance(result, float) else _log_densities(result, 1)[0]

    def _call(self, rows: Any) -> Any:
        return _log_densities(self._model.log_density(self._points(rows)), len(rows))


class GradientEvaluator(Evaluator):
    """Each row goes on with the derivative for each element."""

    def __init__(self, model: Hosted, shapes: Values, pipes: Pipes) -> None:
        super().__init__(model, shapes, pipes)
        self._width = 1 + self.size
        self._failures = 0
        self._failure: BaseException | None = None
        self._has_worked = False

    def block(self, rows: Any, lenient: bool) -> Any:
        self._failures = 0
        values = super().block(rows, lenient)
        self._has_worked |= self._failures < len(rows)
        # What a library cannot differentiate is no fault of the user's, and the job does without it.
        if not self._has_worked and len(rows) >= WHOLE_BLOCK and not self._model.compiled:
            raise PointError(-1) from self._failure
        return values

    def _failed(self, error: BaseException) -> None:
        self._failures += 1
        self._failure = error

    def _call_one(self, row: Any) -> Any:
        return self._rows(self._point(row), ())[0]

    def _call(self, rows: Any) -> Any:
        return self._rows(self._points(rows), (len(rows),))

    def _rows(self, p: Values, points: tuple[int, ...]) -> Any:
        assert self._model.with_gradient is not None
        count = math.prod(points)
        value, slopes = self._model.with_gradient(p)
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
