/** What the Python package can ask for. Each call is the function behind a command. */
import type { Command } from "commander";
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { InputError } from "../../core/errors.ts";
import type { FunctionGrid } from "../../core/grid/from_function.ts";
import type { FieldArray, Lattice } from "../../core/grid/patch.ts";
import type { FieldName } from "../../core/slice/fields.ts";
import { inputWarning, type Notice } from "../../core/warnings.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { listOf } from "../../io/text.ts";
import { noticeText } from "../../report/tables/section.ts";
import { analyzePaths, noticesOf, statusOfResult } from "../../run/analyze.ts";
import { requireReferenceTime, summarize, type SummaryOptions } from "../../run/merge.ts";
import type { AnalysisFlags } from "../../run/options.ts";
import { series, type SeriesFlags } from "../../run/series.ts";
import type { Self } from "../self.ts";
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
  fields: FieldName[];
  grid: FunctionGrid;
  iteration: number;
  horizon: Pick<HorizonResult, "surface" | "area">;
}

type Call = (
  request: Request,
  context: Host & { arrays: FieldArray[] },
) => Answer | Promise<Answer>;

export interface Answer {
  value: object;
  arrays?: Float64Array[];
  notices?: readonly Notice[];
}

/** The exit status of bad input. */
const BAD_INPUT = 2;

function refusal(notices: readonly Notice[], ...more: string[]): InputError {
  return new InputError([...notices.map(noticeText), ...more].join("\n"));
}

function commandOf({ program }: Host, name: string): Command {
  return program().commands.find((command) => command.name() === name) as Command;
}

function answerFor(result: Result, flags: AnalysisFlags): Answer {
  const notices = noticesOf(result);
  if (statusOfResult(result, flags) === BAD_INPUT) throw refusal(notices);
  if (result.horizons.length + result.failures.length === 0) {
    notices.push(inputWarning("No horizon was found"));
  }
  return { value: resultView(result), notices };
}

/** Data in memory have nothing to choose from: `iteration` and `time` are labels, and go together. */
function labelledFlags(host: Host, keywords: Keywords, without: string[]): AnalysisFlags {
  const { time, ...others } = keywords;
  const parse = (given: Keywords): AnalysisFlags =>
    flagsOf(commandOf(host, "analyze"), given, [
      "json",
      "all",
      "conformal_factor",
      "centring",
      ...without,
    ]);
  return { ...parse(others), ...time === undefined ? {} : { time: parse({ time }).time } };
}

export const CALLS: Record<string, Call> = {
  async analyze({ paths, keywords }, host): Promise<Answer> {
    const flags = flagsOf<AnalysisFlags>(commandOf(host, "analyze"), keywords, ["json", "all"]);
    return answerFor(await analyzePaths(paths, flags), flags);
  },

  async arrays({ lattice, fields, keywords }, context): Promise<Answer> {
    const flags = labelledFlags(context, keywords, []);
    return answerFor(await analyzeArrays(lattice, context.arrays, fields, flags), flags);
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
    const { merged, notices, status } = await series(paths, flags, {
      worker: host.self.worker,
      onProgress: (done, total) => send({ kind: "progress", done, total }),
    });
    if (status === BAD_INPUT) throw refusal(notices);
    if (flags.strict && status > 0) {
      throw refusal(notices, `Not every slice of ${flags.out} is done, and strict is set`);
    }
    const folder = new SeriesFolder(flags.out);
    return { value: seriesView(folder, merged ?? summarize(folder, flags)), notices };
  },

  load({ paths: [path], keywords }, host): Answer {
    const flags = flagsOf<SummaryOptions>(commandOf(host, "merge"), keywords, ["export", "all"]);
    const folder = new SeriesFolder(path);
    requireReferenceTime(folder, flags);
    const merged = summarize(folder, flags);
    return { value: seriesView(folder, merged), notices: merged.summary.warnings };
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
    return { value: resultView(result), notices: noticesOf(result) };
  },

  surface({ horizon }, { arrays: [theta, phi] }): Answer {
    const view = surfaceView(horizon, theta, phi);
    return { value: { names: Object.keys(view) }, arrays: Object.values(view) };
  },
};
