"""Evaluates a Python model on blocks of points, until its input closes."""

from __future__ import annotations

import math
import sys
import time
import traceback
from typing import Any

import warpbridge_script
from warpbridge_host import Hosted, RefusalError, Values
from warpbridge_pipes import FAULT, READY, VALUES, Pipes

FAILURES = (Exception, SystemExit)


class PointError(Exception):
    """The model failed at this point of the block, for the reason in __cause__."""

    def __init__(self, point: int) -> None:
        self.point = point


class Evaluator:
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

    def block(self, rows: Any, lenient: bool) -> Any:
        import numpy as np

        values = np.empty(len(rows), "<f8")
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
            self._pipes.show_progress()

    def _call_one(self, row: Any) -> float:
        p = {name: row[a:b].reshape(shape) if shape else row[a] for name, a, b, shape in self._parts}
        result = self._model.log_density(p)
        return result if isinstance(result, float) else float(_numbers(result, 1, "one number")[0])

    def _call(self, rows: Any) -> Any:
        p = {name: rows[:, a:b].copy().reshape(len(rows), *shape) for name, a, b, shape in self._parts}
        return _numbers(self._model.log_density(p), len(rows), f"one number for each of {len(rows)} points")


def _numbers(result: object, count: int, wanted: str) -> Any:
    import numpy as np

    array = np.asarray(result)
    if array.dtype.kind not in "fiu":
        raise RefusalError(f"log_density returned {result!r:.60}, not {wanted}")
    if array.size != count:
        raise RefusalError(f"log_density returned an array of shape {array.shape}, not {wanted}")
    return array.reshape(count)


def report(pipes: Pipes, name: str, point: int, error: BaseException) -> None:
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == name]
    line = lines[-1] if lines else 0
    words = " ".join(str(error).split())[:600]
    cause = f"the model raised {type(error).__name__}" + (f" ({words})" if words else "")
    remedy = "Correct the model."
    if isinstance(error, RefusalError):
        cause, remedy = str(error), error.remedy
    elif isinstance(error, SyntaxError) and error.filename == name:
        line, cause = error.lineno or 0, f"the script is not valid Python ({error.msg})"
    elif isinstance(error, ImportError):
        remedy = f"Install it for {sys.executable}, or set WARPBRIDGE_PYTHON to a Python that has it."
    pipes.send(FAULT, point, line, cause, remedy)
    pipes.discard_input()


def main() -> None:
    pipes = Pipes()
    name, path, source = pipes.text(), pipes.text(), pipes.text()
    try:
        import numpy as np

        np.seterr(all="ignore")
        model = warpbridge_script.load(name, path, source, pipes.value())
    except FAILURES as error:
        report(pipes, name, -1, error)
        return
    pipes.send(READY, model.declarations, int(model.as_sampled))
    evaluator = Evaluator(model, pipes.value(), pipes)
    while True:
        count, lenient = pipes.integer(), bool(pipes.integer())
        try:
            pipes.send(VALUES, evaluator.block(pipes.doubles(count, evaluator.size), lenient).tobytes())
        except PointError as failure:
            report(pipes, name, failure.point, failure.__cause__ or failure)
            return


if __name__ == "__main__":
    main()
