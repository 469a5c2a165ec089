"""Data with known answers, and the command to compare with."""

import json
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

PACKAGE_ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(PACKAGE_ROOT))

from quasilocal import _runtime  # noqa: E402

MASS = 1.3
SPIN = 0.6
CENTER = np.array([0.113, -0.071, 0.023])
AXIS = np.array([2.0, -3.0, 6.0]) / 7
AREA = 8 * np.pi * MASS**2 * (1 + np.sqrt(1 - SPIN**2))


def kerr(points):
    """γ_ij and K_ij of Kerr in Kerr-Schild form, where g = η + 2H l l."""
    a = SPIN * MASS

    def split(x):
        z = x @ AXIS
        half = (np.sum(x * x, axis=1) - a * a) / 2
        r = np.sqrt(half + np.sqrt(half**2 + (a * z) ** 2))
        flat = x - z[:, None] * AXIS
        ell = (r[:, None] * flat + a * np.cross(x, AXIS)) / (r**2 + a**2)[:, None]
        ell += (z / r)[:, None] * AXIS
        h = 2 * MASS * r**3 / (r**4 + (a * z) ** 2)
        shift = h[:, None] * ell
        return np.eye(3) + shift[:, :, None] * ell[:, None, :], shift, h

    x = points - CENTER
    g, shift, h = split(x)
    # An imaginary step gives derivatives to round-off. K_ij = D_(i β_j) / α, as nothing moves.
    moved = [split(x + 1e-30j * step) for step in np.eye(3)]
    dg, d_shift = (1e30 * np.stack([one[k].imag for one in moved], axis=1) for k in (0, 1))
    up = shift / (1 + h)[:, None]
    half_lie = d_shift - np.einsum("nk,nijk->nij", up, dg) + np.einsum("nk,nkij->nij", up, dg) / 2
    return g, np.sqrt(1 + h)[:, None, None] * (half_lie + half_lie.transpose(0, 2, 1)) / 2


def on_grid(function, origin, spacing, size):
    """The arguments of `analyze_arrays`."""
    points = np.moveaxis(np.indices(size), 0, -1).reshape(-1, 3) * spacing + origin
    g, K = (np.moveaxis(tensor, 0, -1).reshape(3, 3, *size).copy() for tensor in function(points))
    return {"g": g, "K": K, "origin": origin, "spacing": spacing}


def write_slice(path, grid, **attributes):
    with h5py.File(path, "w") as file:
        file.attrs.update(format="quasilocal-slice", version=1, axes="xyz", **attributes)
        file.attrs.update(origin=grid["origin"], spacing=grid["spacing"])
        for i, j in zip(*np.triu_indices(3)):
            name = "xyz"[i] + "xyz"[j]
            file["g" + name], file["k" + name] = grid["g"][i, j], grid["K"][i, j]
    return path


def command(*words):
    """What the command prints."""
    words = [*_runtime.command(), *map(str, words)]
    return subprocess.run(words, check=True, capture_output=True, encoding="utf-8").stdout


def command_json(*words):
    return json.loads(command(*words, "--json"))


@pytest.fixture(scope="session")
def grid():
    """No two axes are alike, so a mix-up of them shows."""
    return on_grid(kerr, (-3.3, -3.5, -3.4), (0.16, 0.17, 0.18), (44, 41, 39))


@pytest.fixture(scope="session")
def slice_file(grid, tmp_path_factory):
    return write_slice(tmp_path_factory.mktemp("slice") / "kerr.h5", grid)


@pytest.fixture(scope="session")
def run_folder(grid, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    for step in range(3):
        write_slice(folder / f"slice{step}.h5", grid, iteration=8 * step, time=0.5 * step)
    return folder


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::quasilocal.QuasilocalWarning")
