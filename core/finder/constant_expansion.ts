/**
 * The surfaces F = c, with c a constant, as their mean radius r changes. Newton's method finds c and
 * the harmonics with l ≥ 1, while the one with l = 0 is held. That removes the one mode which is singular
 * at a horizon's birth and grows on an unstable surface, so the same solve serves everywhere.
 */
import { SamplingError } from "../errors.ts";
import { extent, largestMagnitude, scaled } from "../math/arrays.ts";
import { distance, vectorAt } from "../math/vector.ts";
import type { Candidate, DataSlice } from "../data/data_slice.ts";
import { withDegree } from "../sphere/harmonics.ts";
import { nextDegree } from "../sphere/spectrum.ts";
import {
  advanced,
  lmaxOf,
  meanRadius,
  positionsOf,
  radialGap,
  type Shape,
  withLmax,
} from "../surface/shape.ts";
import { smoothest } from "../surface/smoothest_center.ts";
import {
  deficit,
  displacement,
  evaluate,
  jacobian,
  solveLinearized,
  type Trial,
} from "./expansion_equation.ts";
import { BRACKET, UNRESOLVED } from "./newton.ts";
import { type Path, type SearchStatus, stoppedBy } from "./path.ts";

/** In one step no point moves by more than these shares of its radius and of its distance from a hole. */
const STEP_OF_RADIUS = 0.12;
const STEP_OF_GAP = 0.2;
/** A member is solved when Newton's step is below this share of the longest. */
const SOLVED = 0.2;
const MOST_EVALUATIONS = 150;
/** A step that fails is tried at these lengths. */
const HALVINGS = [1, 1 / 2, 1 / 4, 1 / 8];

export interface Member {
  shape: Shape;
  c: number;
  /** dc/d ln r. On a marginal surface it is positive if that is stable. */
  slope: number;
  /** ∂h/∂ ln r, in harmonics. */
  tangent: Float64Array;
  /** The longest change of ln r that one step may make. */
  stride: number;
  /** The sum of the changes of ln r since the first member. */
  size: number;
}

/** Solves δF − δc = source for δc and for a δh with no l = 0 part, whose place δc takes in GMRES. */
function solveHeld(trial: Trial, source: Float64Array): [Float64Array, number] | undefined {
  const apply = jacobian(trial);
  const radius = meanRadius(trial.shape);
  const x = solveLinearized(trial, source, 1e-3, (unknowns) => {
    const image = apply(unknowns.with(0, 0));
    image[0] -= unknowns[0] / radius;
    return image;
  });
  return x && [x.with(0, 0), x[0] / trial.shape.coefficients[0]];
}

export class Family {
  readonly history: number[] = [];
  /** The last one that was solved. */
  member?: Member;
  readonly #slice: DataSlice;
  readonly #holes: readonly Candidate[];
  readonly #start: Shape;
  /** Once c has been negative a horizon exists, and no verdict hangs on the degree. */
  #wasTrapped = false;
  #obstacle: Pick<Path, "status" | "fault"> = { status: "stalled" };

  constructor(slice: DataSlice, start: Shape, holes: readonly Candidate[]) {
    this.#slice = slice;
    this.#holes = holes;
    this.#start = start;
    this.member = this.#solve(withLmax(start, Math.max(4, lmaxOf(start))), 0, 20);
  }

  /** The way so far, and why it cannot go on. */
  get stopped(): Path {
    return { ...this.#obstacle, shape: this.member?.shape ?? this.#start, history: this.history };
  }

  /** The next member, after as much of this change of ln r as can be made. */
  move(change: number): Member | undefined {
    if (!this.member) return undefined;
    const { shape, tangent, stride, size } = this.member;
    // Candidates are seen at about every third point of the data.
    const isPoint = this.#holes.some(({ spacing }) => meanRadius(shape) < spacing / 3);
    if (isPoint && change < 0) return this.stop("shrank-to-a-point");
    for (const share of HALVINGS) {
      const step = share * Math.sign(change) * Math.min(Math.abs(change), stride);
      const next = this.#solve(smoothest(advanced(shape, tangent, step)), size + step, 4);
      if (next) return this.member = next;
      if (this.#obstacle.status === "not-star-shaped") break;
    }
    return undefined;
  }

  stop(status: SearchStatus): undefined {
    this.#obstacle = { status };
  }

  #evaluate(shape: Shape): Trial | undefined {
    if (this.history.length >= MOST_EVALUATIONS) return this.stop("stalled");
    const trial = evaluate(this.#slice, shape);
    if (trial instanceof SamplingError) {
      this.#obstacle = stoppedBy(trial);
      return undefined;
    }
    this.history.push(trial.spectrum.resolved);
    return extent(trial.radius[0])[0] > 0 ? trial : this.stop("not-star-shaped");
  }

  /** The size of a change of the surface, in units of the longest step. */
  #gauge(trial: Trial): (step: Float64Array) => number {
    const positions = positionsOf(trial.shape, trial.grid, trial.radius[0]);
    const longest = trial.radius[0].map((h, p) => {
      const point = vectorAt(positions, p);
      return this.#holes.reduce((least, { position, spacing }) => {
        return Math.min(least, STEP_OF_GAP * Math.max(distance(point, position), spacing));
      }, STEP_OF_RADIUS * h);
    });
    return (step) => largestMagnitude(displacement(trial, step).map((x, p) => x / longest[p]));
  }

  #solve(start: Shape, size: number, mostSteps: number): Member | undefined {
    let trial = this.#evaluate(start);
    for (let steps = 0; trial && steps < mostSteps; steps++) {
      const source = deficit(trial);
      const newton = solveHeld(trial, source.with(0, 0));
      if (!newton) break;
      const gauge = this.#gauge(trial);
      const length = gauge(newton[0]);
      const shape = advanced(trial.shape, newton[0], Math.min(1, 1 / length));
      const c = newton[1] - source[0] / Math.sqrt(4 * Math.PI);
      if (length > SOLVED) {
        trial = this.#evaluate(shape);
      } else if (lmaxOf(shape) < this.#slice.highestDegree && this.#wantsDegrees(trial, c)) {
        return this.#solve(smoothest(withLmax(shape, nextDegree(lmaxOf(shape)))), size, mostSteps);
      } else if (
        trial.spectrum.remainder > UNRESOLVED && !this.#wasTrapped && this.#wantsDegrees(trial, c)
      ) {
        return this.stop("not-star-shaped");
      } else {
        const growth = withDegree(trial.shape.coefficients.subarray(0, 1), lmaxOf(shape));
        const response = solveHeld(trial, scaled(jacobian(trial)(growth), -1));
        if (!response) break;
        this.#wasTrapped ||= c < 0;
        const tangent = response[0].with(0, growth[0]);
        return { shape, c, slope: response[1], tangent, stride: 1 / gauge(tangent), size };
      }
    }
    return trial && this.stop("stalled");
  }

  #wantsDegrees({ shape, spectrum }: Trial, c: number): boolean {
    const lmax = lmaxOf(shape);
    const gap = radialGap(shape);
    // Points that lie further apart than a small hole is deep pass on either side, and do not feel it.
    const overlooks = ({ position, spacing }: Candidate): boolean =>
      lmax * Math.max(-gap(position), spacing) < 1.5 * distance(position, shape.center);
    if (lmax < this.#slice.highestDegree / 2 && this.#holes.some(overlooks)) return true;
    // What the degree leaves out of F enters c squared, and matters only for the sign of c.
    return spectrum.remainder > 0.02 + 0.3 * Math.abs(c) &&
      this.#slice.needsMoreDegrees(shape, lmax, spectrum);
  }
}

/** A step aims this far beyond a zero or a minimum of c, in ln r, so that it is bracketed. */
const OVERSHOOT = 3e-3;
/** Surfaces with c above this are far from any horizon. It is 2 in flat space. */
export const CLEAR = 1;

/** Follows c downhill until it is below `floor` or at its least, and gives that value. */
export function descend(family: Family, floor: number): number | undefined {
  let member = family.member;
  let curvature = 0;
  let hasTurned = false;
  while (member) {
    const { c, slope, size } = member;
    if (c < floor || (c > CLEAR && slope <= 0)) return c;
    const toLeast = curvature > 0 ? Math.abs(slope) / curvature : Infinity;
    const fall = Math.abs(slope) * toLeast / 2;
    if (hasTurned && fall < 0.01 * Math.abs(c) + 1e-5) return c - fall;
    const toFloor = (c - floor) / Math.abs(slope);
    const length = Math.min(toFloor + OVERSHOOT, hasTurned ? toLeast : 1.3 * toLeast + OVERSHOOT);
    member = family.move(slope > 0 ? -length : length);
    if (!member) break;
    curvature = (member.slope - slope) / (member.size - size);
    hasTurned ||= member.slope * slope < 0;
  }
  return undefined;
}

/** From where c is negative to its zero on the outer side (1) or on the inner one (−1). */
export function climb(family: Family, side: 1 | -1): Shape | undefined {
  for (let member = family.member; member;) {
    const { shape, tangent, c, slope, stride } = member;
    const toZero = side * slope > 0 ? -c / slope : side;
    if (Math.abs(toZero) < SOLVED * stride) return advanced(shape, tangent, toZero);
    // An unstable surface that pinches needs ever more degrees and shorter steps, and soon too many.
    const isPinched = (lmaxOf(shape) > 16 && -c * lmaxOf(shape) > 15) ||
      (stride < 0.015 && Math.abs(toZero) > 2 * stride);
    member = side < 0 && isPinched ? family.stop("not-star-shaped") : family.move(toZero);
  }
  return undefined;
}

/** The zero of c just under a family that has stalled, as rough data make it do short of a trapped surface. */
export function zeroAhead({ member, stopped }: Family): Shape | undefined {
  if (!member || stopped.status !== "stalled" || member.c > BRACKET * member.slope) {
    return undefined;
  }
  return advanced(member.shape, member.tangent, -member.c / member.slope);
}
