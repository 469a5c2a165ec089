"""Prints the median milliseconds of a warm `analyze_arrays` and of the command, timed in turn.

Its one argument is JSON, from `python_calls.ts`.
"""

import json
import subprocess
import sys
import time

import numpy as np

import quasilocal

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
print(json.dumps({"first": first, "second": second, "warm": warm, "whole": whole}))
