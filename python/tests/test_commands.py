"""The functions of the other commands, and surfaces as arguments."""

import json
import warnings

import numpy as np
import pytest
from conftest import AREA, AXIS, CENTER, MASS, SPIN, command, command_json
from conftest import kerr, on_grid, write_slice

import quasilocal
from quasilocal import InputError, QuasilocalWarning


@pytest.fixture(scope="module")
def run(run_folder, tmp_path_factory):
    return quasilocal.series(run_folder, out=tmp_path_factory.mktemp("out"), extract=True)


def test_info_report_merge_and_deletable_are_the_commands(run, run_folder, tmp_path):
    described = quasilocal.info(run_folder)
    assert described.to_dict() == command_json("info", run_folder)
    assert str(described) == command("info", run_folder).rstrip("\n")
    command("report", run.path, "--out", tmp_path / "theirs.html")
    ours = quasilocal.report(run, out=tmp_path / "ours.html")
    assert ours.read_text() == (tmp_path / "theirs.html").read_text()
    listed = [str(path) for path in quasilocal.deletable(run.path, finished=True)]
    assert listed == command("deletable", run.path, "--finished").splitlines()
    assert len(listed) == 3
    assert quasilocal.merge(run.path, export="sxs").summary == run.summary
    assert (run.path / "Horizons.h5").exists()


@pytest.mark.filterwarnings("ignore::quasilocal.QuasilocalWarning")
def test_converge_is_the_command(run, tmp_path):
    paths = [tmp_path / f"{k}.json" for k in range(2)]
    for path in paths:
        path.write_text(json.dumps(run.result(0).to_dict()))
    study = quasilocal.converge(paths, spacing=[0.1, 0.2], expected_order=4)
    flags = "--spacing=0.1,0.2", "--expected-order=4"
    assert study.to_dict() == command_json("converge", *paths, *flags)
    assert study.rows[0].values["mass"].value == pytest.approx(MASS, rel=1e-4)
    with pytest.raises(TypeError, match="json.dump"):
        quasilocal.converge([run.result(0)] * 2)


def test_the_fundamental_mode_of_schwarzschild():
    mode = quasilocal.quasinormal_mode(mass=quasilocal.Quantity(2.0, 0.1), spin=0)
    assert (mode.frequency, mode.damping) == pytest.approx((0.373672 / 2, 0.088962 / 2), rel=1e-5)
    with pytest.raises(InputError, match="overtone"):
        quasilocal.quasinormal_mode(mass=1, spin=0.5, n=9)


def test_a_slice_by_its_time_has_numbered_horizons(run):
    result = run.result(time=0.5)
    assert (result.iteration, result.horizons[0].number) == (8, 1)
    with pytest.raises(InputError, match="nearest"):
        run.result(time=0.7)


def test_kerr_has_only_m_0_about_its_spin_and_l_1_points_along_it(run):
    times, modes = run.modes("L", frame="remnant")
    assert times.tolist() == [0, 0.5, 1]
    assert abs(modes[1, 1]).max() < 1e-5 * modes[1, 0].real.min()
    _, fixed = run.modes("L", horizon=1)
    assert fixed[1, 1] / modes[1, 0] == pytest.approx(-(AXIS[0] - 1j * AXIS[1]) / 2**0.5, abs=1e-4)
    with pytest.raises(InputError, match="not two"):
        run.modes("I", frame="corotating")
    with pytest.raises(InputError, match="I, L, shear"):
        run.modes("psi4")


def test_a_horizon_a_result_or_a_sphere_is_a_shape(grid):
    result = quasilocal.analyze_arrays(**grid, quick=True)
    for shape in result, result.horizons[0]:
        [again] = quasilocal.analyze_arrays(**grid, shape=shape, refine=True, quick=True).horizons
        assert again.area == pytest.approx(AREA, rel=1e-4)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", QuasilocalWarning)
        spheres = [quasilocal.sphere(CENTER, radius) for radius in (2.6, 2.8)]
        horizons = quasilocal.analyze_arrays(**grid, shape=spheres).horizons
    # One warning tells of both, and no note on the physics comes with it.
    assert ["[not-marginal]" in str(warning.message) for warning in caught] == [True]
    for horizon in horizons:
        assert horizon.spin.coordinate == pytest.approx(SPIN * MASS**2, rel=1e-4)


def test_large_arrays_cross_in_parts_and_give_the_same(tmp_path):
    grid = on_grid(kerr, (-3.3, -3.5, -3.4), (0.07, 0.11, 0.1), (97, 66, 68))
    grid["g"] = np.asfortranarray(grid["g"])
    path = write_slice(tmp_path / "large.h5", grid)
    assert quasilocal.analyze_arrays(**grid).to_dict() == command_json("analyze", path)
