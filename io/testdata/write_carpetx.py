"""Writes the samples in carpetx/ with ADIOS2 itself. It needs NumPy and ADIOS2 2.10 with Blosc2."""
import os

import adios2
import numpy as np

MASS = 1.3
CORNER = np.array([0.0, -2.4, 0.3])  # as (x, y, z); the hole lies on the three mirrors through it
SPACING = np.array([0.2, 0.19, 0.21])
# The boxes of each level, as the first cell and one past the last.
LEVELS = [[((0, 0, 0), (6, 6, 6))], [((0, 0, 0), (4, 9, 9)), ((4, 0, 0), (9, 9, 9))]]
PAIRS = "xx xy xz yy yz zz".split()
PARAMETERS = "".join(
    f"CarpetX::reflection_{axis} = yes\nCarpetX::{axis}max = {end}\n"
    for axis, end in zip("xyz", CORNER + 6 * SPACING)
)


def values(name, lo, hi, spacing):
    """A puncture at rest, rounded to single precision so that it packs well."""
    axes = [np.arange(lo[i], hi[i] + 1) * spacing[i] for i in (2, 1, 0)]
    z, y, x = np.meshgrid(*axes, indexing="ij")
    with np.errstate(divide="ignore"):
        psi4 = (1 + MASS / 2 / np.sqrt(x * x + y * y + z * z)) ** 4
    return psi4.astype("f4").astype("f8") if name[0] == "g" and name[1] == name[2] else 0 * x


def write(path, engine):
    context = adios2.Adios()
    io = context.declare_io("sample")
    io.set_engine(engine)
    io.set_parameters({"StatsLevel": "0", "Profile": "Off"})
    io.define_attribute("/data/8/time", np.array([1.5]))
    io.define_attribute("/data/8/AllParameters", PARAMETERS)
    blosc = context.define_operator("blosc", "blosc")
    writer = io.open(path, adios2.bindings.Mode.Write)
    writer.begin_step()
    for level, boxes in enumerate(LEVELS):
        spacing, suffix = SPACING / 2**level, f"_patch00_lev{level:02}"
        cells = [index for lo, hi in boxes for index in lo[::-1] + hi[::-1]]
        io.define_attribute(f"/data/8/chunkInfo{suffix}", np.array(cells))
        for group, letter in ("metric", "g"), ("curv", "k"):
            mesh = f"/data/8/meshes/admbasex_{group}{suffix}"
            io.define_attribute(f"{mesh}/gridGlobalOffset", CORNER[::-1].copy())
            io.define_attribute(f"{mesh}/gridSpacing", spacing[::-1].copy())
            for name in (letter + pair for pair in PAIRS):
                array, shape = f"{mesh}/admbasex_{name}", [6 * 2**level + 1] * 3
                io.define_attribute(f"{array}/position", np.zeros(3))
                variable = io.define_variable(array, np.zeros(1), shape, [0, 0, 0], shape)
                if level > 0 or letter == "k":
                    variable.add_operation(blosc, {"clevel": "9", "doshuffle": "BLOSC_SHUFFLE"})
                for lo, hi in boxes:
                    block = values(name, lo, hi, spacing)
                    variable.set_selection([list(lo[::-1]), list(block.shape)])
                    writer.put(variable, block, adios2.bindings.Mode.Sync)
    writer.end_step()
    writer.close()


for engine in "BP4", "BP5":
    folder = os.path.join(os.path.dirname(__file__), "carpetx", engine.lower())
    write(os.path.join(folder, f"puncture.it00000008.{engine.lower()}"), engine)
