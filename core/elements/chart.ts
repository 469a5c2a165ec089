import type { Vec3 } from "../math/vector.ts";
import type { Axis } from "./axis.ts";
import type { Derivatives } from "./basis.ts";

/** A first estimate of where a point lies in an element. */
export interface PlaceGuess {
  place: Vec3;
  /** As `Chart.excess`. Below 0, the point is in the element or very near it. */
  excess: number;
}

/** The side −1 or +1 of a logical axis. */
export interface Side {
  axis: number;
  sign: number;
}

/** The logical coordinates of a kind of element, and its functions of them. */
export interface Chart {
  /** Points along each axis; the first varies fastest. */
  readonly extents: Vec3;
  /** The first axes, which end in faces. */
  readonly axes: readonly Axis[];
  /** The coefficients that the basis multiplies, from the values at the points. */
  expand(values: Float64Array): Float64Array;
  /** Fills `BASIS` at a place, without the `dropped` highest modes on each axis. */
  setBasis(place: Vec3, order: Derivatives, dropped: number): void;
  /** The place after a step in the coordinates in which the basis takes its derivatives. */
  moved(place: Vec3, step: Vec3): Vec3;
  /** How far a place lies outside: max |ξ| − 1. */
  excess(place: Vec3): number;
  /** `map` holds the coefficients of x, y and z. */
  estimate(map: readonly Float64Array[], point: Vec3): PlaceGuess;
  /** A quadrature on a face, with about count² points. */
  faceRule(side: Side, count: number): { place: Vec3; weight: number }[];
  faceCorners(side: Side): Vec3[];
}

/** Newton's method stays within this |ξ|, where the polynomials are still tame. */
export const REACH = 1.2;

export function withinReach(xi: number): number {
  return Math.max(-REACH, Math.min(REACH, xi));
}
