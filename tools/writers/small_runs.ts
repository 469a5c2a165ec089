/** Runs of one black hole that are small enough to be written and analysed thousands of times. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { computedPatch } from "../../core/grid/patch.ts";
import { type Vec3, vec3 } from "../../core/math/vector.ts";
import { MEANING } from "../../io/codes/chombo_variables.ts";
import { brillLindquist } from "../../synthetic/brill_lindquist.ts";
import { elementsOf, harmonicShell } from "../../validate/element_meshes.ts";
import { toEvolved } from "../../validate/evolved_fields.ts";
import { writeCarpetFile } from "./carpet.ts";
import { type ChomboContent, writeChomboFile } from "./chombo.ts";
import { inScratch } from "../shell.ts";
import { admVariables, writeVolumeFile } from "./spectre.ts";

/** One saved step. A mass of NaN stands for a run that has blown up. */
export interface Step {
  step: number;
  mass: number;
}

const CELLS = 14;
const SPACING = 0.17;
const CENTER: Vec3 = [1.213, 1.179, 1.167];
const WHOLE = { lo: vec3(() => 0), hi: vec3(() => CELLS - 1) };

/** The options with which such runs are analysed fastest. */
export const QUICKLY = { quick: true, lmax: 4 } as const;

function valuesOf(mass: number): (points: Float64Array) => Float64Array {
  const { values } = brillLindquist([{ mass: mass || 1, position: CENTER }]).slice;
  return (points) => values(points).map((value) => Number.isNaN(mass) ? NaN : value);
}

export function plotName(step: number, prefix = "BHPlot_"): string {
  return `${prefix}${String(step).padStart(6, "0")}.3d.hdf5`;
}

/** A plot file of GRChombo, at the time step/4. */
export function writePlot(
  path: string,
  { step, mass }: Step,
  more: Partial<ChomboContent> = {},
): Promise<void> {
  return writeChomboFile(path, {
    values: (points) => toEvolved(valuesOf(mass)(points), MEANING, (f) => 1 / f),
    spacing: SPACING,
    cells: CELLS,
    levels: [[WHOLE]],
    iteration: step,
    ...more,
  });
}

function writeAdm(path: string, steps: readonly Step[]): Promise<void> {
  const lattice = {
    origin: vec3(() => SPACING / 2),
    spacing: vec3(() => SPACING),
    size: vec3(() => CELLS),
  };
  return writeCarpetFile(
    path,
    steps.map(({ step, mass }) => (
      {
        patch: computedPatch(valuesOf(mass), lattice),
        component: 0,
        iteration: step,
        time: step / 4,
      }
    )),
  );
}

function writeVolume(path: string, steps: readonly Step[]): Promise<void> {
  const map = harmonicShell(CENTER, () => 0.5, () => 0.95);
  const elements = elementsOf([{ map, extents: [8, 5, 9], nodes: ["lobatto"] }]);
  return writeVolumeFile(
    path,
    steps.map(({ step, mass }) => (
      { elements, time: step / 4, isPlain: true, ...admVariables(valuesOf(mass)) }
    )),
  );
}

/** Where a code puts a step of a restart, and how it writes all the steps of one file. */
export const SMALL_CODES = {
  GRChombo: {
    pathOf: (restart: number, step: number): string => join(`output-000${restart}`, plotName(step)),
    write: (path: string, [step]: readonly Step[]): Promise<void> => writePlot(path, step),
  },
  Carpet: {
    pathOf: (restart: number): string => join(`output-000${restart}`, "adm.h5"),
    write: writeAdm,
  },
  SpECTRE: {
    pathOf: (restart: number): string => join(`Segment_000${restart}`, "Volume0.h5"),
    write: writeVolume,
  },
} as const;

const written = new Map<string, Uint8Array>();

/** The bytes of each distinct file are made once. */
export async function saveSteps(
  code: keyof typeof SMALL_CODES,
  path: string,
  steps: readonly Step[],
): Promise<void> {
  const key = `${code} ${JSON.stringify(steps)}`;
  const bytes = written.get(key) ?? await inScratch(async (folder) => {
    await SMALL_CODES[code].write(join(folder, "file"), steps);
    return readFileSync(join(folder, "file"));
  });
  if (steps.length === 1) written.set(key, bytes);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
}
