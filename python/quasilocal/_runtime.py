"""Finds our program, and a JavaScript runtime for it."""

from __future__ import annotations

import importlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from ._errors import ProcessError

_BUNDLE = Path(__file__).resolve().parent / "_bundle" / "quasilocal.js"
_SOURCE = Path(__file__).resolve().parents[2] / "cli" / "main.ts"
_LEAST_VERSION = {"deno": 2, "node": 20}


def _own_deno() -> str | None:
    """This environment's. PyPI's package knows its place after `pip install --user` too."""
    try:
        return str(importlib.import_module("deno").find_deno_bin())
    except (ImportError, AttributeError, FileNotFoundError):
        folders = [sysconfig.get_path("scripts"), os.path.dirname(sys.executable)]
        return shutil.which("deno", path=os.pathsep.join(filter(None, folders)))


def _runtimes() -> Iterator[tuple[str, str | None]]:
    yield "deno", _own_deno()
    yield "deno", shutil.which("deno")
    # Only Deno runs the TypeScript of a checkout.
    if _BUNDLE.exists():
        yield "node", shutil.which("node")


def _fault(name: str, path: str) -> str | None:
    """Why a runtime will not do: a cluster's own is often old, or built for another system."""
    try:
        done = subprocess.run(
            [path, "--version"], stdin=subprocess.DEVNULL, capture_output=True, timeout=60
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"{path} does not start: {error}"
    version = re.search(rb"(\d+)\.\d+\.\d+", done.stdout)
    if done.returncode != 0 or not version:
        return f"{path} does not start: {done.stderr.decode(errors='replace').strip()}"
    if int(version[1]) < _LEAST_VERSION[name]:
        return f"{path} has version {version[0].decode()}, expected {_LEAST_VERSION[name]} or later"
    return None


def command() -> list[str]:
    """The words that run the `quasilocal` command: from the bundle, or in a checkout the source."""
    faults = []
    for name, path in _runtimes():
        if not path:
            continue
        if fault := _fault(name, path):
            faults.append(fault)
        elif name == "node":
            return [path, str(_BUNDLE)]
        else:
            # A user's own deno.json, above the environment, must not apply to the bundle.
            script = ["--no-config", str(_BUNDLE)] if _BUNDLE.exists() else [str(_SOURCE)]
            return [path, "run", "-A", "--quiet", "--v8-flags=--heap-growing-percent=30", *script]
    missing = "Cannot find Deno or Node on the PATH. `pip install deno` supplies one"
    raise ProcessError("\n".join([missing, *dict.fromkeys(faults)]))


def main() -> int:
    """The `quasilocal` command. The runtime takes this process's place, and so gets its signals."""
    try:
        words = [*command(), *sys.argv[1:]]
    except ProcessError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    os.environ.setdefault("DENO_NO_UPDATE_CHECK", "1")
    if os.name == "nt":
        return subprocess.call(words)
    os.execv(words[0], words)
