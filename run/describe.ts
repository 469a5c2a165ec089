/** What a simulation's files hold, and whether they can be analysed. */
import { InputError } from "../core/errors.ts";
import { cached } from "../core/math/memo.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { boundingBox } from "../core/slice/box.ts";
import { meanRadius } from "../core/surface/shape.ts";
import type { DataFile, Entry, Geometry } from "../io/data_file.ts";
import { recordsFor } from "../io/run_records.ts";
import { readRoughShape } from "../io/shapes/shape_file.ts";
import type { ReadOptions, Simulation } from "../io/simulation.ts";
import { recordedSymmetries } from "../io/symmetry_records.ts";

export interface Description {
  files: { path: string; format: string; dimensions: number; variables: string[] }[];
  unreadable: { path: string; reason: string }[];
  iterations: { iteration: number; time: number }[];
  /** Of the first variable at the first iteration, ghost points included. */
  levels: { level: number; pieces: number; spacing: Vec3; lo: Vec3; hi: Vec3 }[];
  symmetry: { names: string[]; source: string }[];
  shapes: {
    path: string;
    iteration: number;
    center?: Vec3;
    meanRadius?: number;
    reason?: string;
  }[];
  /** The variables from which `analyze` would take γ_ij and K_ij, or why it cannot run. */
  analysis: { possible: true; variables: string; precision: string } | {
    possible: false;
    reason: string;
  };
  warnings: string[];
}

/** Shape files that are opened, and not only listed. */
const SHAPES_READ = 8;

function orReason<T>(compute: () => T): T | { reason: string } {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError) return { reason: error.message };
    throw error;
  }
}

export function describe(simulation: Simulation, options: ReadOptions = {}): Description {
  const { catalog, listing } = simulation, warnings = [...listing.warnings];
  const filled = catalog.files.filter(({ entries }) => entries.length > 0);
  const most = Math.max(...filled.map(({ dimensions }) => dimensions)),
    best = filled.filter(({ dimensions }) => dimensions === most);
  const finest = new Map<number, { file: DataFile; entry: Entry }>();
  for (const file of best) {
    for (const entry of file.entries) {
      if (entry.level > (finest.get(entry.iteration)?.entry.level ?? -1)) {
        finest.set(entry.iteration, { file, entry });
      }
    }
  }
  const iterations = [...finest].sort(([a], [b]) => a - b).map(([iteration, { file, entry }]) => ({
    iteration,
    time: file.geometry(entry).time,
  }));
  const first = finest.get(iterations[0]?.iteration),
    records = first ? recordsFor(first.file, listing, warnings) : [];
  const loaded = orReason(() => simulation.load(simulation.firstIteration, options));
  return {
    files: catalog.files.map(({ path, format, dimensions, entries }) => ({
      path,
      format,
      dimensions,
      variables: [...new Set(entries.map(({ variable }) => variable))],
    })),
    unreadable: [
      ...catalog.broken.map(({ path, message }) => ({
        path,
        reason: message.replace(`Cannot read ${path}: `, ""),
      })),
      ...catalog.unsupported.map(({ path, format }) => ({
        path,
        reason: `unsupported format: ${format}`,
      })),
    ],
    iterations,
    levels: first ? levelsOf(best, first.entry) : [],
    symmetry: records.map((record) => ({
      names: recordedSymmetries(record),
      source: record.source,
    })).filter(({ names }) => names.length > 0),
    shapes: listing.shapeFiles.toSorted((a, b) => a.iteration - b.iteration).map((file, index) => ({
      ...file,
      ...index >= SHAPES_READ ? {} : orReason(() => {
        const shape = readRoughShape(file.path);
        return { center: shape.center, meanRadius: meanRadius(shape) };
      }),
    })),
    analysis: "reason" in loaded ? { possible: false, reason: loaded.reason } : {
      possible: true,
      variables: loaded.variables,
      precision: loaded.slice.options.precision ?? "double",
    },
    warnings: [...new Set([...warnings, ..."reason" in loaded ? [] : loaded.warnings])],
  };
}

function levelsOf(
  files: readonly DataFile[],
  { variable, iteration }: Entry,
): Description["levels"] {
  const levels = new Map<number, Map<string, Geometry>>();
  for (const file of files) {
    for (
      const entry of file.entries.filter((e) =>
        e.variable === variable && e.iteration === iteration
      )
    ) {
      cached(levels, entry.level, () => new Map()).set(
        `${entry.map} ${entry.component}`,
        file.geometry(entry),
      );
    }
  }
  return [...levels].sort(([a], [b]) => a - b).map(([level, pieces]) => {
    const all = [...pieces.values()];
    const boxes = all.map(({ origin, spacing, size }) => ({
      lo: origin,
      hi: vec3((i) => origin[i] + (size[i] - 1) * spacing[i]),
    }));
    return { level, pieces: all.length, spacing: all[0].spacing, ...boundingBox(boxes) };
  });
}
