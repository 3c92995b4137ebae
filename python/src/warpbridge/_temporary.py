"""The folder of a call that keeps nothing. Its files are gone when the call returns, so no message should name them."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ._job import InputError

_PREFIX = "warpbridge-temporary-"


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix=_PREFIX) as folder:
        try:
            yield Path(folder)
        except InputError as error:
            error.args = (without_temporary_files(str(error)),)
            raise


def without_temporary_files(text: str) -> str:
    """An input's file becomes the name of its argument, and the lines that point to the result and the report go."""
    folder = re.escape(str(Path(tempfile.gettempdir(), _PREFIX))) + r"\w+"
    text = re.sub(rf"{folder}/(?:inputs/)?(model)-\w+\.py(?:, line \d+)?", r"\1", text)
    text = re.sub(rf"{folder}/(?:inputs/)?(\w+)-\w+\.\w+", r"\1", text)
    return re.sub(rf"^\w+ +{folder}/(?:result\.json|report\.html)\n", "", text, flags=re.MULTILINE)
