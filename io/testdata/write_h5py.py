"""Writes h5py/*.h5: one small slice, with each variable stored in another way."""
from pathlib import Path

import h5py
import numpy as np

STORAGE = {
    "gxx": dict(chunks=(6, 5, 4), fletcher32=True),
    "gxy": dict(chunks=(3, 3, 3), compression="lzf"),
    "gxz": dict(chunks=(6, 5, 4), compression="lzf", shuffle=True, fletcher32=True),
    "gyy": dict(dtype=">f8"),
    "gyz": dict(dtype=">f4", chunks=(4, 4, 4), compression="gzip", shuffle=True),
}
NAMES = ["gxx", "gxy", "gxz", "gyy", "gyz", "gzz", "Kxx", "Kxy", "Kxz", "Kyy", "Kyz", "Kzz"]

folder = Path(__file__).parent / "h5py"
folder.mkdir(exist_ok=True)
for version in ["earliest", "latest"]:
    with h5py.File(folder / f"{version}.h5", "w", libver=version) as file:
        # Fortran pads its strings with spaces.
        file.attrs.update(format=np.bytes_("quasilocal-slice    "), axes=np.bytes_("zyx  "))
        file.attrs.update(version=1, origin=[1.0, 2.0, 3.0], spacing=0.5)
        for field, name in enumerate(NAMES[:-1]):
            values = field + np.arange(120.0).reshape(6, 5, 4) // 7
            storage = dict(STORAGE.get(name, {}))
            # The newer layout goes to h5wasm, which has no LZF.
            if version == "latest" and "compression" in storage:
                storage["compression"] = "gzip"
            file.create_dataset(name, data=values, track_times=False, **storage)
        # Only the first of its two chunks is written.
        last = file.create_dataset("Kzz", (6, 5, 4), "f8", chunks=(3, 5, 4), fillvalue=0.25)
        last[:3] = 11
