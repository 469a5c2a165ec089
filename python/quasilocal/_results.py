"""The result of one slice. `docs/results.md` describes every key."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InputError
from ._process import Array, Body, call
from ._records import Quantity, Record


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """A horizon on a grid of angles. Each array is indexed [θ, φ], as `plot_surface` takes it.

    The fields are the surface's Ricci scalar and Ψ₂, both of dimension 1/length², and the invariant
    coordinate χ. They are for plots, and are None after ``quick=True``.
    """

    theta: Array
    phi: Array
    x: Array
    y: Array
    z: Array
    ricci: Array | None
    re_psi2: Array | None
    im_psi2: Array | None
    chi: Array | None

    def __repr__(self) -> str:
        names = ", ".join(name for name, array in vars(self).items() if array is not None)
        return f"<Mesh of shape {self.x.shape}: {names}>"


class Horizon(Record):
    """What was measured on one horizon."""

    center: list[float]
    inner: bool
    unstable: bool
    area: Quantity
    irreducible_mass: Quantity
    mass: Quantity
    dimensionless_spin: Quantity
    spin_vector: list[float] | None
    coordinate_spin_vector: list[float] | None
    momentum: list[float] | None
    velocity: list[float] | None
    vacuum_rates: Record | None
    signature: str | None
    shear_modes: Record | None
    symmetry_axis: list[float] | None
    stability: Quantity | None
    spin: Record
    moments: Record
    multipoles: Record
    diagnostics: Record
    resolution: Record
    surface: Record
    warnings: list[Record]

    def __init__(self, data: dict[str, Any], html: str) -> None:
        super().__init__(data)
        self._html = html

    def mesh(self, n_theta: int = 33, n_phi: int = 65) -> Mesh:
        """The surface and its fields, for θ from 0 to π and φ from 0 to 2π, ends included."""
        if min(n_theta, n_phi) < 2:
            raise InputError(f"Cannot make a mesh of {n_theta} × {n_phi}: the least is 2 × 2")
        theta, phi = np.meshgrid(
            np.linspace(0, np.pi, n_theta), np.linspace(0, 2 * np.pi, n_phi), indexing="ij"
        )
        horizon = {key: self._data[key] for key in ("surface", "area")}
        answer, arrays = call("surface", {"horizon": horizon}, [theta, phi])
        named = {name: array.reshape(theta.shape) for name, array in zip(answer["names"], arrays)}
        fields = (named.get(name) for name in ("R", "RePsi2", "ImPsi2", "chi"))
        return Mesh(theta, phi, named["x"], named["y"], named["z"], *fields)

    def __repr__(self) -> str:
        marks = ["unstable"] if self.unstable else ["inner"] if self.inner else []
        codes = [f"[{warning.code}]" for warning in self.warnings]
        numbers = [f"mass={self.mass}", f"dimensionless_spin={self.dimensionless_spin}"]
        return f"<Horizon {', '.join(numbers + marks + codes)}>"

    def _repr_html_(self) -> str:
        return self._html


class Result(Record):
    """The analysis of one slice. `print` gives the command's tables."""

    iteration: int
    time: float
    settings: Record
    horizons: list[Horizon]
    failures: list[Record]
    totals: Record | None
    warnings: list[Record]

    def __init__(self, view: Body) -> None:
        super().__init__(view["data"])
        self._view = view

    def _wrap(self, key: str) -> Any:
        if key != "horizons":
            return super()._wrap(key)
        return list(map(Horizon, self._data[key], self._view["horizonHtml"]))

    def __repr__(self) -> str:
        count = len(self.horizons)
        horizons = self.horizons if count == 1 else count
        return f"<Result iteration={self.iteration}, time={self.time:g}, horizons={horizons}>"

    def __str__(self) -> str:
        return str(self._view["text"])

    def _repr_html_(self) -> str:
        return str(self._view["html"])
