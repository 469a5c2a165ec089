/** What the Python package can ask for. Each call is the function behind a command. */
import type { Command } from "commander";
import type { HorizonResult, Result, SurfaceRecord } from "../../core/analysis/result.ts";
import { InputError } from "../../core/errors.ts";
import type { FunctionGrid } from "../../core/grid/from_function.ts";
import type { FieldArray } from "../../core/grid/patch.ts";
import { quasinormalMode } from "../../core/series/ringdown/quasinormal.ts";
import { signed } from "../../core/software.ts";
import { inputWarning, type Notice, noticeOf } from "../../core/warnings.ts";
import { iterationNear } from "../../io/catalog/catalog.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { listOf } from "../../io/text.ts";
import { convergenceSections } from "../../report/tables/convergence.ts";
import { infoSections } from "../../report/tables/info.ts";
import { noticeText } from "../../report/tables/section.ts";
import { analyzePaths, noticesOf, statusOfResult } from "../../run/analyze.ts";
import { deletable } from "../../run/deletable.ts";
import { analyzeArrays, analyzeFunction, type HeldArrays } from "../../run/in_memory.ts";
import { info } from "../../run/info.ts";
import { mergeSeries, requireReferenceTime, summarize } from "../../run/merge.ts";
import { type ModeRequest, modesAgainstTime } from "../../run/modes.ts";
import type { AnalysisFlags } from "../../run/options.ts";
import type { Cubes } from "../../run/remote_patch.ts";
import { type MergeFlags, series, type SeriesFlags } from "../../run/series.ts";
import { convergeAndDraw } from "../converge.ts";
import type { Self } from "../self.ts";
import { receive, send } from "./channel.ts";
import { flagsOf, type Keywords } from "./keywords.ts";
import { type NumberedSlice, recordView, resultView, seriesView, surfaceView } from "./views.ts";

export interface Host {
  self: Self;
  /** A new one each time, as it remembers what it has parsed. */
  program(): Command;
}

/** Each call reads its own part. */
export interface Request extends HeldArrays {
  call: string;
  /** Python's working directory, if it still exists. */
  cwd: string | null;
  keywords: Keywords;
  paths: string[];
  /** Those given as `shape`, beside any files. */
  surfaces?: SurfaceRecord[];
  grid: FunctionGrid;
  iteration: number | null;
  time: number;
  slices: NumberedSlice[];
  modes: ModeRequest;
  mode: Parameters<typeof quasinormalMode>[0];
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

/** The flags that the request gives a command. */
function flagsFor<Flags>(
  { program }: Host,
  name: string,
  { keywords, surfaces = [] }: Pick<Request, "keywords" | "surfaces">,
  without: readonly string[] = [],
): Flags {
  const command = program().commands.find((one) => one.name() === name) as Command;
  const flags = flagsOf<AnalysisFlags>(command, keywords, ["json", "all", ...without]);
  if (surfaces.length > 0) flags.shape = [...flags.shape ?? [], ...surfaces];
  return flags as Flags;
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
function labelledFlags(host: Host, request: Request, without: string[]): AnalysisFlags {
  const { time, ...others } = request.keywords;
  const parse = (keywords: Keywords): AnalysisFlags =>
    flagsFor(host, "analyze", { ...request, keywords }, [
      "conformal_factor",
      "centring",
      ...without,
    ]);
  return { ...parse(others), ...time === undefined ? {} : { time: parse({ time }).time } };
}

export const CALLS: Record<string, Call> = {
  async analyze(request, host): Promise<Answer> {
    const flags = flagsFor<AnalysisFlags>(host, "analyze", request);
    return answerFor(await analyzePaths(request.paths, flags), flags);
  },

  async arrays(request, host): Promise<Answer> {
    const flags = labelledFlags(host, request, []);
    const cubesOf = (name: string): Cubes => (corners, size, step) => {
      send({ kind: "cubes", name, size, step }, [Float64Array.from(corners.flat())]);
      return receive().arrays;
    };
    return answerFor(await analyzeArrays(request, cubesOf, flags), flags);
  },

  async function(request, host): Promise<Answer> {
    const flags = labelledFlags(host, request, ["symmetry"]);
    const values = (points: Float64Array): FieldArray => {
      send({ kind: "points" }, [points]);
      return receive().arrays[0];
    };
    return answerFor(await analyzeFunction(values, request.grid, flags), flags);
  },

  async series(request, host): Promise<Answer> {
    const flags = flagsFor<SeriesFlags>(host, "series", request);
    const { merged, notices, status } = await series(request.paths, flags, {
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

  load(request, host): Answer {
    const flags = flagsFor<MergeFlags>(host, "merge", request, ["export"]);
    const folder = new SeriesFolder(request.paths[0]);
    requireReferenceTime(folder, flags);
    const merged = summarize(folder, flags);
    return { value: seriesView(folder, merged), notices: merged.summary.warnings };
  },

  async merge(request, host): Promise<Answer> {
    const flags = flagsFor<MergeFlags>(host, "merge", request);
    const folder = new SeriesFolder(request.paths[0]);
    requireReferenceTime(folder, flags);
    const merged = await mergeSeries(folder, flags.export, flags);
    return { value: seriesView(folder, merged), notices: merged.summary.warnings };
  },

  slice({ paths: [path], iteration: asked, time, slices }): Answer {
    if (slices.length === 0) throw new InputError(`Cannot find a result in ${path}`);
    const iteration = asked ?? iterationNear(slices, time, path);
    const record = new SeriesFolder(path).readSlice(iteration);
    if (!record) {
      const done = listOf(slices.map(({ iteration }) => iteration));
      throw new InputError(
        `Cannot find a result for iteration ${iteration} in ${path}, which has ${done}`,
      );
    }
    if ("error" in record) throw new InputError(record.error);
    const { source: _, ...result } = record;
    const numbers = slices.find((one) => one.iteration === iteration)?.numbers;
    return { value: resultView(result, numbers), notices: noticesOf(result, numbers) };
  },

  modes: ({ paths: [path], modes }) => ({ value: modesAgainstTime(new SeriesFolder(path), modes) }),

  quasinormal: ({ mode }) => ({ value: quasinormalMode(mode) }),

  async converge(request, host): Promise<Answer> {
    const study = await convergeAndDraw(request.paths, flagsFor(host, "converge", request));
    const { verdicts, runs, values } = convergenceSections(study);
    const notices = study.warnings.map(noticeOf);
    return { value: recordView(signed(study), [...verdicts, runs, ...values], notices), notices };
  },

  async info(request, host): Promise<Answer> {
    const description = await info(request.paths, flagsFor(host, "info", request));
    const notices = description.warnings.map(inputWarning);
    return { value: recordView(description, infoSections(description), notices), notices };
  },

  async report(request, host): Promise<Answer> {
    const { writeReport } = await import("../../report/write.ts");
    const { notices, status } = await writeReport(
      request.paths,
      flagsFor(host, "report", request),
      {
        worker: host.self.worker,
        onProgress: () => {},
      },
    );
    if (status === BAD_INPUT) throw refusal(notices);
    return { value: {}, notices };
  },

  async deletable(request, host): Promise<Answer> {
    return {
      value: await deletable(request.paths[0], flagsFor(host, "deletable", request, ["null"])),
    };
  },

  surface({ horizon }, { arrays: [theta, phi] }): Answer {
    const view = surfaceView(horizon, theta, phi);
    return { value: { names: Object.keys(view) }, arrays: Object.values(view) };
  },
};
