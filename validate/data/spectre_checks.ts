/** SpECTRE's format: known holes in files written after it, and two files that SpECTRE wrote. */
import { join } from "node:path";
import { quantityAt } from "../../core/analysis/paths.ts";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { JET, plainSum } from "../../core/elements/basis.ts";
import { gradientOf } from "../../core/elements/chain_rule.ts";
import { Mesh } from "../../core/elements/mesh.ts";
import { largestMagnitude, sumOver } from "../../core/math/arrays.ts";
import { cached } from "../../core/math/memo.ts";
import { add, distance, type Vec3, vectorAt } from "../../core/math/vector.ts";
import { Columns } from "../../io/codes/spectre/columns.ts";
import { readLayout } from "../../io/codes/spectre/layout.ts";
import { COORDINATES } from "../../io/codes/spectre/variables.ts";
import { readVolumeFile } from "../../io/codes/spectre/volume_file.ts";
import { Hdf5Reader } from "../../io/containers/hdf5/reader.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import {
  ALL_HOLD,
  type Check,
  IN_TOLERANCE,
  type Measured,
  overTolerance,
  relativeError,
  violations,
} from "../check.ts";
import { wholeSeries } from "./reference_runs.ts";

interface Case {
  /** Of each horizon, the outermost first and then the largest. */
  areas: number[];
  spin?: number;
  most: { area: number; spin?: number };
}

const CASES: Record<string, Case> = {
  kerr: { areas: [62.036796238], spin: 1.008, most: { area: 1e-6, spin: 1e-5 } },
  shell: { areas: [28.952917895], spin: 0.384, most: { area: 1e-6, spin: 1e-5 } },
  pair: { areas: [20.588741301, 9.731397352], most: { area: 1e-6 } },
  close: { areas: [49.541444368, 26.550697163, 19.74718195], most: { area: 2e-5 } },
  boosted: { areas: [37.987650216], spin: 0.405, most: { area: 2e-5, spin: 1e-4 } },
  gauss: { areas: [62.036796238], spin: 1.008, most: { area: 2e-4, spin: 1e-4 } },
};

const MOVING: Record<string, { times: number[]; center: Vec3; velocity: Vec3 }> = {
  boosted: { times: [0, 2.5], center: [-0.4, 0.1, 0.2], velocity: [0.3, -0.15, 0.1] },
  gauss: { times: [0, 10], center: [0.3, -0.2, 0.1], velocity: [0, 0, 0] },
};

/** A wave `Psi` in a box. The values were found with h5py and NumPy. */
const WAVES = [{
  file: "VolTestData0.h5",
  group: "/element_data.vol/ObservationId1090594013349131584",
  time: 0.039999999999999994,
  elements: 2,
  pointFive: [0.8683148536908236, 1.7366297073816477, 0, 0.5703099341531032],
  squares: 63.9511492717329,
  departure: 1.9e-3,
  holder: "[B0,(L1I0,L0I0,L0I0)]",
  jet: [-0.244754379735721, 0.354871013241, 0.290190157169, 0.72279257735],
}, {
  file: "Test_ExtendConnectivity_Data0.h5",
  group: "/VolumeData.vol/ObservationId7641944464201565954",
  time: 0,
  elements: 64,
  pointFive: [2.9645612915883865, 2.356194490192345, 3.3186240155911997, 0.7071067811865483],
  squares: 864,
  departure: 0,
  holder: "[B0,(L2I0,L2I1,L2I1)]",
  jet: [-0.272236906689626, 0.92798806224, 0.960523837759, 1.058330029644],
}];

interface Deviation {
  name: string;
  relative: number;
  tolerance: number;
  /** The error over its error estimate. */
  bars: number;
}

function deviationsOf(folder: string, name: string): Promise<Deviation[]> {
  const { areas, spin, most } = CASES[name];
  const compare = (horizon: HorizonResult, path: string, exact: number, tolerance: number) => {
    const quantity = quantityAt(horizon, path);
    const value = quantity?.value ?? NaN;
    const bar = quantity?.value ? quantity.error ?? 0 : 0;
    const relative = relativeError(value, exact);
    return { name: `${path} of ${name}`, relative, tolerance, bars: relative * exact / bar };
  };
  return withCatalog(
    [join(folder, name)],
    (simulation) =>
      simulation.iterations.flatMap((iteration) => {
        const { horizons } = analyzeIteration(simulation, iteration, { keep: "all" });
        if (horizons.length !== areas.length) {
          throw new Error(`There are ${horizons.length} horizons in ${name}`);
        }
        return horizons.flatMap((horizon, k) => [
          compare(horizon, "area", areas[k], most.area),
          ...spin ? [compare(horizon, "spin.approximateKilling", spin, most.spin ?? 0)] : [],
        ]);
      }),
  );
}

function waveErrors(folder: string, wave: typeof WAVES[number]): Measured {
  const path = join(folder, "public", wave.file);
  const hdf5 = new Hdf5Reader();
  try {
    const [{ group, value: time }] = readVolumeFile(hdf5, path)?.subfiles[0].observations ?? [];
    const layout = hdf5.with(path, (file) => readLayout(file, { path, group }));
    const values = new Columns(hdf5).read(layout, [...COORDINATES, "Psi"]);
    const mesh = new Mesh(
      layout.map((one, e) => ({ ...one, name: one.id, coordinates: values[e].slice(0, 3) })),
    );
    const location = mesh.locate([1, 2, 3]);
    if (!location) throw new Error("No element holds the point");
    const { element, frame } = location;
    const jets = new Float64Array(JET);
    element.chart.setBasis(frame.place, 1, 0);
    plainSum(values[element.index][3], 1, jets, 0);
    const departures = values.flatMap(([x, y, z, own]) =>
      [...own].map((f, p) => f - Math.sin(x[p] + y[p] + z[p] - Math.sqrt(3) * time))
    );
    const squares = values.reduce(
      (sum, all) => sum + sumOver(all[3].length, (p) => all[3][p] ** 2),
      0,
    );
    const isListed = group === wave.group && time === wave.time && layout.length === wave.elements;
    return overTolerance([
      ["the observation and its elements", Number(!isListed), 0.5],
      ["point 5", largestMagnitude(values[0].map((all, k) => all[5] - wave.pointFive[k])), 1e-15],
      ["the sum of squares", relativeError(squares, wave.squares), 1e-13],
      ["the departure", Math.abs(largestMagnitude(departures) - wave.departure), 5e-5],
      ["the element", Number(element.stored.name !== wave.holder), 0.5],
      ["the interpolant", Math.abs(jets[0] - wave.jet[0]), 1e-13],
      [
        "its gradient",
        distance(vectorAt(gradientOf(jets, 0, frame), 0), vectorAt(wave.jet.slice(1), 0)),
        1e-11,
      ],
    ]);
  } finally {
    hdf5.close();
  }
}

export function spectreChecks(folder: string): Check[] {
  const found = new Map<string, Promise<Deviation[]>>();
  const deviations = (name: string): Promise<Deviation[]> =>
    cached(found, name, () => deviationsOf(folder, name));
  return [
    ...Object.keys(CASES).map((name): Check => ({
      name: `data: spectre/${name}, with no guess, is exact and within its bars`,
      ...IN_TOLERANCE,
      why: "the holes are Kerr, or Brill and Lindquist's with areas from a shooting code",
      measure: async () =>
        overTolerance((await deviations(name)).flatMap((one): [string, number, number][] => [
          [one.name, one.relative, one.tolerance],
          [`${one.name}, in bars`, one.bars, 1],
        ])),
    })),
    {
      name: "data: spectre, the bars of the areas and spins are not merely huge",
      what: "the median of the reported over the true error",
      bound: { least: 1, most: 30 },
      why: "the bars come from the last modes that are there, and the error from the next",
      async measure() {
        const ratios: number[] = [];
        for (const name of Object.keys(CASES)) {
          ratios.push(...(await deviations(name)).map(({ bars }) => 1 / bars));
        }
        return ratios.sort((a, b) => a - b)[ratios.length >> 1];
      },
    },
    ...Object.entries(MOVING).map(([name, { times, center, velocity }]): Check => ({
      name: `data: spectre/${name}, a series follows the hole`,
      ...ALL_HOLD,
      why: "the hole moves uniformly, and the mesh or the segment changes between the times",
      async measure() {
        const { steps } = await wholeSeries([join(folder, name)]);
        const followed = steps.map(({ horizons: [first, ...others] }, k) =>
          first?.number === 1 && others.length === 0 &&
          distance(first.horizon.center, add(center, velocity, times[k])) < 1e-4 &&
          relativeError(first.horizon.area.value ?? NaN, CASES[name].areas[0]) <
            CASES[name].most.area
        );
        return violations({
          "a row for each time": String(steps.map(({ result }) => result?.time)) === String(times),
          "one horizon, with its place and area": followed.every(Boolean),
        });
      },
    })),
    ...WAVES.map((wave): Check => ({
      name: `data: spectre/public/${wave.file}, which SpECTRE wrote, is read and interpolated`,
      ...IN_TOLERANCE,
      why: "the values are those of an independent reader",
      measure: () => waveErrors(folder, wave),
    })),
  ];
}
