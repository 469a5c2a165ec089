/** The 0D files of QuasiLocalMeasures. Horizon n is surface n − 1, and a column that is not computed is nan. */
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { range } from "../../core/math/arrays.ts";
import { writeLines } from "../atomic_write.ts";
import { numberOrNan } from "./ahfinder_export.ts";
import type { SeriesFolder } from "../store/folder.ts";

type Column = [name: string, value?: (horizon: HorizonResult, time: number) => number | undefined];

function at(path: string, factor = 1): (horizon: HorizonResult) => number {
  return (horizon) => factor * valueAt(horizon, path);
}

const SCALARS: Column[] = [
  ["time", (_, time) => time],
  ["equatorial_circumference", at("kerrMass.kerrCircumference", 4 * Math.PI)],
  ["polar_circumference_0"],
  ["polar_circumference_pi_2"],
  ["area", at("area")],
  ["irreducible_mass", at("irreducibleMass")],
  ["radius", at("irreducibleMass", 2)],
  ["spin_guess", at("spin.kerrCircumference")],
  ["mass_guess", at("kerrMass.kerrCircumference")],
  ["killing_eigenvalue_re", at("diagnostics.loopEigenvalue")],
  ["killing_eigenvalue_im"],
  ["spin", at("spin.approximateKilling")],
  ["npspin"],
  ["wsspin"],
  ["cvspin"],
  ...[..."xyz"].map((
    axis,
    i,
  ): Column => [`coordspin${axis}`, (horizon) => horizon.coordinateSpinVector?.[i]]),
  ["mass", at("mass")],
  ...["adm", "w"].flatMap((kind) =>
    [
      "energy",
      ...["momentum", "angular_momentum"].flatMap((name) =>
        [..."xyz"].map((axis) => `${name}_${axis}`)
      ),
    ]
      .map((name): Column => [`${kind}_${name}`])
  ),
];

/** QuasiLocalMeasures has J₁ = J, which multipoles about another axis than the spin's would break. */
const MULTIPOLES = [..."MJ"].flatMap((kind) =>
  range(0, 8).map((l): Column => [
    `mp_${kind.toLowerCase()}${l}`,
    (horizon) =>
      l > 0 && horizon.warnings.some(({ code }) => code === "spin-off-axis")
        ? undefined
        : valueAt(horizon, `multipoles.axisymmetric.${kind}.${l}`),
  ])
);

export const QLM_SCALARS_FILE = "quasilocalmeasures-qlm_scalars..asc";

export function exportQlm(folder: SeriesFolder, count: number): void {
  const surfaces = range(0, count - 1);
  function* lines(columns: readonly Column[]): Generator<string> {
    const names = columns.flatMap(([name]) => surfaces.map((surface) => `qlm_${name}[${surface}]`));
    yield "# 0D ASCII output created by quasilocal, in the layout of CarpetIOASCII\n#";
    yield "# column format: 1:it\t2:tl\t3:rl 4:c 5:ml\t6:ix 7:iy 8:iz\t9:time\t10:x 11:y 12:z\t13:data";
    yield `# data columns: ${names.map((name, c) => `${13 + c}:${name}`).join(" ")}`;
    for (const { iteration, result, horizons } of folder.stepsOfHoles()) {
      if (!result) continue;
      const values = columns.flatMap(([, value]) =>
        surfaces.map((surface) => {
          const found = horizons.find(({ number }) => number === surface + 1);
          return numberOrNan(found && value?.(found.horizon, result.time));
        })
      );
      yield `${iteration}\t0\t0 0 0\t0 0 0\t${result.time}\t0 0 0\t${values.join(" ")}`;
    }
  }
  writeLines(join(folder.path, QLM_SCALARS_FILE), lines(SCALARS));
  writeLines(join(folder.path, "quasilocalmeasures-qlm_multipole_moments..asc"), lines(MULTIPOLES));
}
