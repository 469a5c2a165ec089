"""Finds black-hole horizons in 3+1 data, and measures their spin, mass and multipoles.

    result = quasilocal.analyze("run/", iteration=640)
    print(result.horizons[0].mass)

The numbers come from the same program as the command's, in a process that stays alive between
calls. Everything exported here is kept in later releases; `docs/python.md` shows its use.
"""

from ._calls import (
    analyze,
    analyze_arrays,
    analyze_function,
    converge,
    deletable,
    info,
    load_series,
    merge,
    quasinormal_mode,
    report,
    series,
    sphere,
)
from ._errors import InputError, ProcessError, QuasilocalWarning
from ._quantity import Quantity
from ._records import Record, Tables
from ._results import Horizon, Mesh, Result
from ._series import Modes, Series

__all__ = [
    "Horizon",
    "InputError",
    "Mesh",
    "Modes",
    "ProcessError",
    "Quantity",
    "QuasilocalWarning",
    "Record",
    "Result",
    "Series",
    "Tables",
    "analyze",
    "analyze_arrays",
    "analyze_function",
    "converge",
    "deletable",
    "info",
    "load_series",
    "merge",
    "quasinormal_mode",
    "report",
    "series",
    "sphere",
]
