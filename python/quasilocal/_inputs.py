"""Checks the user's arguments, and puts them in the form that the process takes."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, SupportsFloat, Union

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ._errors import InputError
from ._process import Array, Body
from ._records import Record

Path = Union[str, "os.PathLike[str]"]

#: The order in which the process takes the components of a tensor.
_COMPONENTS = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)]
#: T_ij and T_ji may differ by this share of the tensor's size. A wrong index gives far more.
_ASYMMETRY = {"float32": 1e-4, "float64": 1e-8}
#: A larger array is tested for that on so many points along each axis, evenly spread.
_TESTED = 48


def path_list(paths: Path | Iterable[Path]) -> list[str]:
    kinds = str, bytes, os.PathLike, Record
    several: list[Any] = [paths] if isinstance(paths, kinds) else list(paths)
    if any(isinstance(path, Record) for path in several):
        raise TypeError("Cannot use a result as a path: save its to_dict() with json.dump first")
    if not several:
        raise InputError("Cannot use an empty list of paths")
    return [os.fsdecode(path) for path in several]


def flag_request(flags: Mapping[str, object]) -> Body:
    """Each value as it would be typed on the command line. None leaves a flag out."""
    given = flags.get("shape")
    shapes = list(given) if isinstance(given, (list, tuple)) else [given]
    surfaces = [_surface(one) for one in shapes if isinstance(one, Record)]
    if surfaces:
        flags = {**flags, "shape": [one for one in shapes if not isinstance(one, Record)] or None}
    return {
        "keywords": {key: _typed(key, value) for key, value in flags.items() if value is not None},
        "surfaces": sum(surfaces, []),
    }


def _surface(shape: Record) -> list[Body]:
    """Those of a result's horizons, of a horizon, or of a sphere."""
    data = shape.to_dict()
    surfaces = [one.get("surface", one) for one in data.get("horizons", [data])]
    if not surfaces or not all(isinstance(one.get("radius"), list) for one in surfaces):
        raise InputError("Cannot use shape: expected a horizon, a result with one, or a sphere")
    return [{"center": one["center"], "radius": one["radius"]} for one in surfaces]


def number(name: str, given: SupportsFloat) -> float:
    if not np.isfinite(float(given)):
        raise InputError(f"Cannot use {name}={given!r}: expected a finite number")
    return float(given)


def _typed(name: str, value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return value
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, (list, tuple)):
        if not value:
            raise InputError(f"Cannot use an empty list for {name}: None leaves it out")
        return [_typed(name, item) for item in value]
    if hasattr(value, "__float__"):
        return repr(float(value))
    raise TypeError(
        f"Cannot use a {type(value).__name__} for {name}: expected a number, text, path or list"
    )


def _reals(name: str, given: object) -> Array:
    """Single precision stays, since the errors allow for it. A masked value becomes NaN."""
    try:
        array = np.asanyarray(given)
    except ValueError as error:
        raise InputError(f"Cannot use {name}: {error}") from None
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "fiu" or (kind == "f" and size < 4):
        raise InputError(
            f"Cannot use {name}: its type is {array.dtype}, expected float32, float64 or integers"
        )
    real = array.astype(np.float32 if (kind, size) == ("f", 4) else np.float64, copy=False)
    if isinstance(real, np.ma.MaskedArray):
        return np.where(real.mask, real.dtype.type(np.nan), real.data)
    return np.asarray(real)


def vector(name: str, given: ArrayLike) -> list[float]:
    array = _reals(name, given)
    if array.shape not in [(), (3,)] or not np.isfinite(array).all():
        raise InputError(f"Cannot use {name}={given!r}: expected a finite number, or three")
    return [float(x) for x in np.broadcast_to(array, 3)]


def steps(spacing: ArrayLike) -> list[float]:
    three = vector("spacing", spacing)
    if min(three) <= 0:
        raise InputError(f"Cannot use spacing={spacing!r}: it must be positive")
    return three


def corners(box: Any) -> dict[str, list[float]]:
    try:
        lo, hi = box
    except (TypeError, ValueError):
        raise InputError(f"Cannot use box={box!r}: expected two corners, (lo, hi)") from None
    return {
        "lo": vector("the box's lo", lo),
        "hi": vector("the box's hi", hi),
    }


def _first_asymmetry(tensor: Array) -> tuple[int, int, tuple[int, ...]] | None:
    """The components, and the index of the point, where a tensor[i, j, ...] is not symmetric."""
    tolerance = _ASYMMETRY[tensor.dtype.name]
    for i, j in (0, 1), (0, 2), (1, 2):
        upper, lower = tensor[i, j], tensor[j, i]
        if np.array_equal(upper, lower):
            continue
        with np.errstate(invalid="ignore"):
            difference = np.abs(upper - lower)
        if (difference <= tolerance * np.abs(lower)).all() and np.isfinite(lower).all():
            continue
        size = np.zeros_like(upper)
        for component in np.ndindex(3, 3):
            np.fmax(size, np.abs(tensor[component]), out=size)
        # Where a tensor passes through zero, its round-off is still that of the points around.
        finite = size[np.isfinite(size)]
        differs = difference > tolerance * np.maximum(size, np.median(finite) if finite.size else 0)
        differs |= np.isfinite(upper) != np.isfinite(lower)
        if differs.any():
            return i, j, tuple(int(k) for k in np.unravel_index(differs.argmax(), differs.shape))
    return None


def grid_fields(g: ArrayLike, K: ArrayLike) -> list[Array]:
    """The twelve components, from tensors indexed [i, j, x, y, z]."""
    tensors = {"g": _reals("g", g), "K": _reals("K", K)}
    for name, tensor in tensors.items():
        if tensor.ndim != 5 or tensor.shape[:2] != (3, 3) or min(tensor.shape[2:]) < 2:
            is_last = tensor.ndim == 5 and tensor.shape[3:] == (3, 3)
            hint = f". np.moveaxis({name}, (3, 4), (0, 1)) gives that" if is_last else ""
            raise InputError(
                f"Cannot use {name}: its shape is {tensor.shape}, "
                f"expected (3, 3, nx, ny, nz) for a grid in three dimensions{hint}"
            )
    if tensors["g"].shape != tensors["K"].shape:
        shapes = " and ".join(str(tensor.shape) for tensor in tensors.values())
        raise InputError(f"Cannot use g and K: their shapes differ, {shapes}")
    for name, tensor in tensors.items():
        step = max(1, min(tensor.shape[2:]) // _TESTED)
        if asymmetry := _first_asymmetry(tensor[..., ::step, ::step, ::step]):
            i, j, point = *asymmetry[:2], [step * k for k in asymmetry[2]]
            upper, lower = (i, j, *point), (j, i, *point)
            raise InputError(
                f"Cannot use {name}: it is not symmetric. {name}{list(upper)} is {tensor[upper]}, "
                f"and {name}{list(lower)} is {tensor[lower]}"
            )
    return [tensor[component] for tensor in tensors.values() for component in _COMPONENTS]


def cubes(fields: Iterable[Array], corners: Array, size: list[int], step: int) -> list[Array]:
    """Of each field, every `step`-th point of a box from each corner on."""
    x, y, z = corners.astype(np.intp).reshape(-1, 3).T
    span = [(count - 1) * step + 1 for count in size]
    if len(x) == 1:
        box = tuple(slice(lo[0], lo[0] + length, step) for lo, length in zip((x, y, z), span))
        return [field[box] for field in fields]
    return [sliding_window_view(field, span)[x, y, z, ::step, ::step, ::step] for field in fields]


def _shaped(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    """One number holds everywhere."""
    array = _reals(name, given)
    if array.shape not in [(), shape]:
        raise InputError(f"Cannot use {name}: its shape is {array.shape}, expected {shape}")
    return np.broadcast_to(array, shape)


def grid_gauge(
    lapse: ArrayLike | None, shift: ArrayLike | None, shape: tuple[int, ...]
) -> dict[str, list[Array]]:
    """The components of those that are given."""
    gauge = {}
    if lapse is not None:
        gauge["lapse"] = [_shaped("lapse", lapse, shape)]
    if shift is not None:
        gauge["shift"] = list(_shaped("shift", shift, (3, *shape)))
    return gauge


def point_values(answer: Any, points: Array) -> Array:
    """12, 13 or 16 numbers for each point, from what the user's function returned."""
    try:
        g, K, *gauge = answer
        if len(gauge) > 2 or hasattr(answer, "shape") and len(answer) != 2:
            raise ValueError
    except (TypeError, ValueError):
        found = f"one array of shape {answer.shape}" if hasattr(answer, "shape") else None
        raise InputError(
            f"Cannot use the function: it returned {found or type(answer).__name__}, "
            "expected the pair (g, K), or (g, K, lapse, shift)"
        ) from None
    columns = []
    for name, given in ("g", g), ("K", K):
        tensor = _reals(f"the function's {name}", given)
        if tensor.shape != (len(points), 3, 3):
            raise InputError(
                f"Cannot use the function's {name}: its shape is {tensor.shape} for "
                f"{len(points)} points, expected {(len(points), 3, 3)}"
            )
        if asymmetry := _first_asymmetry(np.moveaxis(tensor, 0, 2)):
            i, j, (n,) = asymmetry
            raise InputError(
                f"Cannot use the function's {name}: it is not symmetric at {points[n].tolist()}. "
                f"{name}[{i}, {j}] is {tensor[n, i, j]}, and {name}[{j}, {i}] is {tensor[n, j, i]}"
            )
        columns += [tensor[:, i, j] for i, j in _COMPONENTS]
    # The error estimates must allow for the coarser of the two precisions.
    is_single = any(column.dtype == np.float32 for column in columns)
    for name, given, shape in zip(("lapse", "shift"), gauge, [(len(points),), points.shape]):
        columns += list(_shaped(f"the function's {name}", given, shape).reshape(len(points), -1).T)
    with np.errstate(over="ignore"):
        return np.asarray(np.stack(columns, axis=1), np.float32 if is_single else np.float64)
