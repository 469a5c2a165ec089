"""The package's functions."""

from __future__ import annotations

import math
import os
import pathlib
from collections.abc import Callable, Iterable, Sequence
from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from . import _inputs
from ._errors import InputError
from ._inputs import Path
from ._process import Array, Body, call
from ._progress import ProgressLine
from ._records import Record, Tables
from ._results import Result
from ._series import Series


def _request(paths: Path | Iterable[Path], flags: dict[str, object]) -> Body:
    return {"paths": _inputs.path_list(paths), **_inputs.flag_request(flags)}


def analyze(paths: Path | Iterable[Path], **flags: object) -> Result:
    """Finds and measures the horizons of one slice, as `quasilocal analyze` does.

    `paths` is a simulation's folder or files, a slice file, or a typed metric. Each flag of the
    command is a keyword: ``iteration=640``, ``quick=True``, ``moment_system="printed"``,
    ``center=(0, 0, 1)``. A flag that repeats takes a list. `shape` also takes a horizon, a result
    or a `sphere`.

    A slice without a horizon gives a warning, and a result whose `horizons` is empty.
    """
    return Result(call("analyze", _request(paths, flags))[0])


def analyze_arrays(
    g: ArrayLike,
    K: ArrayLike,
    *,
    origin: ArrayLike,
    spacing: ArrayLike,
    lapse: ArrayLike | None = None,
    shift: ArrayLike | None = None,
    **flags: object,
) -> Result:
    """Finds and measures the horizons in γ_ij and K_ij on a uniform Cartesian grid.

    Both are indexed ``[i, j, x, y, z]``, and the point ``[x, y, z]`` lies at
    ``origin + (x, y, z) * spacing``. One number for `origin` or `spacing` holds for all axes.
    NaN marks a point without data, as inside an excised hole. It raises `InputError` where it
    keeps every horizon from being found. ``lapse[x, y, z]`` gives the rates, and with
    ``shift[i, x, y, z]``, whose index is up, the velocity.

    The keywords are those of `analyze`. Here `iteration` and `time` only label the result.
    """
    fields = _inputs.grid_fields(g, K)
    lattice = {
        "origin": _inputs.vector("origin", origin),
        "spacing": _inputs.steps(spacing),
        "size": fields[0].shape,
    }
    gauge = _inputs.grid_gauge(lapse, shift, fields[0].shape)
    held = {"geometry": fields, **gauge}

    def cut_out(asked: Body, arrays: Sequence[Array]) -> list[Array]:
        return _inputs.cubes(held[asked["name"]], arrays[0], asked["size"], asked["step"])

    is_single = any(field.dtype == np.float32 for field in fields)
    request = {
        "lattice": lattice,
        "fields": list(gauge),
        "precision": "single" if is_single else "double",
        **_inputs.flag_request(flags),
    }
    return Result(call("arrays", request, listener=cut_out)[0])


def analyze_function(
    f: Callable[[Array], tuple[ArrayLike, ...]],
    *,
    box: ArrayLike | tuple[ArrayLike, ArrayLike],
    spacing: ArrayLike,
    **flags: object,
) -> Result:
    """Finds and measures the horizons in data that a function gives at any point.

    ``f(points[n, 3])`` returns ``g[n, 3, 3], K[n, 3, 3]`` in Cartesian components, and may add
    ``lapse[n]`` and ``shift[n, 3]``. It is called in this thread, with large batches, to fill a
    grid of this `spacing` where the search needs it. ``box=(lo, hi)`` holds every horizon, with
    some cells to spare. The errors hold that of the grid and the function's roughness. What `f`
    raises reaches the caller as it is.

    NaN and the keywords are as in `analyze_arrays`, but there is no `symmetry`.
    """
    if not callable(f):
        raise TypeError(f"Cannot call a {type(f).__name__}: expected a function of points[n, 3]")

    def evaluate(_: Body, arrays: Sequence[Array]) -> list[Array]:
        points = arrays[0].reshape(-1, 3)
        # The function may change its argument, and a message may still need the points.
        return [_inputs.point_values(f(points.copy()), points)]

    grid = {"box": _inputs.corners(box), "spacing": _inputs.steps(spacing)}
    request = {"grid": grid, **_inputs.flag_request(flags)}
    return Result(call("function", request, listener=evaluate)[0])


def series(
    paths: Path | Iterable[Path],
    *,
    out: Path,
    progress: bool | Callable[[int, int], object] | None = None,
    **flags: object,
) -> Series:
    """Follows the horizons through every saved iteration, as `quasilocal series` does.

    The results go into the folder `out`, and a second call continues it, also after Ctrl-C. Each
    flag of the command is a keyword; ``--from`` is `from_`. With ``strict=True``, a broken or
    pending slice raises `InputError`.

    A long series shows its progress on standard error. `progress` switches that on or off, or is
    a function that gets the number of slices done and their total.
    """
    line = ProgressLine(at_once=progress is True)

    def show(message: Body, _: Sequence[Array]) -> None:
        if callable(progress):
            progress(message["done"], message["total"])
        elif progress is None or progress:
            line(message["done"], message["total"])

    request = _request(paths, {**flags, "out": out})
    try:
        return Series(os.fsdecode(out), call("series", request, listener=show)[0])
    finally:
        line.close()


def load_series(path: Path, **flags: object) -> Series:
    """Opens a folder that `series` wrote, in any release, finished or not. It writes nothing.

    The summary and the tables are worked out from the slices, as `quasilocal merge` does. Its
    keywords are those of that command, such as `reference_time`.
    """
    return Series(os.fsdecode(path), call("load", _request(path, flags))[0])


def merge(path: Path, **flags: object) -> Series:
    """As `load_series`, but it also writes the tables, and with `export` the exports."""
    return Series(os.fsdecode(path), call("merge", _request(path, flags))[0])


def converge(paths: Iterable[Path], **flags: object) -> Tables:
    """Compares the series folders or result files of several resolutions, as the command does."""
    return Tables(call("converge", _request(paths, flags))[0])


def info(paths: Path | Iterable[Path], **flags: object) -> Tables:
    """What the files hold, and whether they can be analysed."""
    return Tables(call("info", _request(paths, flags))[0])


def report(paths: Path | Iterable[Path], *, out: Path, **flags: object) -> pathlib.Path:
    """Writes the HTML report of a series folder, a result file or a simulation into `out`."""
    call("report", _request(paths, {**flags, "out": out}))
    return pathlib.Path(out)


def deletable(path: Path, **flags: object) -> list[pathlib.Path]:
    """The input files that the series in a folder no longer needs. It deletes nothing."""
    return [pathlib.Path(one) for one in call("deletable", _request(path, flags))[0]["paths"]]


def quasinormal_mode(
    *, mass: SupportsFloat, spin: SupportsFloat, l: int = 2, m: int = 2, n: int = 0  # noqa: E741
) -> Record:
    """The `frequency` Re ω and the `damping` −Im ω of Kerr's mode e^{−iωt}. `spin` is J/M²."""
    given = {"mass": mass, "spin": spin, "l": l, "m": m, "n": n}
    mode = {name: _inputs.number(name, value) for name, value in given.items()}
    return Record(call("quasinormal", {"mode": mode})[0])


def sphere(center: ArrayLike, radius: SupportsFloat) -> Record:
    """A coordinate sphere, to measure as `shape`."""
    if _inputs.number("radius", radius) <= 0:
        raise InputError(f"Cannot use radius={radius!r}: it must be positive")
    mean = float(radius) * math.sqrt(4 * math.pi)
    return Record({"center": _inputs.vector("center", center), "radius": [mean]})
