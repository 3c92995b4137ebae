"""Evaluates a Python model on blocks of points, until its input closes."""

from __future__ import annotations

import os
import sys
import sysconfig
import traceback
from pathlib import Path

import warpbridge_script
from warpbridge_host import FAILURES, Hosted, RefusalError
from warpbridge_pipes import READY, REFUSAL, VALUES, Pipes

LIBRARIES = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))
AS_SAMPLED, HAS_GRADIENT, HAS_PRIOR = 1, 2, 4
DENSITY, GRADIENT, PRIOR = 0, 1, 2
# The word with which the job ends a model, and the exit code with which its process says so.
DISMISS, DISMISSED = -1, 75


def raised_by_host(error: BaseException) -> bool:
    """Whether only WarpBridge and installed libraries were running."""
    files = [frame.f_code.co_filename for frame, _ in traceback.walk_tb(error.__traceback__)]
    return all(file.startswith(LIBRARIES) or Path(file).name.startswith("warpbridge_") for file in files)


def describe(name: str, error: BaseException) -> tuple[int, str, str]:
    """The line of the script, the cause and the remedy."""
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
    elif not lines and raised_by_host(error):
        cause = cause.replace("the model", "WarpBridge's Python host", 1)
        remedy = (
            "Check the arguments and the result of the model's functions. "
            "If they are right, the fault is WarpBridge's: please report it."
        )
    return line, cause, remedy


def refuse(pipes: Pipes, name: str, error: BaseException) -> None:
    pipes.send(REFUSAL, *describe(name, error))
    pipes.discard_input()


def announce(pipes: Pipes, model: Hosted) -> None:
    flags = AS_SAMPLED * model.as_sampled + HAS_GRADIENT * (model.with_gradient is not None)
    flags += HAS_PRIOR * (model.log_prior is not None)
    pipes.send(READY, model.declarations, flags, "", model.prior_syntax, model.unread_prior, "")
    pipes.send(len(model.prior_faults))
    for fault in model.prior_faults:
        pipes.send(fault.parameter, fault.cause)


def main() -> None:
    """With --fork, each model lives in a child process, and this one goes on to the next. See Interpreters.java."""
    pipes, forks = Pipes(), "--fork" in sys.argv
    while True:
        pipes.greet()
        name, path, source = pipes.text(), pipes.text(), pipes.text()
        if forks:
            warpbridge_script.import_libraries(source)
        if not forks or not (child := os.fork()):
            serve(pipes, name, path, source)
            return
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if code != DISMISSED:
            os._exit(code if code >= 0 else 128 - code)
        pipes.drop_unread()


def serve(pipes: Pipes, name: str, path: str, source: str) -> None:
    try:
        # Imported here, so that a Python without NumPy can still say so.
        import numpy as np
        from warpbridge_evaluate import Evaluator, GradientEvaluator

        np.seterr(all="ignore")
        model = warpbridge_script.load(name, path, source, pipes.value() | pipes.value())
    except FAILURES as error:
        refuse(pipes, name, error)
        return
    announce(pipes, model)
    shapes = pipes.tagged(unless_dismissed(pipes.integer()))
    evaluators = {
        DENSITY: Evaluator(model, model.log_density, shapes, pipes),
        GRADIENT: GradientEvaluator(model, model.with_gradient, shapes, pipes),
        PRIOR: Evaluator(model, model.log_prior, shapes, pipes),
    }
    while True:
        kind, count, size, width = unless_dismissed(pipes.integer()), pipes.integer(), pipes.integer(), pipes.integer()
        try:
            values, faults = evaluators[kind].block(pipes.doubles(count, size), width)
        except FAILURES as error:
            refuse(pipes, name, error)
            return
        described = (part for point, error in faults.items() for part in (point, *describe(name, error)))
        pipes.send(VALUES, values.tobytes(), len(faults), *described)


def unless_dismissed(word: int) -> int:
    if word == DISMISS:
        os._exit(DISMISSED)
    return word


if __name__ == "__main__":
    main()
