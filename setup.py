"""Builds the program's bundle into the Python package. The rest is in `pyproject.toml`."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent


def deno() -> list[str]:
    """The one that pip has installed for the build, or one on the PATH, or else npm's."""
    beside = shutil.which("deno", path=sysconfig.get_path("scripts"))
    if found := shutil.which("deno") or beside:
        return [found]
    if npx := shutil.which("npx"):
        return [npx, "-y", "deno@2.9.6"]
    raise SystemExit("Cannot build quasilocal without Deno: `pip install deno` supplies it")


class BuildWithBundle(build_py):
    def run(self) -> None:
        super().run()
        # An editable install runs the checkout's source.
        if not self.editable_mode:
            bundle = os.path.abspath(os.path.join(self.build_lib, "quasilocal", "_bundle"))
            script = ["run", "-A", "--frozen", "tools/build.ts", "wheel", bundle]
            subprocess.run([*deno(), *script], cwd=ROOT, check=True)


setup(
    version=json.loads((ROOT / "package.json").read_text(encoding="utf-8"))["version"],
    cmdclass={"build_py": BuildWithBundle},
)
