"""One Java process that runs command after command, so that only the first pays for its start. See Server.java."""

import atexit
import contextlib
import json
import os
import subprocess
import threading
from collections.abc import Callable, Sequence

_REPLY = "\3"
_SERVE = ("--serve", "-")

# Gives the command that these arguments follow.
Launcher = Callable[[Sequence[str]], list[str]]


class KeptJob:
    """It ends after some idle seconds, and as soon as its input closes, as it does however this process ends."""

    _process: "subprocess.Popen[str] | None"
    _timer: threading.Timer | None
    _conditions: object

    def __init__(self) -> None:
        self._forget()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._disown)
        atexit.register(self._stop)

    def run(
        self,
        launcher: Launcher,
        environment: dict[str, str],
        arguments: Sequence[str],
        hear: Callable[[str], None],
        idle_seconds: float,
    ) -> tuple[int, str] | None:
        """The exit code and the output, or None if another thread is using the process."""
        if not self._lock.acquire(blocking=False):
            return None
        try:
            if self._timer:
                self._timer.cancel()
            code, output = self._ask(self._started(launcher, environment), arguments, hear)
            self._timer = threading.Timer(idle_seconds, self._stop_if_idle)
            self._timer.daemon = True
            self._timer.start()
            return code, output
        except BaseException:
            # An interrupted cell must not leave the job running.
            self._stop()
            raise
        finally:
            self._lock.release()

    def _started(self, launcher: Launcher, environment: dict[str, str]) -> "subprocess.Popen[str]":
        # A process cannot be given another folder or environment once it runs.
        conditions = (os.getcwd(), environment)
        if self._process is None or self._process.poll() is not None or conditions != self._conditions:
            self._stop()
            self._conditions = conditions
            self._process = subprocess.Popen(
                [*launcher(_SERVE), *_SERVE],
                env=environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
            )
        return self._process

    def _ask(
        self, process: "subprocess.Popen[str]", arguments: Sequence[str], hear: Callable[[str], None]
    ) -> tuple[int, str]:
        assert process.stdin and process.stdout
        # A Java that cannot start has left already, and says why below.
        with contextlib.suppress(OSError):
            print(json.dumps(list(arguments)), file=process.stdin, flush=True)
        for line in process.stdout:
            message, marked, reply = line.partition(_REPLY)
            if message:
                hear(message)
            if marked:
                answer = json.loads(reply)
                return answer["code"], answer["output"]
        return process.wait() or 1, ""

    def _stop_if_idle(self) -> None:
        if self._lock.acquire(blocking=False):
            try:
                self._stop()
            finally:
                self._lock.release()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.terminate()
            with contextlib.suppress(OSError), process:
                pass

    def _disown(self) -> None:
        """A forked child must neither talk to its parent's process nor hold its input open."""
        if self._process and self._process.stdin:
            self._process.stdin.close()
        self._forget()

    def _forget(self) -> None:
        self._lock = threading.Lock()
        self._process = None
        self._timer = None
        self._conditions = None
