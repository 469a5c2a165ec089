"""The progress of a series, on standard error."""

from __future__ import annotations

import sys
import time
from datetime import timedelta

#: A series that ends within so many seconds shows nothing.
_PATIENCE = 2.0
_WIDTH = 20


class ProgressLine:
    """One line that is redrawn in a terminal or a notebook. A log gets a line for each tenth."""

    def __init__(self, *, at_once: bool) -> None:
        self._patience = 0.0 if at_once else _PATIENCE
        self._start = time.monotonic()
        self._redraws = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._shown = ""
        self._tenth = -1

    def __call__(self, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._start
        if done == 0 or elapsed < self._patience:
            return
        left = timedelta(seconds=round(elapsed * (total - done) / done))
        line = f"[{'#' * (_WIDTH * done // total):{_WIDTH}}] {done}/{total} slices, {left} left"
        if self._redraws:
            print(f"\r{line:{len(self._shown)}}", end="", file=sys.stderr, flush=True)
            self._shown = line
        elif 10 * done // total > self._tenth:
            print(line, file=sys.stderr, flush=True)
            self._tenth = 10 * done // total
        if done == total:
            self.close()

    def close(self) -> None:
        if self._shown:
            print(file=sys.stderr, flush=True)
        self._shown = ""
