/** CarpetX's own files, in each of its containers. */
import { join } from "node:path";
import { quantityAt, valueAt } from "../../core/analysis/paths.ts";
import { distance, norm, type Vec3 } from "../../core/math/vector.ts";
import { boxOfSize, indicesOf } from "../../core/slice/box.ts";
import { boxReader } from "../../io/codes/box_reader.ts";
import {
  adios2Container,
  type Container,
  hdf5Container,
} from "../../io/codes/carpetx/container.ts";
import { boxesOf, gridFunctionsOf } from "../../io/codes/carpetx/snapshot.ts";
import { Hdf5Reader } from "../../io/containers/hdf5/reader.ts";
import {
  ALL_HOLD,
  type Check,
  IN_TOLERANCE,
  overTolerance,
  relativeError,
  violations,
} from "../check.ts";
import { areaOf, describedAs, errorsAgainst, type KnownHole } from "./known_holes.ts";
import { type ReferenceRuns, wholeSeries } from "./reference_runs.ts";

const TILTED: KnownHole = {
  mass: 0.8,
  spin: [0.13824, -0.18432, 0.3072],
  center: [0.31, -0.17, 0.23],
};
const HOLES: Record<string, KnownHole> = {
  bp5: TILTED,
  bp4: TILTED,
  h5: TILTED,
  reflection_z: { mass: 1.25, spin: [0, 0, 0.9375], center: [-0.37, 0.29, 0] },
};

/** One array on the finest level: a value at [k][j][i], the number of points, and the sum of magnitudes. */
type Checksum = [
  path: string,
  variable: string,
  index: Vec3,
  value: number,
  points: number,
  sum: number,
];

const GXY = "admbasex_gxy";
const CHECKSUMS: Checksum[] = [
  ...["bp5", "bp4", "h5"].map((
    kind,
  ): Checksum => [
    `${kind}/${kind}.it00000000.${kind}`,
    GXY,
    [15, 14, 19],
    0.17177349142730236,
    33759,
    6551.56872131,
  ]),
  ...["bp5", "bp4"].map((
    kind,
  ): Checksum => [
    `${kind}/${kind}.it00000002.${kind}`,
    GXY,
    [13, 16, 21],
    0.16304351249709725,
    31713,
    6204.04383149,
  ]),
  [
    "reflection_z/reflection_z.it00000000.bp5",
    GXY,
    [1, 14, 17],
    0.3169581135734916,
    15445,
    3156.36524325,
  ],
  [
    "edge_cases/edge_cases.it00000000.bp5",
    GXY,
    [11, 10, 21],
    0.30872595088875343,
    343,
    80.0071157014,
  ],
  ["big_box/big_box.it00000000.bp5", GXY, [1, 2, 3], 0.015625, 636417, 12927.07147],
  ...["2023-12", "2024-08"].map((
    date,
  ): Checksum => [
    `public/carpetx-${date}/output-openpmd.it00000000.bp5`,
    "testoutput_gf",
    [1, 2, 3],
    10203,
    35937,
    5807994192,
  ]),
  ["public/kuibit/batman.it00000000.bp4", "wavetoyx_u", [1, 34, 19], 0, 107185, 33592],
  ["public/kuibit/batman.it00000001.bp4", "wavetoyx_u", [1, 34, 19], 0, 107185, 33854.4375],
];

/** It reads every array of every level, so that each kind of chunk in the file is unpacked. */
function meets(container: Container, [, variable, index, value, points, sum]: Checksum): boolean {
  const functions = gridFunctionsOf(container);
  const finest = Math.max(...functions.map(({ level }) => level));
  const values = new Map<string, number>();
  for (const one of functions) {
    for (const { box, size } of boxesOf(container, one)) {
      const read = boxReader(container.box([one.array], box))(boxOfSize(size), 1);
      if (one.variable !== variable || one.level < finest) continue;
      indicesOf(box).forEach((place, n) => values.set(String(place.toReversed()), read[n]));
    }
  }
  const total = [...values.values()].reduce((all, x) => all + (Math.abs(x) || 0), 0);
  return values.get(String(index)) === value && values.size === points &&
    relativeError(total, sum) < 1e-9;
}

export function carpetxChecks(runs: ReferenceRuns): Check[] {
  const folder = join(runs.folder, "carpetx");
  const horizonOf = async (
    name: string,
  ): Promise<Awaited<ReturnType<typeof runs.horizons>>[number]> =>
    (await runs.horizons({ name: `carpetx/${name}`, from: "folder" }))[0];
  return [
    ...Object.entries(HOLES).map(([name, hole]): Check => ({
      name: `data: carpetx/${name}, the area and J, within 1e-4 and within their bars`,
      ...IN_TOLERANCE,
      why: "the hole is Kerr, so the values are exact",
      async measure() {
        const horizon = await horizonOf(name);
        const inErrors = (path: string, exact: number): [string, number, number] => {
          const { value, error } = quantityAt(horizon, path) as { value: number; error: number };
          return [`${path} in bars`, Math.abs(value - exact) / error, 1];
        };
        return overTolerance([
          ...errorsAgainst(horizon, hole, { area: 1e-4, spin: 1e-4 }),
          inErrors("area", areaOf(hole)),
          inErrors("spin.approximateKilling", norm(hole.spin)),
        ]);
      },
    })),
    {
      name:
        "data: carpetx, the containers agree, a series follows the hole, and info names the run",
      ...ALL_HOLD,
      why: "the three hold the same bits under the horizon, and the hole was moved by hand",
      async measure() {
        const all = [await horizonOf("bp5"), await horizonOf("bp4"), await horizonOf("h5")];
        const { steps: [, later] } = await wholeSeries([join(folder, "bp5")]);
        const statements: Record<string, boolean> = {
          "to 1e-12": ["area", "spin.approximateKilling"].every((path) =>
            all.every((horizon) =>
              relativeError(valueAt(horizon, path), valueAt(all[0], path)) < 1e-12
            )
          ),
          "the series": later.horizons[0].number === 1 &&
            distance(later.horizons[0].horizon.center, [0.61, -0.02, 0.03]) < 1e-4,
        };
        for (const name of Object.keys(HOLES)) {
          statements[name] = await describedAs(join(folder, name)) ===
            `CarpetX; ADM; ${name === "reflection_z" ? "z" : ""}`;
        }
        return violations(statements);
      },
    },
    {
      name: "data: carpetx, every container gives the checksums of an independent reader",
      ...ALL_HOLD,
      why: "the files hold each kind of chunk, several writers, and the names of three releases",
      measure() {
        const hdf5 = new Hdf5Reader();
        const statements = CHECKSUMS.map((checksum) => {
          const path = join(folder, checksum[0]);
          const container = path.endsWith(".h5")
            ? hdf5Container(hdf5, path)
            : adios2Container(path);
          return [checksum[0], container !== undefined && meets(container, checksum)];
        });
        hdf5.close();
        return violations(Object.fromEntries(statements));
      },
    },
  ];
}
