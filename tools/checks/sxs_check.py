"""Compares what sxs derives from the exports with the summary, and with any exact values."""

import json
import sys
from pathlib import Path

import numpy as np
import sxs
from numpy.testing import assert_allclose
from sxs.metadata.metadata_docs import metadata_fields

KEYS = {field["name"] for field in metadata_fields} | {"quasilocal"}

for path, exact in json.loads(sys.argv[1]):
    summary, written = (json.loads(Path(path, f"{name}.json").read_text())
                        for name in ("summary", "metadata"))
    assert set(written) <= KEYS, set(written) - KEYS
    metadata = sxs.load(f"{path}/metadata.json", download=False)
    horizons = sxs.load(f"{path}/Horizons.h5", download=False)

    ours = {"mass_ratio": summary["massRatio"], "chi_eff": summary["binary"]["chiEff"]}
    for name in ours:
        del metadata[f"reference_{name}"]
    metadata.add_standard_parameters(raise_on_errors=True)
    for name, quantity in ours.items():
        derived = metadata[f"reference_{name}"]
        assert_allclose([derived, written[f"reference_{name}"]], quantity["value"], 0, 1e-13)
        if exact:
            assert_allclose(derived, exact[name], 0, min(1e-5, quantity["error"]))
        print(f"ok   {Path(path).name}: {name} is {derived}, and ours {quantity['value']}")

    row = np.argmin(abs(horizons.A.time - metadata.reference_time))
    for n, hole in (1, horizons.A), (2, horizons.B):
        for key, table in (("mass", hole.christodoulou_mass),
                           ("dimensionless_spin", hole.chi_inertial),
                           ("position", hole.coord_center_inertial)):
            assert_allclose(table.ndarray[row], metadata[f"reference_{key}{n}"], 0, 1e-12)
    error = written["quasilocal"]["errors"]["remnant_mass"]
    assert_allclose(horizons.C.christodoulou_mass.ndarray[-1], metadata.remnant_mass, 0, error)
    # sxs takes the orbit's axis from its own splines through the centers.
    omega = np.array(metadata.reference_orbital_frequency)
    assert_allclose(np.asarray(horizons.ellhat)[row], omega / np.linalg.norm(omega), 0, 1e-3)
