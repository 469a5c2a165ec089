/** The runs of the reference folder, each analysed once. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { valueAt } from "../../core/analysis/paths.ts";
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { cached } from "../../core/math/memo.ts";
import { readShape } from "../../io/shapes/shape_file.ts";
import { openCatalog } from "../../io/catalog/catalog.ts";
import { analyzeIteration } from "../../run/slice/iteration.ts";
import { SeriesFolder, type SeriesStep } from "../../io/store/folder.ts";
import { type MergedSeries, summarize } from "../../run/merge.ts";
import { runSeries } from "../../run/series/pass.ts";
import { type Check, IN_TOLERANCE, overTolerance, relativeError } from "../check.ts";

export interface Run {
  /** The folder of the case. */
  name: string;
  /** The whole folder with no flags; its shape files as given; or the data files alone. */
  from: "folder" | "shapes" | RegExp;
  iteration?: number;
  order?: 4 | 6 | 8;
}

export const DATA_FILES = /\.h5$/;

export class ReferenceRuns {
  readonly folder: string;
  readonly #results = new Map<string, Promise<Result>>();
  readonly #series = new Map<string, ReturnType<typeof wholeSeries>>();

  constructor(folder: string) {
    this.folder = folder;
  }

  files(name: string, pattern: RegExp): string[] {
    return readdirSync(join(this.folder, name)).filter((file) => pattern.test(file)).sort().map((
      file,
    ) => join(this.folder, name, file));
  }

  result({ name, from, iteration = 0, order }: Run): Promise<Result> {
    return cached(this.#results, [name, from, iteration, order].join(), async () => {
      const simulation = await openCatalog(
        from instanceof RegExp ? this.files(name, from) : [join(this.folder, name)],
      );
      const shapes = from === "shapes"
        ? this.files(name, new RegExp(`^h\\.t${iteration}\\.`)).map(readShape)
        : undefined;
      try {
        return analyzeIteration(simulation, iteration, { order, shapes });
      } finally {
        simulation.close();
      }
    });
  }

  /** The series of a case's whole folder, with no flags. */
  series(name: string): ReturnType<typeof wholeSeries> {
    return cached(this.#series, name, () => wholeSeries([join(this.folder, name)]));
  }

  /** The horizons of a run, which must be exactly `count`. */
  async horizons(run: Run, count = 1): Promise<HorizonResult[]> {
    const { horizons, failures } = await this.result(run);
    if (horizons.length === count && failures.length === 0) return horizons;
    throw new Error(`${horizons.length} horizons and ${failures.length} failed searches`);
  }

  /** Compares values with their references: [path, value, relative tolerance], for each horizon in turn. */
  check(
    name: string,
    run: Run,
    why: string,
    ...references: (readonly [string, number, number])[][]
  ): Check {
    return {
      name: `data: ${run.name}, ${name}`,
      ...IN_TOLERANCE,
      why,
      measure: async () =>
        overTolerance(
          (await this.horizons(run, references.length)).flatMap((horizon, k) =>
            references[k].map(([path, value, tolerance]) =>
              [path, relativeError(valueAt(horizon, path), value), tolerance] as const
            )
          ),
        ),
    };
  }
}

export async function wholeSeries(
  paths: string[],
): Promise<{ steps: SeriesStep[]; merged: MergedSeries }> {
  const out = mkdtempSync(join(tmpdir(), "quasilocal-"));
  const folder = new SeriesFolder(out);
  try {
    await runSeries({ paths, out });
    return { steps: [...folder.steps()], merged: summarize(folder) };
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
}
