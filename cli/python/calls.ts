/** What the Python package can ask for. Each call prints its warnings as the command does. */
import type { Command } from "commander";
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { InputError } from "../../core/errors.ts";
import type { FunctionGrid } from "../../core/grid/from_function.ts";
import type { FieldArray, Lattice } from "../../core/grid/patch.ts";
import type { Quoting } from "../../core/series/summary.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { listOf } from "../../io/text.ts";
import { requireReferenceTime, summarize } from "../../run/merge.ts";
import { type AnalysisFlags, analyzePaths, reportProblems } from "../analyze.ts";
import type { Self } from "../self.ts";
import { reportSeriesProblems, seriesCommand, type SeriesFlags } from "../series.ts";
import { receive, send } from "./channel.ts";
import { analyzeArrays, analyzeFunction } from "../../run/in_memory.ts";
import { flagsOf, type Keywords } from "./keywords.ts";
import { resultView, seriesView, surfaceView } from "./views.ts";

export interface Host {
  self: Self;
  /** A new one each time, as it remembers what it has parsed. */
  program(): Command;
}

/** Each call reads its own part. */
export interface Request {
  call: string;
  /** Python's working directory, if it still exists. */
  cwd: string | null;
  keywords: Keywords;
  paths: string[];
  lattice: Lattice;
  grid: FunctionGrid;
  iteration: number;
  horizon: Pick<HorizonResult, "surface" | "area">;
}

type Call = (
  request: Request,
  context: Host & { arrays: FieldArray[] },
) => Answer | Promise<Answer>;

/** A refusal has no value, and the warnings say why. */
export interface Answer {
  value?: object;
  arrays?: Float64Array[];
}

/** The exit status of bad input. */
const BAD_INPUT = 2;

function commandOf({ program }: Host, name: string): Command {
  return program().commands.find((command) => command.name() === name) as Command;
}

function answerFor(result: Result, flags: AnalysisFlags): Answer {
  if (reportProblems(result, flags) === BAD_INPUT) return {};
  if (result.horizons.length + result.failures.length === 0) console.error("No horizon was found");
  return { value: resultView(result) };
}

/** Data in memory have nothing to choose from: `iteration` and `time` are labels, and go together. */
function labelledFlags(host: Host, keywords: Keywords, without: string[]): AnalysisFlags {
  const { time, ...others } = keywords;
  const parse = (given: Keywords): AnalysisFlags =>
    flagsOf(commandOf(host, "analyze"), given, ["json", "all", "conformal_factor", ...without]);
  return { ...parse(others), ...time === undefined ? {} : { time: parse({ time }).time } };
}

export const CALLS: Record<string, Call> = {
  async analyze({ paths, keywords }, host): Promise<Answer> {
    const flags = flagsOf<AnalysisFlags>(commandOf(host, "analyze"), keywords, ["json", "all"]);
    return answerFor(await analyzePaths(paths, flags), flags);
  },

  async arrays({ lattice, keywords }, context): Promise<Answer> {
    const flags = labelledFlags(context, keywords, []);
    return answerFor(await analyzeArrays(lattice, context.arrays, flags), flags);
  },

  async function({ grid, keywords }, host): Promise<Answer> {
    const flags = labelledFlags(host, keywords, ["symmetry"]);
    const values = (points: Float64Array): FieldArray => {
      send({ kind: "points" }, [points]);
      return receive().arrays[0];
    };
    return answerFor(await analyzeFunction(values, grid, flags), flags);
  },

  async series({ paths, keywords }, host): Promise<Answer> {
    const flags = flagsOf<SeriesFlags>(commandOf(host, "series"), keywords, ["all"]);
    flags.onProgress = (done, total) => send({ kind: "progress", done, total });
    const status = await seriesCommand(paths, flags, host.self);
    if (status === BAD_INPUT) return {};
    if (flags.strict && status > 0) {
      console.error(`Not every slice of ${flags.out} is done, and strict is set`);
      return {};
    }
    const folder = new SeriesFolder(flags.out);
    return { value: seriesView(folder, summarize(folder, flags)) };
  },

  load({ paths: [path], keywords }, host): Answer {
    const flags = flagsOf<Quoting>(commandOf(host, "merge"), keywords, ["export", "all"]);
    const folder = new SeriesFolder(path);
    requireReferenceTime(folder, flags);
    const summary = summarize(folder, flags);
    reportSeriesProblems(summary);
    return { value: seriesView(folder, summary) };
  },

  slice({ paths: [path], iteration }): Answer {
    const folder = new SeriesFolder(path);
    const record = folder.readSlice(iteration);
    if (!record) {
      const done = folder.readManifest().iterations.filter((other) => folder.readSlice(other));
      throw new InputError(
        `Cannot find a result for iteration ${iteration} in ${path}, which has ${
          listOf(done) || "none"
        }`,
      );
    }
    if ("error" in record) throw new InputError(record.error);
    const { source: _, ...result } = record;
    reportProblems(result, {});
    return { value: resultView(result) };
  },

  surface({ horizon }, { arrays: [theta, phi] }): Answer {
    const view = surfaceView(horizon, theta, phi);
    return { value: { names: Object.keys(view) }, arrays: Object.values(view) };
  },
};
