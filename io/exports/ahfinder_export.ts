/** `BH_diagnostics.ah<n>.gp`, in the columns of AHFinderDirect. A column that is not computed is nan. */
import { join } from "node:path";
import { shapeOf } from "../../core/analysis/analyze.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { COMPONENT_NAMES } from "../../core/math/symmetric.ts";
import { outlineOf } from "../../core/surface/outline.ts";
import { writeLines } from "../atomic_write.ts";
import type { SeriesFolder } from "../store/folder.ts";

const AXES = ["x", "y", "z"];
const EXPANSIONS = [
  "expansion Theta_(l)",
  "inner expansion Theta_(n)",
  "product of the expansions",
  "mean curvature",
];

const COLUMNS = [
  "cctk_iteration",
  "cctk_time",
  ...AXES.map((axis) => `centroid_${axis}`),
  "min radius",
  "max radius",
  "mean radius",
  ...COMPONENT_NAMES.map((pair) => `quadrupole_${pair}`),
  ...AXES.flatMap((axis) => [`min ${axis}`, `max ${axis}`]),
  ...["xy", "xz", "yz"].map((plane) => `${plane}-plane circumference`),
  ...["xz", "yz"].map((plane) => `ratio of ${plane}/xy-plane circumferences`),
  "area",
  "m_irreducible",
  "areal radius",
  ...EXPANSIONS,
  ...["areal radius", ...EXPANSIONS].map((name) => `gradient of the ${name}`),
  ...["minimum ", "maximum ", "integral"].map((name) => `${name} of the mean curvature`),
];

export function numberOrNan(value: number | null | undefined): string {
  return typeof value === "number" && Number.isFinite(value) ? String(value) : "nan";
}

function valuesOf(horizon: HorizonResult): (number | null)[] {
  const { radii, quadrupole, box } = outlineOf(shapeOf(horizon.surface), horizon.center);
  const mass = horizon.irreducibleMass.value;
  return [
    ...horizon.center,
    ...radii,
    ...quadrupole,
    ...AXES.flatMap((_, i) => [box.lo[i], box.hi[i]]),
    ...new Array(5).fill(null),
    horizon.area.value,
    mass,
    mass && 2 * mass,
  ];
}

export function ahFinderFile(horizon: number): string {
  return `BH_diagnostics.ah${horizon}.gp`;
}

export function exportAhFinder(folder: SeriesFolder, count: number): void {
  function* lines(wanted: number): Generator<string> {
    yield `# apparent horizon ${wanted}/${count}\n#`;
    yield* COLUMNS.map((name, c) => `# column ${String(c + 1).padStart(2)} = ${name}`);
    for (const { iteration, result, horizons } of folder.stepsOfHoles()) {
      const found = horizons.find(({ number }) => number === wanted);
      const values = found && [iteration, result?.time, ...valuesOf(found.horizon)];
      if (values) yield COLUMNS.map((_, c) => numberOrNan(values[c])).join("\t");
    }
  }
  for (let n = 1; n <= count; n++) {
    writeLines(join(folder.path, ahFinderFile(n)), lines(n));
  }
}
