"""The tests see the package as users do: installed by pip, with its own jars."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call() -> None:
    # A change in the environment would start a new job for every test.
    os.environ.pop("PYTEST_CURRENT_TEST", None)


@pytest.fixture(scope="session")
def wb() -> Iterator[ModuleType]:
    folder = Path(tempfile.mkdtemp(prefix="a site's "))
    package = Path(__file__).parents[1]
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder, package], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("XDG_CACHE_HOME", str(folder / "cache"))
        yield import_module("warpbridge")
    shutil.rmtree(folder)


@pytest.fixture
def worker(monkeypatch: pytest.MonkeyPatch) -> Callable[[str], ModuleType]:
    """Imports the worker's module for a library, which shows what it finds in a model without a run."""
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "spark-job/src/main/resources/warpbridge/job/host")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return lambda library: import_module(f"warpbridge_{library}")


@pytest.fixture
def uncompiled(monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    """Optimising and compiling PyMC's graphs takes far longer than most tests. test_models.py does both."""
    import pytensor

    monkeypatch.setenv("PYTENSOR_FLAGS", "mode=FAST_COMPILE")
    with pytensor.config.change_flags(mode="FAST_COMPILE"):
        yield
