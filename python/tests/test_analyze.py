"""One slice: from files, arrays and functions."""

import os
import traceback

import numpy as np
import pytest
from conftest import AREA, AXIS, CENTER, MASS, SPIN, command_json, kerr, on_grid, write_slice

import quasilocal
from quasilocal import InputError, QuasilocalWarning

BOX = (-4, 4)


def flat_space(points):
    return np.tile(np.eye(3), (len(points), 1, 1)), np.zeros((len(points), 3, 3))


def puncture(points):
    g, K = flat_space(points)
    psi = 1 + MASS / 2 / np.linalg.norm(points - [0.11, -0.07, 0], axis=1)
    return g * psi[:, None, None] ** 4, K


def test_the_lapse_and_shift_give_the_rates_and_the_velocity():
    drift = np.array([0.03, -0.05, 0.02])

    def dragged(points):
        lapse = np.full(len(points), 0.7)
        x = points - [0.11, -0.07, 0]
        # This shift undoes the fall of the normal observers, with ψ = 2 on the horizon.
        return *puncture(points), lapse, 0.7 / 4 * x / (MASS / 2) - drift

    horizon = quasilocal.analyze_function(dragged, box=(-2, 2), spacing=0.05).horizons[0]
    assert horizon.velocity == pytest.approx(drift, abs=1e-5)
    assert horizon.vacuum_rates.area.value == pytest.approx(0, abs=1e-8)
    without = quasilocal.analyze_function(puncture, box=(-2, 2), spacing=0.05).horizons[0]
    assert "lapse" in without.vacuum_rates.area.reason


def test_files_and_arrays_give_the_json_of_the_command(grid, slice_file):
    expected = command_json("analyze", slice_file)
    assert quasilocal.analyze(slice_file).to_dict() == expected
    result = quasilocal.analyze_arrays(**grid)
    assert result.to_dict() == expected
    assert result.horizons[0].area.value == pytest.approx(AREA, rel=1e-4)
    assert result.horizons[0].spin_vector == pytest.approx(SPIN * MASS**2 * AXIS, abs=1e-4)


def test_keywords_are_the_flags(slice_file):
    flags = ["--order=6", "--quick", "--center=-0.1,0,0.2", "--radius=2.5", "--frame=coordinates"]
    expected = command_json("analyze", slice_file, *flags, "--moment-system=printed")
    keywords = {"order": np.int64(6), "quick": True, "radius": 2.5, "frame": "coordinates"}
    keywords.update(moment_system="printed", lmax=None, unstable=False)
    for center in (-0.1, 0, 0.2), [(-0.1, 0, 0.2)], np.array([[-0.1, 0, 0.2]]), "-0.1,0,0.2":
        assert quasilocal.analyze([slice_file], center=center, **keywords).to_dict() == expected


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"ordr": 6}, TypeError, '"ordr".*moment_system, order'),
        ({"json": True}, TypeError, '"json"'),
        ({"order": {6}}, TypeError, "a set for order"),
        ({"order": 5}, InputError, "Expected 4, 6 or 8"),
        ({"order": True}, InputError, "order: expected a value"),
        ({"quick": "no"}, InputError, "quick: expected True or False"),
        ({"center": (0, 0)}, InputError, "Expected x,y,z"),
        ({"shape": []}, InputError, "empty list for shape"),
        ({"time": float("nan")}, InputError, "Expected a number"),
        ({"time": 0, "iteration": 0}, InputError, "cannot be used with"),
        ({"radius": 1}, InputError, "without --center"),
        ({"iteration": 7}, InputError, "iteration 7"),
    ],
)
def test_a_bad_keyword_is_refused(slice_file, keywords, error, message):
    with pytest.raises(error, match=message):
        quasilocal.analyze(slice_file, **keywords)


def test_a_path_follows_the_working_directory_and_a_rewritten_file(tmp_path, monkeypatch):
    name = "-é $(x), y.h5"
    with pytest.raises(InputError, match=r"-é \$\(x\), y.h5"):
        quasilocal.analyze(name)
    monkeypatch.chdir(tmp_path)
    grid = on_grid(puncture, (-1.2, -1.2, -1.21), (0.06,) * 3, (42,) * 3)
    for scale in 1, 2:
        write_slice(name, {**grid, "g": scale**2 * grid["g"]})
        os.utime(name, (1, 1))
        mass = quasilocal.analyze(name, quick=True).horizons[0].mass
        assert float(mass) == pytest.approx(scale * MASS, rel=1e-4)


def test_the_layout_of_arrays_does_not_matter(grid):
    def horizons(change):
        changed = {**grid, "g": change(grid["g"]), "K": change(grid["K"])}
        return quasilocal.analyze_arrays(**changed, quick=True).horizons

    expected = horizons(np.asarray)
    assert len(expected) == 1
    assert horizons(np.asfortranarray) == expected
    assert horizons(lambda array: np.repeat(array[..., ::-1], 2, axis=-1)[..., ::-2]) == expected
    assert horizons(lambda array: array.astype(">f8")) == expected
    assert horizons(lambda array: [list(row) for row in array]) == expected


def test_float32_counts_as_single_precision(grid, tmp_path):
    single = {**grid, "g": grid["g"].astype("f4"), "K": grid["K"].astype("f4")}
    result = quasilocal.analyze_arrays(**single, iteration=3, time=1.5)
    path = write_slice(tmp_path / "single.h5", single, iteration=3, time=1.5)
    assert result.settings.precision == "single"
    assert result.to_dict() == command_json("analyze", path)


def test_arrays_take_a_symmetry():
    half = on_grid(puncture, (-1.2, -1.2, 0.03), 0.06, (42, 42, 21))
    result = quasilocal.analyze_arrays(**half, symmetry=["z"], quick=True)
    assert float(result.horizons[0].mass) == pytest.approx(MASS, rel=1e-4)


@pytest.mark.parametrize(("axes", "hint"), [((4, 3, 2), "reverse order"), ((3, 2, 4), "meshgrid")])
def test_a_mix_up_of_axes_is_named(grid, axes, hint):
    g, K = (grid[name].transpose(0, 1, *axes) for name in "gK")
    with pytest.warns(QuasilocalWarning) as caught:
        quasilocal.analyze_arrays(**{**grid, "g": g, "K": K}, quick=True, lmax=8)
    assert any(hint in str(warning.message) for warning in caught)


def with_value(tensor, index, value):
    changed = tensor.copy()
    changed[index] = value
    return changed


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("g", lambda g: g[0], r"g: its shape is \(3, 44, 41, 39\), expected \(3, 3, nx"),
        ("g", lambda g: np.moveaxis(g, (0, 1), (3, 4)), r"np.moveaxis\(g"),
        ("K", lambda K: K[..., 1:], "shapes differ"),
        ("K", lambda K: K[..., :1], "three dimensions"),
        ("K", lambda K: None, "K: its type is object"),
        ("K", lambda K: K * 1j, "complex128"),
        ("K", lambda K: with_value(K, (2, 0, 5, 6, 7), 1), r"not symmetric. K\[0, 2, 5, 6, 7\]"),
        ("K", lambda K: with_value(K, (1, 0), np.nan), "not symmetric"),
        ("g", lambda g: with_value(g, (1, 0), 0), "g: it is not symmetric"),
        ("g", lambda g: g * np.nan, "NaN"),
        ("K", lambda K: with_value(K, np.s_[0, 0, 20], np.nan), "NaN.*the arrays"),
        ("K", lambda K: np.ma.masked_where(K < np.inf, K), "NaN"),
        ("g", lambda g: -g, "not positive definite"),
        ("spacing", lambda _: 0, "must be positive"),
        ("spacing", lambda _: (0.1, 0.1), "or three"),
        ("origin", lambda _: (0, np.nan, 0), "origin=.*finite"),
    ],
)
def test_bad_arrays_are_refused(grid, name, change, message):
    with pytest.raises(InputError, match=message):
        quasilocal.analyze_arrays(**{**grid, name: change(grid[name])}, quick=True)


def test_round_off_is_no_asymmetry_and_an_excised_interior_does_no_harm(grid):
    g = with_value(grid["g"], np.s_[..., 19:24, 18:23, 17:22], np.nan)
    g[1, 0] *= 1 + 1e-14
    result = quasilocal.analyze_arrays(**{**grid, "g": g}, quick=True)
    assert result.horizons[0].area.value == pytest.approx(AREA, rel=1e-4)


def test_no_horizon_warns_at_the_line_of_the_caller():
    with pytest.warns(QuasilocalWarning, match="horizon") as caught:
        result = quasilocal.analyze_function(flat_space, box=BOX, spacing=0.25)
    assert result.horizons == []
    assert {warning.filename for warning in caught} == {__file__}


def test_a_function_gives_kerr_within_the_bars():
    box = (CENTER - 4, CENTER + 4)
    horizon = quasilocal.analyze_function(kerr, box=box, spacing=0.1 * MASS).horizons[0]
    spin = horizon.spin.approximate_killing
    assert abs(horizon.area.value - AREA) < min(horizon.area.error, 2e-6 * AREA)
    assert abs(spin.value - SPIN * MASS**2) < min(spin.error, 1e-6 * MASS**2)


def test_a_function_gives_the_numbers_of_its_grid():
    found = quasilocal.analyze_function(kerr, box=BOX, spacing=0.25, quick=True, time=2)
    grid = on_grid(kerr, (-3.875,) * 3, 0.25, (32,) * 3)
    expected = quasilocal.analyze_arrays(**grid, quick=True, time=2, order=6)
    assert found.settings == expected.settings
    assert found.time == 2
    for name in "area", "mass", "dimensionless_spin":
        values = [result.horizons[0][name].value for result in (found, expected)]
        assert values[0] == pytest.approx(values[1], rel=1e-12)


def test_a_function_may_give_float32_and_change_its_points():
    def single(points):
        g, K = kerr(points)
        points[:] = 0
        return np.asfortranarray(g, "f4"), K

    result = quasilocal.analyze_function(single, box=BOX, spacing=0.2, quick=True)
    assert result.settings.precision == "single"
    assert result.horizons[0].area.value == pytest.approx(AREA, rel=1e-4)


def test_what_a_function_raises_keeps_its_traceback():
    def failing(points):
        return kerr(points) if len(points) < 100 else {}["no such level"]

    with pytest.raises(KeyError, match="no such level") as caught:
        quasilocal.analyze_function(failing, box=BOX, spacing=0.2)
    assert traceback.extract_tb(caught.tb)[-1].name == "failing"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda g, K: None, "returned NoneType, expected the pair"),
        (lambda g, K: g, r"one array of shape \(\d+, 3, 3\)"),
        (lambda g, K: (g, K.T), r"K: its shape is \(3, 3, \d+\) for \d+ points"),
        (lambda g, K: (np.triu(g), K), "g: it is not symmetric at"),
        (lambda g, K: (g, K * np.nan), "NaN.*the function"),
    ],
)
def test_a_bad_answer_of_a_function_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        quasilocal.analyze_function(lambda x: change(*kerr(x)), box=BOX, spacing=0.3, quick=True)


@pytest.mark.parametrize("box", [4, (4, -4), ((0, 0), (1, 1)), (0, 0.3)])
def test_a_bad_box_is_refused(box):
    with pytest.raises(InputError, match="box"):
        quasilocal.analyze_function(kerr, box=box, spacing=0.1)
