"""The tests see the package as users do: installed by pip, with its own jars."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest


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
