"""A run's folder."""

import json
import shutil
import sys

import pandas
import pytest
from conftest import MASS, PACKAGE_ROOT, command

import quasilocal
from quasilocal import InputError, QuasilocalWarning, _progress

#: Three slices of a hole that does not change are no realistic run.
pytestmark = pytest.mark.filterwarnings("ignore::quasilocal.QuasilocalWarning")


def test_a_series_is_that_of_the_command(run_folder, tmp_path):
    theirs, ours = tmp_path / "command", tmp_path / "python"
    command("series", run_folder, "--out", theirs, "--from=8", "--jobs=1", "--reference-time=0.7")
    steps = []
    run = quasilocal.series(
        run_folder,
        out=ours,
        from_=8,
        jobs=1,
        reference_time=0.7,
        export=["vtk", "qlm"],
        progress=lambda done, total: steps.append((done, total)),
    )
    assert steps == [(0, 2), (1, 2), (2, 2)]
    assert (ours / "vtk").is_dir()
    table = pandas.read_csv(theirs / "series.csv", float_precision="round_trip")
    for series in run, quasilocal.load_series(theirs, reference_time=0.7):
        assert series.summary.to_dict() == json.loads((theirs / "summary.json").read_text())
        assert series.ringdown.to_dict() == json.loads((theirs / "ringdown.json").read_text())
        assert series.table.drop(columns="warnings").equals(table.drop(columns="warnings"))
        assert list(series.orbit)[:4] == ["time", "separation", "phase", "frequency"]
        assert series.balance["time"].tolist() == [0.5, 1]
    assert run.table["time"].tolist() == [0.5, 1]
    assert float(run.summary.holes[0].mass) == pytest.approx(MASS, rel=1e-4)
    assert run.result(16).horizons[0].mass.value == run.table["mass"].iloc[-1]
    assert "slices=2" in repr(run)
    assert "</table>" in run._repr_html_()
    with pytest.raises(InputError, match="iteration 3.*8.*16"):
        run.result(3)


def test_an_interrupted_series_resumes_on_threads(run_folder, tmp_path, capsys):
    def interrupt(done, _):
        if done == 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quasilocal.series(run_folder, out=tmp_path, progress=interrupt)
    assert quasilocal.load_series(tmp_path).gaps[-1].kind == "pending"
    run = quasilocal.series(run_folder, out=tmp_path, jobs=2, progress=True)
    assert (run.table["iteration"].tolist(), run.gaps) == ([0, 8, 16], [])
    assert " slices, 0:00:00 left\n" in capsys.readouterr().err


def test_strict_raises_for_a_broken_slice(run_folder, tmp_path):
    shutil.copy(run_folder / "slice0.h5", tmp_path)
    (tmp_path / "slice1.h5").write_bytes((run_folder / "slice1.h5").read_bytes()[:5000])
    paths = sorted(tmp_path.iterdir())
    with pytest.warns(QuasilocalWarning, match="slice1.h5"):
        quasilocal.series(paths, out=tmp_path / "out", quick=True)
    with pytest.raises(InputError, match="slice1.h5"):
        quasilocal.series(paths, out=tmp_path / "out", quick=True, strict=True)


def test_a_folder_of_the_first_release_opens_and_is_left_as_it_is(tmp_path):
    folder = shutil.copytree(PACKAGE_ROOT.parent / "io/testdata/format-1/series", tmp_path / "old")
    before = sorted(folder.rglob("*"))
    stored = json.loads(next(folder.glob("slices/*.json")).read_text())["horizons"][0]
    run = quasilocal.load_series(folder)
    assert run.summary.holes[0].mass.to_dict() == stored["mass"]
    assert run.table["area.error"].tolist() == [stored["area"]["error"]]
    horizon = run.result(0).horizons[0]
    assert horizon.to_dict() == stored
    assert (horizon.momentum, horizon.mesh().ricci.shape) == (None, (33, 65))
    assert sorted(folder.rglob("*")) == before


def test_only_the_table_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    run = quasilocal.load_series(PACKAGE_ROOT.parent / "io/testdata/format-1/series")
    with pytest.raises(ImportError, match="pip install pandas"):
        _ = run.table


def test_another_folder_is_refused(run_folder):
    with pytest.raises(InputError, match="no series folder"):
        quasilocal.load_series(run_folder)
    with pytest.raises(InputError, match="contains other files"):
        quasilocal.series(run_folder, out=run_folder)


@pytest.mark.parametrize(("is_terminal", "lines"), [(True, 1), (False, 10)])
def test_only_a_long_series_shows_its_progress(monkeypatch, capsys, is_terminal, lines):
    now = [0.0]
    monkeypatch.setattr(_progress.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    show = _progress.ProgressLine(at_once=False)
    for done in range(101):
        now[0] = 0.2 * done
        show(done, 100)
    printed = capsys.readouterr().err
    assert " 9/100" not in printed
    assert "[##########          ] 50/100 slices, 0:00:10 left" in printed
    assert printed.count("\n") == lines
