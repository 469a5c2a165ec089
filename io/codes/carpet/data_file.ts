/** One of Carpet's files: which datasets it has, and where each lies. */
import type { Lattice } from "../../../core/grid/patch.ts";
import type { Box } from "../../../core/slice/slice.ts";
import type { Parameters } from "../../cactus/parameters.ts";
import type { DatasetName } from "./dataset_names.ts";

/** One variable on one piece of one level at one iteration. */
export interface Dataset extends Pick<DatasetName, "dataset" | "variable" | "iteration" | "map"> {
  file: DataFile;
  level: number;
  component: number;
}

/** Where and when a dataset's points are. */
export interface Place extends Lattice {
  time: number;
}

export interface Geometry extends Place {
  /** The evolved points, where the file says which they are. */
  active?: Box[];
  /** Whether x low, x high, y low, … is an outer or a symmetry boundary; empty if unknown. */
  boundary: boolean[];
  ghosts: number[];
  /** The width of the buffer zones, where `active` does not leave them out. */
  buffers: number;
  cartesian: boolean;
}

export interface DataFile {
  path: string;
  /** The format, in words. */
  format: string;
  /** Of the grid functions. */
  dimensions: number;
  isCheckpoint: boolean;
  /** For one of several files that together hold the grid; `set` is common to them. */
  piece?: { set: string; index: number; count: number };
  /** The grid functions, spelled as in the file. */
  variables(): string[];
  iterationsOf(variable: string): number[];
  entriesAt(variable: string, iteration: number): Dataset[];
  parameters(): Parameters | undefined;
  /** For each level, the points of each component that was written, where the file records them. */
  recordedComponents(iteration: number): number[][];
  /** A part of `geometry`, for a fraction of its cost. */
  place(entry: Dataset): Place;
  geometry(entry: Dataset): Geometry;
}

/** The spelling by which variables are compared. */
export function canonical(variable: string): string {
  return variable.replace(/^.*::/, (thorn) => thorn.toUpperCase());
}

/** The name that the pieces of one output share. */
export function setOf(file: DataFile): string {
  return file.piece?.set ?? file.path;
}
