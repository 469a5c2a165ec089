/** What the rest of the program knows of a simulation code. `docs/contributing.md` says how to add one. */
import type { ConformalFactorName, EvolvedVariables } from "../../core/grid/evolved_variables.ts";
import type { Lattice, Patch } from "../../core/grid/patch.ts";
import type { DataSlice } from "../../core/data/data_slice.ts";
import type { Cutouts } from "../../core/grid/surroundings.ts";
import type { FieldName, Fields } from "../../core/slice/fields.ts";
import type { Shape } from "../../core/surface/shape.ts";
import type { Domain, StatedSymmetry, SymmetryWord } from "../catalog/domain.ts";
import type { Listing } from "../listing.ts";

export interface Code {
  name: string;
  /** What its users must save, as lines for the terminal. */
  whatToSave: readonly string[];
  /** Where such a code has data, the files of codes without this mark are passed over. */
  hasPrecedence?: boolean;
  /** Finds its own files. The cost follows their number, and no grid data are read. */
  open(listing: Listing): Promise<Output>;
}

/** What one code wrote among the listed files. It may be nothing. */
export interface Output {
  /** The files that it recognises. */
  paths: readonly string[];
  /** Files that may be its own, and cannot be used. */
  unreadable: readonly Unreadable[];
  /** What it has passed over, and the user should know of. */
  warnings?: readonly string[];
  /** What the name of such a file says. A series has a gap at that iteration. */
  nameOf?(path: string): { stream: string; iteration: number } | undefined;
  /** Every copy of every iteration with 3D data of any kind. The catalog chooses among them. */
  versions(): readonly Version[];
  /** Those of one iteration, for a code that can find them for less than the whole list costs. */
  versionsAt?(iteration: number): readonly Version[];
  files(): FileSummary[];
  /**
   * What one of a version's files holds beside γ_ij and K_ij, the variables that give them, and those
   * that follow from them, and beside the `kept` fields. Without it, no file of this code is ever called deletable.
   */
  extrasIn?(path: string, kept: readonly FieldName[]): string[];
  /** For a code whose files may hold what no version shows. */
  survey?(): Survey;
  close(): void;
}

export interface FileSummary {
  path: string;
  format: string;
  dimensions: number;
  variables: string[];
}

export interface Unreadable {
  path: string;
  message: string;
}

/** What one job wrote of one iteration, in one form. */
export interface Version {
  iteration: number;
  /** A file or folder that holds it, for messages. */
  path: string;
  /** All that it is read from, where that is more than `path`. */
  files?(): readonly string[];
  /** What is common to the files that one output writes, iteration after iteration: folder and prefix. */
  stream: string;
  /** For a job that writes several streams besides its checkpoints: which of them this is. */
  kind?: string;
  /** For a stream that holds an iteration several times: which copy this is. */
  form?: string;
  /** For restart folders that are not called `output-NNNN`: the path above them, and the number. */
  restart?: { run: string; number: number };
  /** True where the iteration is not the code's own: it is counted in the order of time, or estimated. */
  isCounted?: boolean;
  /** What it is known by, where its time rests on other files and may change with those. */
  key?: string;
  isCheckpoint: boolean;
  /** True where its job adds later iterations to the same files. */
  isAppended?: boolean;
  /** The share of the needed variables that were not saved. */
  lacking: number;
  /** Asked for only at the ends of a stream, and where an iteration has several versions. */
  record?(): RunRecord;
  /** Ranks what one job wrote: the first number that differs decides, and the larger wins. */
  accuracy?(): number[];
  /** For a code whose job may be killed between the levels of one iteration. */
  finestLevel?(): number;
  time(): number;
  /** For `info`, where it is known even if variables are missing. */
  layout?(warnings: string[]): Pick<Survey, "boxes" | "domain">;
  read(options: CodeOptions): Snapshot;
}

/** What the files record that no restart can change, such as the domain, under names for messages. */
export type RunRecord = Readonly<Record<string, string>>;

export interface CodeOptions {
  /** What the evolved conformal factor is, where the run does not record it. */
  conformalFactor?: ConformalFactorName;
  /** Where GR-Athena++ stores its values, if the data are not to tell. */
  centring?: Centring;
}

export type Centring = "vertex" | "cell";

/** One iteration, as the code saved it. A code on Cartesian grids makes it with `gridSnapshot`. */
export interface Snapshot {
  time: number;
  /** The stored variables, in words. */
  description: string;
  precision: "single" | "double";
  /** The boxes, without their images. They are read on demand. Data on no grid have none. */
  patches: readonly Patch[];
  /** Those of the lapse and the shift, where they were saved. Each may throw an `InputError`. */
  fields?: Fields<() => readonly Patch[]>;
  /** Set when the patches hold evolved variables in place of γ_ij and K_ij. */
  variables?: EvolvedVariables;
  warnings: string[];
  /** Those of its version's files that it has no use for. */
  unusedFiles?: readonly string[];
  /** Where the files go on in a form that is not read: what to tell of a horizon that lies there. */
  beyond?: string;
  /** A known fault of the code by which such data may jump, and how to avoid it. */
  causeOfJumps?: string;
  /** Where the files say that the horizons are. One that the search misses is followed from there. */
  horizons?: readonly Shape[];
  /** A few of its stored numbers, by which it is told from any other slice. */
  excerpt(): unknown[];
  /** The slice, whose data are read as they are sampled. It may add to the warnings. */
  assemble(request: AssemblyRequest): Assembly;
}

export interface AssemblyRequest {
  /** What to call the data in messages. */
  name: string;
  /** Symmetries to add to the recorded ones. An empty list switches all of them off. */
  symmetry?: readonly SymmetryWord[];
}

export interface Assembly {
  slice: DataSlice;
  /** Those that were applied. */
  symmetries: StatedSymmetry[];
  /** The stored points around some surfaces, or all of them. Absent for data that no slice file can hold. */
  cutOut?(
    surfaces?: readonly Shape[],
  ): Cutouts & { restricts: boolean; roundings: number };
  /** Other ways to read the files, where their writer or this reader may well have chosen wrongly. */
  alternatives?: { difference: string; slice(): DataSlice }[];
  /** What to tell the user if a face near these surfaces may have a symmetry that is not applied. */
  doubtNear?(surfaces: readonly Shape[]): string | undefined;
}

/** What the files hold, whether or not that is enough for an analysis. */
export interface Survey {
  iterations: { iteration: number; time: number }[];
  /** The boxes of the first iteration. */
  boxes: readonly (Lattice & { level: number })[];
  domain?: Domain;
  warnings: string[];
}
