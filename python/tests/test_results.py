"""What a result offers."""

import pickle
import re

import numpy as np
import pytest
from conftest import AXIS, CENTER, MASS, SPIN, command

import quasilocal
from quasilocal import Quantity


@pytest.fixture(scope="module")
def result(slice_file):
    return quasilocal.analyze(slice_file)


def test_keys_are_attributes_in_snake_case(result):
    horizon = result.horizons[0]
    data = result.to_dict()["horizons"][0]
    assert horizon.spin.approximate_killing.to_dict() == data["spin"]["approximateKilling"]
    assert horizon.moments.im_psi2[3].value == data["moments"]["imPsi2"]["3"]["value"]
    assert horizon.multipoles.general.L[2][-1] == horizon["multipoles"].general.l[2]["-1"]
    assert horizon.multipoles.axisymmetric.J[1].value == pytest.approx(SPIN * MASS**2, rel=1e-4)
    assert {"power_i", "I"} <= set(dir(horizon.multipoles.general))
    assert (horizon.unstable, result.totals) == (False, None)
    with pytest.raises(AttributeError, match='"killing".*approximate_killing'):
        _ = horizon.spin.killing


def test_a_result_is_a_value(result):
    result.to_dict()["horizons"].clear()
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    assert len(copy.horizons) == 1
    assert str(copy) == str(result)


def test_a_result_shows_itself(result, slice_file):
    horizon = result.horizons[0]
    assert re.fullmatch(r"<Result .*mass=1\.\d+ ± .*dimensionless_spin=0\.\d+ ± .*>", repr(result))
    assert len(repr(result)) < 140
    for shown in result, horizon:
        assert f">{horizon.mass}<" in shown._repr_html_()
    table = command("analyze", slice_file)
    assert str(result) == table.rstrip("\n")
    # Python's own rounding of errors agrees with the table's, over many orders of magnitude.
    multipoles = horizon.multipoles.axisymmetric
    for quantity in *horizon.spin.values(), *multipoles.I, *multipoles.L, *multipoles.M:
        assert str(quantity) in table


@pytest.mark.parametrize(
    ("quantity", "text"),
    [
        (Quantity(1.23456, 0.00121), "1.2346 ± 0.0013"),
        (Quantity(1.23456789, 2e-7), "1.23456789 ± 2.0e-7"),
        (Quantity(-1e-9, 0.03), "0.000 ± 0.030"),
        (Quantity(4.321e-6, 1e-7), "(4.32 ± 0.10)e-6"),
        (Quantity(12360.0, 250.0), "(1.236 ± 0.025)e4"),
        (Quantity(1.23456789), "1.23457"),
        (Quantity(None, reason="too round"), "no value (too round)"),
    ],
)
def test_a_quantity_prints_with_its_error(quantity, text):
    assert str(quantity) == repr(quantity) == f"{quantity}" == text


def test_a_quantity_works_as_a_number():
    quantity = Quantity(1.23456, 0.01)
    assert np.array([quantity], dtype=float).tolist() == [float(quantity)] == [1.23456]
    assert (f"{quantity:.2f}", f"{quantity:>14}") == ("1.23", " 1.235 ± 0.010")
    with pytest.raises(ValueError, match="too round"):
        float(Quantity(None, reason="too round"))


def test_the_mesh_is_kerrs_horizon(result):
    mesh = result.horizons[0].mesh(9, 12)
    assert mesh.theta.shape == mesh.x.shape == mesh.ricci.shape == (9, 12)
    a = SPIN * MASS
    r = MASS + np.sqrt(MASS**2 - a**2)
    x = np.stack([mesh.x, mesh.y, mesh.z], axis=-1) - CENTER
    cos = x @ AXIS / r
    assert np.sum(x * x, axis=-1) == pytest.approx(r**2 + a**2 * (1 - cos**2), rel=1e-4)
    ray = x + CENTER - result.horizons[0].surface.center
    assert ray[..., 2] / np.linalg.norm(ray, axis=-1) == pytest.approx(np.cos(mesh.theta), abs=1e-9)
    ricci = 2 * (r**2 + a**2) * (r**2 - 3 * (a * cos) ** 2) / (r**2 + (a * cos) ** 2) ** 3
    psi2 = -MASS / (r - 1j * a * cos) ** 3
    assert mesh.ricci == pytest.approx(ricci, abs=1e-3)
    assert mesh.re_psi2 == pytest.approx(psi2.real, abs=1e-3)
    assert abs(mesh.im_psi2) == pytest.approx(abs(psi2.imag), abs=1e-3)
    assert mesh.chi == pytest.approx(cos, abs=1e-3)


def test_a_quantity_acts_as_its_value():
    a, b, none = Quantity(1.5, 0.1), Quantity(0.5, 0.2), Quantity(None, reason="too round")
    assert (2 * a, a / b, a - 1, 1 - a, a**2, 2**b, -a) == (3, 3, 0.5, -0.5, 2.25, 2**0.5, -1.5)
    assert a == 1.5 and a != b and a != "1.5" and b < 1 < a and max(a, b) is a and {a} == {1.5}
    assert np.sqrt(a) == 1.5**0.5 and np.mean([a, b]) == 1 and round(a / 7, 2) == 0.21
    assert (a * np.ones(2)).dtype == (np.ones(2) * a).dtype == float
    assert (a.to_ufloat() + b.to_ufloat()).std_dev == pytest.approx(0.05**0.5)
    for use in lambda: a + none, lambda: none < 1, lambda: none == 1, lambda: np.sqrt(none):
        with pytest.raises(ValueError, match="too round"):
            use()


def test_vectors_are_arrays_and_other_lists_are_not(result):
    horizon = result.horizons[0]
    assert horizon.spin_vector / horizon.mass**2 == pytest.approx(SPIN * AXIS, abs=1e-4)
    assert horizon.multipoles.general.frame.shape == (3, 3)
    assert isinstance(horizon.resolution.levels, list) and isinstance(horizon.surface.radius, list)


def test_integrals_over_the_mesh_of_a_distorted_horizon():
    def pair(points):
        holes = [(0.8, [0.21, -0.12, 0.13]), (0.5, [-0.23, 0.14, -0.17])]
        psi = 1 + sum(mass / 2 / np.linalg.norm(points - at, axis=1) for mass, at in holes)
        return psi[:, None, None] ** 4 * np.eye(3), np.zeros((len(points), 3, 3))

    [horizon] = quasilocal.analyze_function(pair, box=(-2, 2), spacing=0.015).horizons
    mesh = horizon.mesh()
    dA, cos, turn = mesh.area_element, np.cos(mesh.round_theta), np.exp(-2j * mesh.round_phi)
    assert dA.sum() == pytest.approx(horizon.area.value, rel=1e-6)
    assert (mesh.ricci * dA).sum() == pytest.approx(8 * np.pi, rel=1e-6)
    moment = (mesh.ricci * (15 / 16 / np.pi) ** 0.5 * (1 - cos**2) * turn.real * dA).sum() / 4
    assert moment == pytest.approx(horizon.multipoles.general.I[2][2].value, rel=1e-4)
    radius = np.sqrt(horizon.area / (4 * np.pi))
    mode = (mesh.shear * (5 / 64 / np.pi) ** 0.5 * (1 + cos) ** 2 * turn * dA).sum() / radius
    modes = horizon.shear_modes
    assert mode == pytest.approx(modes.re[2][2] + 1j * modes.im[2][2], rel=1e-4)
    assert (abs(mesh.psi0) * dA).sum() == pytest.approx(horizon.isolation.psi0.value, rel=1e-2)


def test_a_quick_result_has_no_fields(slice_file):
    horizon = quasilocal.analyze(slice_file, quick=True).horizons[0]
    assert (horizon.stability, horizon.mesh().ricci, horizon.mesh().shear) == (None, None, None)
