"""The life of the process: it is kept, replaced when it dies, and never left behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import PACKAGE_ROOT, kerr

import quasilocal
from quasilocal import ProcessError, _process, _runtime

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It reads /proc")

SMALL = {"box": (-4, 4), "spacing": 0.25, "quick": True}


def own_processes():
    return sorted(process._child.pid for process in _process._processes._all)


def is_running(pid):
    try:
        state = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
        # The first thread is a zombie before the others have ended, and cannot yet be waited for.
        return state != "Z" or len(os.listdir(f"/proc/{pid}/task")) > 1
    except (FileNotFoundError, ProcessLookupError):
        return False


def assert_end(pids):
    assert pids
    deadline = time.monotonic() + 20
    while any(map(is_running, pids)):
        assert time.monotonic() < deadline
        time.sleep(0.02)


def area(function=kerr):
    return quasilocal.analyze_function(function, **SMALL).horizons[0].area


def test_one_process_serves_every_call_and_outlives_a_mistake():
    first = area()
    pids = own_processes()
    with pytest.raises(quasilocal.InputError):
        quasilocal.analyze("no such folder")
    assert area() == first
    assert own_processes() == pids
    assert len(pids) == 1


def test_a_process_that_dies_is_reported_and_replaced():
    def kill(points):
        os.kill(own_processes()[0], signal.SIGKILL)
        return kerr(points)

    with pytest.raises(ProcessError, match="signal 9"):
        area(kill)
    first = area()
    [idle] = own_processes()
    os.kill(idle, signal.SIGKILL)
    os.waitid(os.P_PID, idle, os.WEXITED | os.WNOWAIT)
    assert area() == first


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["/no/such/deno"], "Cannot start /no/such/deno"),
        ([sys.executable, "-c", "raise SystemExit('too ' + 'old')"], "status 1\ntoo old"),
    ],
)
def test_a_runtime_that_does_not_start_is_named(grid, monkeypatch, words, message):
    monkeypatch.setattr(_process, "_processes", _process._Processes())
    monkeypatch.setattr(_runtime, "command", lambda: words)
    with pytest.raises(ProcessError, match=message):
        quasilocal.analyze_arrays(**grid)


def test_ctrl_c_stops_a_call_and_leaves_the_next_one_working(grid):
    first = area()
    [pid] = own_processes()
    # A stopped process never answers, so only the signal can end the call.
    os.kill(pid, signal.SIGSTOP)
    threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        quasilocal.analyze_arrays(**grid)
    signal.signal(signal.SIGINT, previous)
    assert not is_running(pid)
    assert area() == first


def test_threads_run_side_by_side_and_leave_one_process():
    first = area()
    barrier = threading.Barrier(2, timeout=60)
    seen = set()

    def meet(points):
        barrier.wait()
        seen.update(own_processes())
        return kerr(points)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(area, [meet, meet])) == [first, first]
    assert len(seen) == 2
    assert sum(map(is_running, seen)) == 1


SCRIPT = """
import multiprocessing, os, sys, threading, time
import numpy as np
import quasilocal

def work(_=None):
    try:
        quasilocal.load_series("no such folder")
    except quasilocal.InputError:
        [process] = quasilocal._process._processes._all
        print(process._child.pid, end=" ", flush=True)
        return process._child.pid

def busy():
    inside = threading.Event()
    wait = lambda points: inside.set() or time.sleep(600)
    call = lambda: quasilocal.analyze_function(wait, box=(-4, 4), spacing=0.2)
    threading.Thread(target=call, daemon=True).start()
    inside.wait()

def pool(method):
    with multiprocessing.get_context(method).Pool(1) as workers:
        assert workers.apply(work) != own
    assert work() == own

if __name__ == "__main__":
    own = work()
    exec(sys.argv[1])
"""


@pytest.mark.parametrize(
    "ending", ["busy()", "busy(); os._exit(0)", "pool('fork')", "pool('spawn')"]
)
def test_no_process_outlives_the_interpreter(tmp_path, ending):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "-X", "dev", script, ending],
        env={**os.environ, "PYTHONPATH": str(PACKAGE_ROOT)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert_end(done.stdout.split())
