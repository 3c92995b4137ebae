"""The worker's end of the conversation that Protocol.java and Message.java describe."""

from __future__ import annotations

import contextlib
import io
import math
import os
import struct
import threading
import time
from collections.abc import Iterator
from typing import Any

NUMBERS, TEXT, LIST = 0, 1, 2
BUSY, READY, VALUES, REFUSAL = 0, 1, 2, 3
# As long as the job allows for loading a model, by default.
COMPILING_SECONDS = 300


class Pipes:
    """Takes over standard input and output, so that nothing a model prints or reads can touch them."""

    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), "rb")
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        # On Linux a whole block then fits in the pipe, which saves switching between the processes.
        with contextlib.suppress(AttributeError, ImportError, OSError):
            import fcntl

            fcntl.fcntl(self._input, fcntl.F_SETPIPE_SZ, 1 << 19)
        self._last_word = time.monotonic()

    def greet(self) -> None:
        self.send(b"\0WARPBR1")

    def drop_unread(self) -> None:
        """For a process whose forked child has read on from its buffer."""
        self._input = io.BufferedReader(self._input.detach())

    def send(self, *parts: int | str | bytes) -> None:
        for part in parts:
            if isinstance(part, str):
                encoded = part.encode("utf-8", "replace")
                self._output.write(struct.pack("<i", len(encoded)) + encoded)
            else:
                self._output.write(struct.pack("<i", part) if isinstance(part, int) else part)
        self._output.flush()
        self._last_word = time.monotonic()

    def show_progress(self) -> None:
        if time.monotonic() - self._last_word > 1:
            self.send(BUSY)

    @contextlib.contextmanager
    def compiling(self) -> Iterator[None]:
        """Tells the job that the worker has not hung, from another thread and for a limited time."""
        done = threading.Event()

        def report() -> None:
            for _ in range(COMPILING_SECONDS):
                if done.wait(1):
                    return
                self.send(BUSY)

        reporter = threading.Thread(target=report, daemon=True)
        reporter.start()
        try:
            yield
        finally:
            done.set()
            reporter.join()

    def integer(self) -> int:
        return int.from_bytes(self._read(4), "little", signed=True)

    def text(self) -> str:
        return self._read(self.integer()).decode()

    def doubles(self, *shape: int) -> Any:
        # Imported here, so that a Python without NumPy can still say so.
        import numpy as np

        return np.frombuffer(self._read(8 * math.prod(shape)), "<f8").reshape(shape)

    def value(self) -> Any:
        return self.tagged(self.integer())

    def tagged(self, tag: int) -> Any:
        if tag == NUMBERS:
            integers = self.integer()
            array = self.doubles(*(self.integer() for _ in range(self.integer())))
            array = array.astype("int64") if integers else array
            return array if array.ndim else array.item()
        if tag == TEXT:
            return self.text()
        if tag == LIST:
            return [self.value() for _ in range(self.integer())]
        return {self.text(): self.value() for _ in range(self.integer())}

    def discard_input(self) -> None:
        """Reads until the job hangs up, so that it can finish writing and hear the answer."""
        while self._input.read(1 << 16):
            pass

    def _read(self, size: int) -> bytearray:
        buffer = bytearray(size)
        if self._input.readinto(buffer) < size:
            os._exit(0)
        return buffer
