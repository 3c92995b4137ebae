"""What a call was given for one density."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ._functions import Bounds


@dataclass(frozen=True)
class Problem:
    draws: Any
    model: Any
    data: Any = None
    names: Sequence[str] | None = None
    bounds: Bounds | None = None
    weights: Any = None
