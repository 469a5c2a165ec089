/** GRTeclyn's own files, from two MPI ranks: Kerr holes, a binary, and each form of its output. */
import { join } from "node:path";
import { quantityAt, valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { range } from "../../core/math/arrays.ts";
import { norm, scale, unit, type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, contains } from "../../core/slice/box.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { VARIABLES } from "../../io/codes/chombo_variables.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError } from "../check.ts";
import { areaOf, errorsAgainst, type KnownHole } from "./known_holes.ts";
import type { ReferenceRuns } from "./reference_runs.ts";

type Errors = [string, number, number][];

const SPIN = "spin.approximateKilling";
const NONE: Vec3 = [0, 0, 0];
const REFLECTED: KnownHole = { mass: 0.8, spin: [0, 0, -0.256], center: [1.669, 1.691, 0] };
const AT_ORIGIN: KnownHole = { mass: 1.1, spin: NONE, center: NONE };

/** The case, its step, its hole, and the tolerance. */
const HOLES: [string, number, KnownHole, number][] = [
  [
    "kerr",
    0,
    { mass: 1.3, spin: scale(unit([1, -2, 3]), 1.014), center: [2.613, 2.581, 2.627] },
    5e-5,
  ],
  ["kerr-mirror", 0, REFLECTED, 5e-5],
  ["kerr-mirror", 2, REFLECTED, 5e-5],
  ["later-names", 1, { mass: 0.9, spin: NONE, center: [2.057, 1.92, 0] }, 5e-5],
  ["checkpoint", 2, AT_ORIGIN, 1e-4],
  ["leftovers", 0, AT_ORIGIN, 1e-4],
];

/** By NumPy: the folder, the level and the variable; Σ|value| without ghosts; a cell and its value. */
const CHECKSUMS: [string, number, string, number, Vec3, number][] = [
  ["kerr/plt00000", 2, "A23", 238.561002555, [21, 22, 23], 0.100093301482],
  ["kerr-mirror/KerrPlt_00002", 1, "h12", 27.6081344, [21, 18, 7], -0.00634484505281],
  ["binary/plt00001", 2, "A12", 112.468186056, [25, 22, 7], 0.0097916489467],
  ["checkpoint/chk00002", 1, "K", 3.39205431865, [5, 6, 7], -0.0117038426103],
  ["variants/v1-ieee32/plt00002", 1, "K", 3.39205418079, [5, 6, 7], -0.0117038423195],
];

function errorOf(horizon: HorizonResult, path: string): number {
  return (quantityAt(horizon, path) as { error: number }).error;
}

function withinError(horizon: HorizonResult, path: string, known: number): Errors[number] {
  return [`${path}, in its bar`, Math.abs(valueAt(horizon, path) - known), errorOf(horizon, path)];
}

function checksumErrors(folder: string, row: (typeof CHECKSUMS)[number]): Promise<Errors> {
  const [name, level, variable, sum, cell, value] = row;
  const field = VARIABLES.indexOf(variable);
  return withCatalog([join(folder, name)], (catalog): Errors => {
    let total = 0;
    let found = NaN;
    for (const patch of catalog.load(catalog.firstIteration).patches) {
      if (patch.level !== level) continue;
      const whole = boxOfSize(patch.size);
      const values = patch.read(whole, 1);
      for (const at of range(field, values.length - 1, VARIABLES.length)) {
        total += Math.abs(values[at]);
      }
      const index = vec3((i) => cell[i] - Math.floor(patch.origin[i] / patch.spacing[i]));
      const point = { lo: index, hi: index };
      if (contains(whole, point)) found = patch.read(point, 1)[field];
    }
    return [
      [`the sum of ${name}`, relativeError(total, sum), 1e-10],
      [`the cell of ${name}`, relativeError(found, value), 1e-10],
    ];
  });
}

export function grteclynChecks(runs: ReferenceRuns): Check[] {
  const horizons = (name: string, iteration: number, count = 1): Promise<HorizonResult[]> =>
    runs.horizons({ name: `grteclyn/${name}`, iteration, from: "folder" }, count);
  const check = (name: string, why: string, errors: () => Promise<Errors>): Check => ({
    name: `data: grteclyn${name}`,
    ...IN_TOLERANCE,
    why,
    measure: async () => overTolerance(await errors()),
  });
  return [
    ...HOLES.map(([name, step, hole, most]) =>
      check(
        `/${name}, step ${step}, with no flag`,
        "the hole is Kerr, so the values are exact",
        async () => {
          const [horizon] = await horizons(name, step);
          return [
            ...errorsAgainst(horizon, hole, { area: most, spin: most }),
            withinError(horizon, "area", areaOf(hole)),
            ...norm(hole.spin) > 0 ? [withinError(horizon, SPIN, norm(hole.spin))] : [],
          ];
        },
      )
    ),
    check(
      "/kerr-mirror, the bar on the area",
      "level 1 holds the whole horizon, so level 0 need not serve",
      async () => {
        const [horizon] = await horizons("kerr-mirror", 0);
        return [["the bar", errorOf(horizon, "area"), 5e-4]];
      },
    ),
    check(
      "/binary, the areas",
      "a run with a third of the spacing gave them",
      async () =>
        (await horizons("binary", 0, 2)).flatMap((horizon, k): Errors => {
          const area = [22.968066, 11.378958][k];
          const error = relativeError(valueAt(horizon, "area"), area);
          return [[`area ${k + 1}`, error, 5e-5], withinError(horizon, "area", area)];
        }),
    ),
    check(
      "/variants, against the checkpoint",
      "they hold one state, in each version, precision and byte order",
      async () => {
        const areaIn = async (name: string): Promise<number> =>
          valueAt((await horizons(name, 2))[0], "area");
        const errors: Errors = [];
        for (const name of ["v1-ieee32", "v2-native", "v3-native32", "v4-ieee32"]) {
          const error = relativeError(await areaIn(`variants/${name}`), await areaIn("checkpoint"));
          errors.push([name, error, name.endsWith("32") ? 5e-7 : 1e-13]);
        }
        return errors;
      },
    ),
    check(", the checksums", "NumPy gave them from the same bytes, to 12 digits", async () => {
      const errors: Errors = [];
      for (const row of CHECKSUMS) {
        errors.push(...await checksumErrors(join(runs.folder, "grteclyn"), row));
      }
      return errors;
    }),
  ];
}
