/** What the name of an output's folder says: a prefix, the step, and a mark that AMReX may add. */
import { basename, resolve } from "node:path";

export interface FolderName {
  prefix: string;
  step: number;
  /** True for a complete output that a later one of the same name has pushed aside. */
  isReplaced: boolean;
  /** Why it is incomplete, whatever its `Header` says. */
  flaw?: string;
}

const FLAWS: Record<string, string> = {
  temp: "it is unfinished, as when a job was killed or is still writing",
  bad: "AMReX met an error while it wrote this folder",
};

/** Undefined for a folder that was renamed to have no step. */
export function parseFolderName(folder: string): FolderName | undefined {
  const match = /^(.*?)(\d+)(?:\.(temp|bad)\d*)?(\.old\.\d+)?$/.exec(basename(resolve(folder)));
  if (!match) return undefined;
  const [, prefix, step, flaw, old] = match;
  return { prefix, step: Number(step), isReplaced: old !== undefined, flaw: FLAWS[flaw] };
}
