"""The results of a run. `docs/outputs.md` describes the summary and the tables."""

from __future__ import annotations

import io
import operator
import pathlib
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._inputs import number
from ._process import Array, Body, call
from ._records import Record
from ._results import Result

if TYPE_CHECKING:
    import pandas  # type: ignore


def _data_frame(csv: str) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("Cannot make a table without pandas: `pip install pandas`") from error
    # The default parser of pandas changes the last digit.
    return pandas.read_csv(
        io.StringIO(csv), float_precision="round_trip", converters={"warnings": str}
    )


class Modes(NamedTuple):
    """``times, modes = run.modes(…)``, and ``modes[l, m]`` has a complex number for each time."""

    times: Array
    modes: dict[tuple[int, int], Array]


class Series:
    """A series folder, as it was when it was loaded. `print` gives the command's summary."""

    def __init__(self, path: str, view: Body) -> None:
        self._view = view
        self.path = pathlib.Path(path).absolute()
        #: Every iteration that was asked for, including the gaps.
        self.iterations: list[int] = view["iterations"]
        #: The content of `summary.json`.
        self.summary = Record(view["summary"])
        #: The content of `ringdown.json`.
        self.ringdown = Record(view["ringdown"])
        #: The iterations without a horizon, each with its `iteration`, `time`, `kind` and `reason`.
        self.gaps = [Record(gap) for gap in view["gaps"]]

    @cached_property
    def table(self) -> pandas.DataFrame:
        """`series.csv`, under its column names: one row for each time and horizon."""
        return _data_frame(self._view["table"])

    @cached_property
    def orbit(self) -> pandas.DataFrame:
        """`orbit.csv`: one row for each slice with both holes of a binary."""
        return _data_frame(self._view["orbit"])

    @cached_property
    def balance(self) -> pandas.DataFrame:
        """`balance.csv`: the rates between slices beside the vacuum rates."""
        return _data_frame(self._view["balance"])

    def result(self, iteration: int | None = None, *, time: float | None = None) -> Result:
        """The whole result of one slice, read from the folder. Each horizon has its `number`."""
        if (iteration is None) == (time is None) or isinstance(iteration, float):
            raise TypeError("Cannot choose a slice: give its iteration, a whole number, or time=")
        request = {
            "paths": [str(self.path)],
            "slices": self._view["slices"],
            "iteration": None if iteration is None else operator.index(iteration),
            "time": None if time is None else number("time", time),
        }
        return Result(call("slice", request)[0])

    def modes(self, kind: str, horizon: int | None = None, frame: str = "coordinates") -> Modes:
        """The complex I_lm, L_lm or σ_lm of a horizon: `kind` is "I", "L" or "shear".

        They are coefficients of the standard Y_lm, or of ₋₂Y_lm. The frame "remnant" has z along
        the remnant's spin. "corotating" has x from the second hole to the first, and z along the
        orbit's angular velocity. Slices that lack the modes or the frame are left out.
        """
        chosen = None if horizon is None else operator.index(horizon)
        modes = {"kind": kind, "horizon": chosen, "frame": frame}
        answer, _ = call("modes", {"paths": [str(self.path)], "modes": modes})
        return Modes(
            np.array(answer["times"], dtype=float),
            {
                (one["l"], one["m"]): np.array(one["re"], float) + 1j * np.array(one["im"], float)
                for one in answer["modes"]
            },
        )

    def __fspath__(self) -> str:
        return str(self.path)

    def to_dict(self) -> dict[str, Any]:
        """The summary, the ring-down and the gaps, in plain dicts and lists."""
        return {
            "summary": self.summary.to_dict(),
            "ringdown": self.ringdown.to_dict(),
            "gaps": [gap.to_dict() for gap in self.gaps],
        }

    def __repr__(self) -> str:
        return (
            f"<Series {str(self.path)!r}, slices={len(self.iterations)}, gaps={len(self.gaps)}, "
            f"holes={len(self.summary.holes)}, mergers={len(self.summary.mergers)}>"
        )

    def __str__(self) -> str:
        return str(self._view["text"])

    def _repr_html_(self) -> str:
        return str(self._view["html"])
