/** One of Carpet's files: a list of datasets, and where each lies. */
import type { Lattice } from "../../../core/slice/patch.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { Parameters } from "../../cactus/parameters.ts";
import type { Unreadable } from "../code.ts";

/** One variable on one piece of one level at one iteration. */
export interface Entry {
  /** As `THORN::name`. */
  variable: string;
  iteration: number;
  level: number;
  component: number;
  /** The patch of a multi-patch system. */
  map?: number;
  dataset: string;
}

export interface Geometry extends Lattice {
  time: number;
  /** The evolved points, where the file says which they are. */
  active?: Box[];
  /** Whether x low, x high, y low, … is an outer or a symmetry boundary; empty if unknown. */
  boundary: boolean[];
  ghosts: number[];
  cartesian: boolean;
}

export interface DataFile {
  path: string;
  /** The format, in words. */
  format: string;
  /** Of the grid functions. */
  dimensions: number;
  entries: Entry[];
  isCheckpoint: boolean;
  /** For one of several files that together hold the grid; `set` is common to them. */
  piece?: { set: string; index: number; count: number };
  parameters(): Parameters | undefined;
  /** For each level, the points of each component that was written, where the file records them. */
  recordedComponents(iteration: number): number[][];
  geometry(entry: Entry): Geometry;
}

export interface Located extends Entry {
  file: DataFile;
}

/** All of Carpet's files, and those that may be its own and cannot be read. */
export interface Catalog {
  files: DataFile[];
  broken: Unreadable[];
}

/** The name that the pieces of one output share. */
export function setOf(file: DataFile): string {
  return file.piece?.set ?? file.path;
}
