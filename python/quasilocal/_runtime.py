"""Finds our program, and a JavaScript runtime for it."""

from __future__ import annotations

import shutil
from pathlib import Path

from ._errors import ProcessError

_BUNDLE = Path(__file__).resolve().parent / "_bundle" / "quasilocal.js"
_SOURCE = Path(__file__).resolve().parents[2] / "cli" / "main.ts"


def command() -> list[str]:
    """The words that run the `quasilocal` command: from the bundle, or in a checkout the source."""
    script = _BUNDLE if _BUNDLE.exists() else _SOURCE
    deno = shutil.which("deno")
    if deno:
        return [deno, "run", "-A", "--quiet", "--v8-flags=--heap-growing-percent=30", str(script)]
    node = shutil.which("node")
    if node and script == _BUNDLE:
        return [node, str(script)]
    raise ProcessError("Cannot find Deno or Node on the PATH. `pip install deno` supplies one")
