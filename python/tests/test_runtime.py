"""Which runtime is chosen. Small scripts stand in for Deno and Node."""

import sys
import sysconfig
import types

import pytest

from quasilocal import ProcessError, _runtime


@pytest.fixture
def add(tmp_path, monkeypatch):
    """An installed package in an empty environment, and a way to put a runtime there."""
    (tmp_path / "quasilocal.js").touch()
    monkeypatch.setattr(_runtime, "_BUNDLE", tmp_path / "quasilocal.js")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "bin" / "python"))
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(tmp_path / "bin"))
    monkeypatch.setitem(sys.modules, "deno", None)
    monkeypatch.setenv("PATH", str(tmp_path / "path"))

    def runtime(name, script):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return str(path)

    return runtime


def test_each_runtime_is_preferred_to_those_before(add, monkeypatch):
    for name, version in ("path/node", "v20.1.0"), ("path/deno", "2.9.6"), ("bin/deno", "2.9.6"):
        path = add(name, f"echo {version}")
        assert _runtime.command()[0] == path
    packaged = add("user/deno", "echo deno 2.9.6")
    monkeypatch.setitem(sys.modules, "deno", types.SimpleNamespace(find_deno_bin=lambda: packaged))
    assert _runtime.command()[0] == packaged


def test_a_runtime_that_is_old_or_broken_is_passed_over_and_named(add):
    add("bin/deno", "echo GLIBC_2.27 not found >&2; exit 1")
    add("path/node", "echo v12.22.9")
    with pytest.raises(ProcessError, match=r"(?s)GLIBC_2.27 not found.*12.22.9, expected 20"):
        _runtime.command()
    node = add("path/node", "echo v22.0.0")
    assert _runtime.command()[0] == node


def test_no_runtime_says_how_to_get_one(add):
    with pytest.raises(ProcessError, match="pip install deno"):
        _runtime.command()
