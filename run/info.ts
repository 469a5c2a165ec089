/** What a simulation's files hold, and whether they can be analysed. */
import { InputError, orNone } from "../core/errors.ts";
import { groupBy } from "../core/math/arrays.ts";
import { type Vec3, vec3 } from "../core/math/vector.ts";
import { boundingBox } from "../core/slice/box.ts";
import { type MirrorPlanes, mirrorPlanes } from "../core/grid/symmetry.ts";
import type { FieldName } from "../core/slice/fields.ts";
import type { Cell } from "../core/slice/periodic_cell.ts";
import { meanRadius } from "../core/surface/shape.ts";
import { type Catalog, type ReadOptions, withCatalog } from "../io/catalog/catalog.ts";
import type { FileSummary, Survey, Version } from "../io/codes/code.ts";
import { CODES } from "../io/codes/table.ts";
import { gaugeOf } from "../io/grids/stored_grids.ts";
import { readRoughShape, shapeFilesAmong } from "../io/shapes/shape_file.ts";
import { type AnalysisFlags, optionsFrom } from "./options.ts";
import { analyzeLoaded } from "./slice/iteration.ts";

export interface Description {
  /** The code that wrote the data. */
  code: string | null;
  files: FileSummary[];
  unreadable: { path: string; reason: string }[];
  iterations: { iteration: number; time: number }[];
  /** Of the first variable at the first iteration, ghost points included. */
  levels: { level: number; pieces: number; spacing: Vec3; lo: Vec3; hi: Vec3 }[];
  symmetry: { names: string[]; planes?: MirrorPlanes; source: string }[];
  periodicCell: Cell;
  shapes: {
    path: string;
    iteration: number;
    center?: Vec3;
    meanRadius?: number;
    reason?: string;
  }[];
  /** The variables from which `analyze` would take γ_ij and K_ij, or why it cannot run. */
  analysis: {
    possible: true;
    variables: string;
    precision: string;
    /** Which of the lapse and the shift were saved, and how to save any that was not. */
    fields: FieldName[];
    whatToSave?: readonly string[];
  } | {
    possible: false;
    reason: string;
    whatToSave: readonly string[];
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

function surveyOf(versions: readonly Version[]): Survey {
  const steps = [...groupBy(versions, ({ iteration }) => iteration).values()].map(([first]) =>
    first
  )
    .sort((a, b) => a.iteration - b.iteration);
  const warnings: string[] = [];
  const [layout] = orNone(() =>
    steps.slice(0, 1).map((first) => first.layout?.(warnings) ?? { boxes: first.read({}).patches })
  );
  const iterations = steps.flatMap(({ iteration, time }) =>
    orNone(() => [{ iteration, time: time() }])
  );
  return { iterations, ...layout ?? { boxes: [] }, warnings };
}

export function describe(catalog: Catalog, options: ReadOptions = {}): Description {
  const { listing, outputs, foreign } = catalog.contents;
  const surveys = outputs.filter(({ output }) => output.paths.length > 0)
    .map(({ code, output }) => ({ code, ...output.survey?.() ?? surveyOf(output.versions()) }));
  const loaded = orReason(() => {
    const first = catalog.load(catalog.firstIteration, options);
    // Only a search shows whether the part that is read holds the horizon.
    if (first.beyond) analyzeLoaded(catalog, first, { quick: true });
    return first;
  });
  const used = "reason" in loaded ? undefined : catalog.saved(loaded.iteration).code;
  const main = surveys.find(({ code }) => code === used) ?? surveys.at(0);
  const warnings = [
    ...listing.warnings,
    ...main?.warnings ?? [],
    ...outputs.flatMap(({ output }) => output.warnings ?? []),
  ];
  const shapes = shapeFilesAmong(listing.files);
  return {
    code: main?.code.name ?? null,
    files: outputs.flatMap(({ output }) => output.files()),
    unreadable: [
      ...catalog.unreadable.map(({ path, message }) => ({
        path,
        reason: message.replace(`Cannot read ${path}: `, ""),
      })),
      ...foreign.map(({ path, format }) => ({ path, reason: `unsupported format: ${format}` })),
    ],
    iterations: main?.iterations ?? [],
    levels: levelsOf(main?.boxes ?? []),
    symmetry: [
      ...groupBy(
        "reason" in loaded ? main?.domain?.symmetries ?? [] : loaded.symmetries,
        ({ source }) => source,
      ),
    ]
      .map(([source, stated]) => ({
        names: [...new Set(stated.map(({ name }) => name))],
        planes: mirrorPlanes(stated),
        source,
      })),
    periodicCell: ("reason" in loaded ? main?.domain?.cell : loaded.slice.cell) ?? [],
    shapes: shapes.toSorted((a, b) => a.iteration - b.iteration).map((file, index) => ({
      ...file,
      ...index >= SHAPES_READ ? {} : orReason(() => {
        const shape = readRoughShape(file.path);
        return { center: shape.center, meanRadius: meanRadius(shape) };
      }),
    })),
    analysis: "reason" in loaded
      ? { possible: false, reason: loaded.reason, whatToSave: (main?.code ?? CODES[0]).whatToSave }
      : {
        possible: true,
        variables: loaded.description,
        precision: loaded.precision,
        fields: gaugeOf(loaded),
        whatToSave: gaugeOf(loaded).length < 2 ? used?.whatToSave : undefined,
      },
    warnings: [...new Set([...warnings, ..."reason" in loaded ? [] : loaded.warnings])],
  };
}

function levelsOf(boxes: Survey["boxes"]): Description["levels"] {
  return [...groupBy(boxes, ({ level }) => level)].sort(([a], [b]) => a - b).map(([level, all]) => {
    const spans = all.map(({ origin, spacing, size }) => ({
      lo: origin,
      hi: vec3((i) => origin[i] + (size[i] - 1) * spacing[i]),
    }));
    return { level, pieces: all.length, spacing: all[0].spacing, ...boundingBox(spans) };
  });
}

/** `info`. It refuses paths that hold nothing at all that it knows. */
export async function info(
  paths: readonly string[],
  flags: AnalysisFlags = {},
): Promise<Description> {
  const options = await optionsFrom(flags);
  const description = await withCatalog(paths, (catalog) => describe(catalog, options));
  const { files, shapes, analysis } = description;
  if (files.length + shapes.length === 0 && !analysis.possible) {
    throw new InputError(analysis.reason);
  }
  return description;
}
