/** Joins the nodes' files into observations, and numbers their times. */
import { groupBy } from "../../../core/math/arrays.ts";
import { listOf } from "../../text.ts";
import type { Unreadable } from "../code.ts";
import type { Piece } from "./layout.ts";
import { ADVICE, bestSetIn, isOfSolver } from "./variables.ts";
import { type FileName, fileNameOf, type VolumeFile } from "./volume_file.ts";

/** One time of one subfile, in one segment of one run. */
export interface Observation extends Omit<FileName, "node"> {
  /** SpECTRE counts no iterations, so this is the rank of the time. */
  iteration: number;
  time: number;
  variables: readonly string[];
  /** The share of the needed variables that were not saved. */
  lacking: number;
  pieces: Piece[];
  /** The numbers of the pieces' nodes, in ascending order. */
  nodes: number[];
  /** Files of the same job that cannot be read. */
  broken: Unreadable[];
}

type Unnumbered = Omit<Observation, "iteration">;

/** Where any observation has all that is needed, the others are left out. */
export function observationsIn(
  files: readonly VolumeFile[],
  unreadable: readonly Unreadable[],
): { observations: Observation[]; warnings: string[] } {
  const jobOf = ({ run, segment }: FileName): string => `${segment} ${run}`;
  const broken = groupBy(unreadable, ({ path }) => jobOf(fileNameOf(path)));
  const all = [...groupBy(files, jobOf)].flatMap(([job, own]) =>
    observationsOfJob(own.toSorted((a, b) => a.node - b.node), broken.get(job) ?? [])
  );
  const complete = all.filter(({ lacking }) => lacking === 0);
  const listed = (complete.length > 0 ? complete : all).sort((a, b) => a.time - b.time);
  let iteration = -1;
  const observations = listed.map((observation, k) => {
    const { time } = observation;
    if (k === 0 || time - listed[k - 1].time > 1e-13 * Math.abs(time)) iteration++;
    return { ...observation, iteration };
  });
  const times = new Set(listed.map(({ time }) => time));
  const lost = all.filter(({ time, lacking }) => lacking < 1 && !times.has(time));
  const warnings = lost.slice(0, 1).map(({ pieces: [{ path }] }) =>
    `The times ${
      listOf([...new Set(lost.map(({ time }) => time))], 6)
    } are left out, since no K_ij was saved ` +
    `there, as in ${path}. ${ADVICE}`
  );
  return { observations, warnings };
}

function observationsOfJob(files: readonly VolumeFile[], broken: Unreadable[]): Unnumbered[] {
  const [{ run, segment, isFromSolver }] = files;
  const subfiles = files.flatMap((file) =>
    file.subfiles.filter(({ dimensions }) => dimensions === 3).map((own) => ({ ...own, file }))
  );
  return [...groupBy(subfiles, ({ name }) => name).values()].flatMap((parts) => {
    const variables = [...new Set(parts.flatMap((part) => part.variables))];
    const { set, missing } = bestSetIn(variables);
    const shared = {
      run,
      segment,
      variables,
      broken,
      lacking: missing.length / set.datasets.length,
    };
    const saved = parts.flatMap(({ file: { path, node }, observations }) =>
      observations.map(({ group, value }) => ({ piece: { path, group }, node, value }))
    );
    const observations = [...groupBy(saved, ({ value }) => value)].map(([time, own]) => ({
      ...shared,
      time,
      pieces: own.map(({ piece }) => piece),
      nodes: own.map(({ node }) => node),
    })).sort((a, b) => a.time - b.time);
    // In initial data the value counts the solver's iterations, and only the last is a solution.
    const isInitial = (isFromSolver || isOfSolver(variables)) &&
      observations.every(({ time }) => Number.isInteger(time));
    return isInitial ? observations.slice(-1).map((last) => ({ ...last, time: 0 })) : observations;
  });
}
