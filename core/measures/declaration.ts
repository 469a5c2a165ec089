/** What a measure says, once, of each of its quantities. Error estimates, JSON, CSV and tables follow. */

import type { FieldNoise } from "../surface/field_noise.ts";

/** The noise of one comparison, and the horizon on which it was found. */
export interface Disturbance extends FieldNoise {
  area: number;
  /** The quantity's own magnitude. */
  size: number;
  /** Whether the z axis of the modes follows the spin. */
  followsSpin: boolean;
  /** The value at another path. */
  valueOf(path: string): number;
}

/**
 * The difference of one integral between two runs can vanish by chance. That of the fields cannot: it
 * tells how large the integral's is as a rule, and so gives a floor for the error estimate.
 */
export type TypicalChange = (disturbance: Disturbance) => number;

/** A value in terms of those at other paths. */
export interface Formula {
  inputs: readonly string[];
  value(...inputs: number[]): number;
}

/** A derived quantity has the floor that follows from its inputs' errors; any other states its own. */
export type Floor =
  | { typicalChange: TypicalChange; formula?: undefined }
  | { formula: Formula; typicalChange?: undefined };

/** The table that shows a quantity. With `none` it is only in the JSON and the CSV. */
export type TableName =
  | "headline"
  | "position"
  | "rates"
  | "spin"
  | "axisymmetric"
  | "multipoles"
  | "moments"
  | "checks"
  | "none";

export const AXISYMMETRY = ["spin-off-axis", "not-axisymmetric"] as const;
export const ISOLATION = [...AXISYMMETRY, "not-isolated"] as const;
export type Assumption = typeof ISOLATION[number];

export interface Caption {
  label: string;
  /** What it means, or what it assumes. */
  note?: string;
}

/** Quantities that differ only by an index, such as the degree l. */
export interface Family {
  path: string;
  label: string;
  /** Whether the first index makes a list in the JSON. Any other is the key of a record. */
  isList: boolean;
}

interface Description extends Caption {
  /** Its place in the result, such as `spin.conformal` or `multipoles.axisymmetric.I.2`. */
  path: string;
  /** A vector has three components, and one error: the length of its difference. */
  kind: "scalar" | "vector";
  /** The power of the unit of length, with G = c = 1: 1 for a mass, 2 for an area or a spin. */
  dimension: number;
  section: TableName;
  /** Shows it among the headline numbers too, in these words. */
  headline?: Caption;
  family?: Family;
  /** The warnings that say that its method's assumption fails. */
  failsWith?: readonly Assumption[];
}

export type Declaration = Description & Floor;

/** Declarations by path, in the order of the output. */
export type Declarations = ReadonlyMap<string, Declaration>;

/** What the members of a family share. */
type Shared = Family & Pick<Description, "section">;

/** What each has of its own. */
export type Member = Floor & Pick<Description, "dimension"> & Partial<Caption>;

/** One scalar for each index, at `path.index`. An index may have several parts, as (l, m) has. */
export function declareFamily<Index extends number | readonly number[]>(
  { section, ...family }: Shared,
  indices: readonly Index[],
  member: (index: Index) => Member,
): Declaration[] {
  return indices.map((index) => ({
    path: [family.path, index].flat().join("."),
    label: `${family.label} (${index})`,
    kind: "scalar",
    section,
    family,
    ...member(index),
  }));
}

/** For a diagnostic: no field's noise predicts its change, so only the reruns count. */
export const NO_FLOOR: TypicalChange = (): number => 0;

export interface SpinDescription extends Caption, Pick<Description, "headline" | "failsWith"> {
  typicalChange: TypicalChange;
}

/** The magnitude J by one method, at `spin.METHOD`. */
export function declareSpin(
  method: string,
  about: SpinDescription,
): Declaration {
  return { path: `spin.${method}`, kind: "scalar", dimension: 2, section: "spin", ...about };
}

/** A dimensionless number in the table of checks. */
export function declareCheck(
  path: string,
  about: Caption & { typicalChange: TypicalChange },
): Declaration {
  return { path, kind: "scalar", dimension: 0, section: "checks", ...about };
}
