"""Prints the median milliseconds of a warm `analyze_arrays` and of the command, timed in turn.

Its one argument is JSON, from `python_calls.ts`.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import quasilocal
from quasilocal import _process

WARMUPS = 15
ROUNDS = 9

case = json.loads(sys.argv[1])
fields = np.fromfile(case["fields"]).reshape(2, 6, *case["size"][::-1]).transpose(0, 1, 4, 3, 2)
g, K = np.ascontiguousarray(fields[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]])


def call() -> None:
    result = quasilocal.analyze_arrays(g, K, origin=case["origin"], spacing=case["spacing"])
    assert result.horizons[0].mass.error


def command() -> None:
    subprocess.run(case["command"], check=True, capture_output=True)


def milliseconds(run) -> float:
    start = time.perf_counter()
    run()
    return 1000 * (time.perf_counter() - start)


first, second, *_ = (milliseconds(call) for _ in range(WARMUPS))
warm, whole = np.median(
    [[milliseconds(call), milliseconds(command)] for _ in range(ROUNDS)], axis=0
)


def puncture(size: int, spacing: float) -> float:
    """The milliseconds of a repeated call on a cube."""
    axis = spacing * (np.arange(size) - size / 2 + 0.37)
    x, y, z = np.meshgrid(axis, axis, axis, indexing="ij", sparse=True)
    metric = np.multiply.outer(np.eye(3), (1 + 0.65 / np.sqrt(x * x + y * y + z * z)) ** 4)
    arguments = {"g": metric, "K": 0 * metric, "origin": axis[0], "spacing": spacing}
    times = [milliseconds(lambda: quasilocal.analyze_arrays(**arguments)) for _ in range(WARMUPS)]
    return np.median(times[-ROUNDS:])


def peak_bytes() -> float:
    """Of the process that computes. Only Linux tells."""
    status = Path(f"/proc/{_process._processes._idle._child.pid}/status")
    return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else 0


cubes = [puncture(59, 0.033), puncture(200, 0.033), puncture(200, 0.01)]
times = {"first": first, "second": second, "warm": warm, "whole": whole}
print(json.dumps({**times, "cubes": cubes, "peak": peak_bytes()}))
