"""The process that computes, which stays alive between calls.

`cli/python/channel.ts` is the other end, and describes the messages. A call has a process to
itself, so calls from several threads run side by side. One process is kept for the next call.
"""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from io import BufferedReader, FileIO
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _runtime
from ._errors import InputError, ProcessError, QuasilocalWarning

Array = NDArray[Any]
Body = dict[str, Any]
#: Takes a message from the midst of a call, and gives the arrays to reply with, if any.
Listener = Callable[[Body, Sequence[Array]], "Sequence[Array] | None"]

_MARK = b"\x1e"
_PIPE_BYTES = 2**20
_LINES_SHOWN = 40


class _Process:
    def __init__(self) -> None:
        self._words = [*_runtime.command(), "--serve-python"]
        try:
            # In a session of its own, it does not get the Ctrl-C that is meant for Python.
            self._child = subprocess.Popen(
                self._words,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env={**os.environ, "NO_COLOR": "1"},
                start_new_session=True,
            )
        except OSError as error:
            raise ProcessError(f"Cannot start {self._words[0]}: {error}") from error
        self._input = cast(FileIO, self._child.stdin)
        self._output = BufferedReader(cast(FileIO, self._child.stdout))
        self._printed: list[str] = []
        self._is_ready = False
        if sys.platform == "linux":
            import fcntl

            # With the usual 64 kB, the two processes would take turns 16 times as often.
            with contextlib.suppress(OSError, AttributeError):
                fcntl.fcntl(self._input, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def is_alive(self) -> bool:
        return self._child.poll() is None

    def converse(
        self, request: Body, arrays: Sequence[Array], listener: Listener | None
    ) -> tuple[Body, list[Array]]:
        """Sends a request, and gives the message that ends the call."""
        if not self._is_ready:
            self._receive()
            self._is_ready = True
        self._send(request, arrays)
        while True:
            body, received = self._receive()
            if "warnings" in body:
                body["warnings"] += self._printed
                self._printed = []
                return body, received
            reply = listener(body, received) if listener else None
            if reply is not None:
                self._send({}, reply)

    def _send(self, body: Body, arrays: Sequence[Array]) -> None:
        headers = [{"type": array.dtype.name, "length": array.size} for array in arrays]
        line = json.dumps({"body": body, "arrays": headers}, allow_nan=False)
        # If the process is gone, the next read finds its last words.
        with contextlib.suppress(OSError):
            self._write(memoryview(_MARK + line.encode() + b"\n"))
            for array in arrays:
                self._write(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)

    def _write(self, rest: memoryview) -> None:
        while rest:
            rest = rest[self._input.write(rest) :]

    def _receive(self) -> tuple[Body, list[Array]]:
        while True:
            line = self._output.readline()
            other, mark, text = line.partition(_MARK)
            if other.strip():
                self._printed.append(other.decode(errors="replace").rstrip())
            if not line.endswith(b"\n"):
                raise self._death()
            if mark:
                break
        message = json.loads(text)
        arrays = [np.empty(header["length"], header["type"]) for header in message["arrays"]]
        for array in arrays:
            if self._output.readinto(array.data) < array.nbytes:
                raise self._death()
        return message["body"], arrays

    def _death(self) -> ProcessError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(timeout=2)
        status = self._child.returncode
        if status is None:
            fate = "closed its output"
        elif status >= 0:
            fate = f"ended with status {status}"
        else:
            fate = f"was ended by signal {-status} ({signal.strsignal(-status)})"
            if -status == signal.SIGKILL:
                fate += ", as happens when memory runs out"
        headline = f"The process of quasilocal, {' '.join(self._words)}, {fate}"
        return ProcessError("\n".join([headline, *self._printed[:_LINES_SHOWN]]))

    def kill(self) -> None:
        """Nothing is lost: each file that the process writes appears whole or not at all."""
        if sys.platform == "win32":
            self._child.kill()
        elif self.is_alive():
            # The runtime may be the child of a wrapper, as with npm's `deno`.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.wait()

    def close(self) -> None:
        self.kill()
        self._input.close()
        self._output.close()

    def disown(self) -> None:
        """After a fork. The process ends with its input, so only its parent may hold that open."""
        self._input.close()
        # The buffer's lock may be held by a thread that the fork has left behind.
        self._output.raw.close()
        self._child.returncode = 0


class _Processes:
    """All that this interpreter has started."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._all: set[_Process] = set()
        self._idle: _Process | None = None
        self._inherited: list[_Process] = []

    def take(self) -> _Process:
        with self._lock:
            process, self._idle = self._idle, None
            if process and process.is_alive():
                return process
            if process:
                self.discard(process)
            process = _Process()
            self._all.add(process)
            return process

    def give_back(self, process: _Process) -> None:
        with self._lock:
            if self._idle is None:
                self._idle = process
            else:
                self.discard(process)

    def discard(self, process: _Process) -> None:
        with self._lock:
            process.close()
            self._all.discard(process)

    def kill_all(self) -> None:
        """A daemon thread may still be reading, so only the idle one's pipes are closed."""
        with self._lock:
            for process in self._all:
                process.kill()
            if self._idle:
                self.discard(self._idle)
            self._idle = None

    def before_fork(self) -> None:
        self._lock.acquire()

    def after_fork_in_parent(self) -> None:
        self._lock.release()

    def after_fork_in_child(self) -> None:
        for process in self._all:
            process.disown()
        self._inherited += self._all
        self._lock = threading.RLock()
        self._all = set()
        self._idle = None


_processes = _Processes()
atexit.register(_processes.kill_all)
if sys.platform != "win32":
    os.register_at_fork(
        before=_processes.before_fork,
        after_in_parent=_processes.after_fork_in_parent,
        after_in_child=_processes.after_fork_in_child,
    )


def _working_directory() -> str | None:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return None


def _warn(messages: Iterable[str]) -> None:
    # Above this are `call`, the public function, and the user's line.
    for message in messages:
        warnings.warn(message, QuasilocalWarning, stacklevel=4)


def call(
    name: str, request: Body, arrays: Sequence[Array] = (), listener: Listener | None = None
) -> tuple[Body, list[Array]]:
    """The value and the arrays of the answer to one of the calls in `cli/python/calls.ts`."""
    request = {**request, "call": name, "cwd": _working_directory()}
    process = _processes.take()
    try:
        body, received = process.converse(request, arrays, listener)
    except BaseException:
        # After Ctrl-C, or an error in the user's function, it is in the midst of the call.
        _processes.discard(process)
        raise
    _processes.give_back(process)
    _warn(body["warnings"])
    if body["kind"] == "answer":
        return body["value"], received
    raise (TypeError if body["kind"] == "TypeError" else InputError)(body["message"])
