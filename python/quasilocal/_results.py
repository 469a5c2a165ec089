"""The result of one slice. `docs/outputs.md` describes every key."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InputError
from ._process import Array, call
from ._quantity import Quantity
from ._records import Record, Tables


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """A horizon on a grid of angles. Each array is indexed [θ, φ], as `plot_surface` takes it.

    `area_element` sums to the area, so ``(f * mesh.area_element).sum()`` is ∮ f dA. `ricci` and
    the Weyl scalars have the dimension 1/length², and `chi` is the invariant coordinate.
    `round_theta` and `round_phi` are the angles of the general multipoles. With their
    m = (e_θ + i e_φ)/√2, `shear` is σ_ab m̄^a m̄^b and `psi0` is Ψ₀; both are complex. A field is
    None where the result lacks it, as after ``quick=True``.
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
    area_element: Array | None = None
    round_theta: Array | None = None
    round_phi: Array | None = None
    shear: Array | None = None
    psi0: Array | None = None

    def __repr__(self) -> str:
        names = ", ".join(name for name, array in vars(self).items() if array is not None)
        return f"<Mesh of shape {self.x.shape}: {names}>"


def _solid_angles(n_theta: int, n_phi: int) -> Array:
    """Clenshaw and Curtis's weights in θ, and the trapezoid's in φ."""
    n = n_theta - 1
    k = np.arange(1, n // 2 + 1)
    factors = np.where(2 * k == n, 1, 2) / (4 * k**2 - 1)
    rings = (1 - np.cos(2 * np.outer(np.linspace(0, np.pi, n_theta), k)) @ factors) * 2 / n
    around = np.full(n_phi, 2 * np.pi / (n_phi - 1))
    rings[[0, -1]] /= 2
    around[[0, -1]] /= 2
    return np.outer(rings, around)


class Horizon(Record):
    """What was measured on one horizon."""

    center: Array
    inner: bool
    unstable: bool
    area: Quantity
    irreducible_mass: Quantity
    mass: Quantity
    dimensionless_spin: Quantity
    spin_vector: Array | None
    coordinate_spin_vector: Array | None
    momentum: Array | None
    velocity: Array | None
    vacuum_rates: Record | None
    signature: str | None
    shear_modes: Record | None
    symmetry_axis: Array | None
    stability: Quantity | None
    spin: Record
    moments: Record
    multipoles: Record
    diagnostics: Record
    resolution: Record
    surface: Record
    warnings: list[Record]

    def __init__(self, data: dict[str, Any], html: str, number: int | None = None) -> None:
        super().__init__(data)
        #: Its number in the series, if it comes from one.
        self.number = number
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
        if "density" in named:
            named["dA"] = named["density"] * _solid_angles(n_theta, n_phi)
        for name in ("Shear", "Psi0") if "reShear" in named else ():
            named[name] = named["re" + name] + 1j * named["im" + name]
        names = "R RePsi2 ImPsi2 chi dA roundTheta roundPhi Shear Psi0".split()
        fields = (named.get(name) for name in names)
        return Mesh(theta, phi, named["x"], named["y"], named["z"], *fields)

    def __repr__(self) -> str:
        marks = ["unstable"] if self.unstable else ["inner"] if self.inner else []
        codes = [f"[{warning.code}]" for warning in self.warnings]
        numbers = [f"mass={self.mass}", f"dimensionless_spin={self.dimensionless_spin}"]
        return f"<Horizon {', '.join(numbers + marks + codes)}>"

    def _repr_html_(self) -> str:
        return self._html


class Result(Tables):
    """The analysis of one slice. `print` gives the command's tables."""

    iteration: int
    time: float
    settings: Record
    horizons: list[Horizon]
    failures: list[Record]
    totals: Record | None
    warnings: list[Record]

    def _wrap(self, key: str) -> Any:
        if key != "horizons":
            return super()._wrap(key)
        numbers = self._view.get("numbers") or [None] * len(self._data[key])
        return list(map(Horizon, self._data[key], self._view["horizonHtml"], numbers))

    def __repr__(self) -> str:
        count = len(self.horizons)
        horizons = self.horizons if count == 1 else count
        return f"<Result iteration={self.iteration}, time={self.time:g}, horizons={horizons}>"
