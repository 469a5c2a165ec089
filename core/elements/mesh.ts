/** All the elements of a slice, and which of them holds a point. */
import { InputError } from "../errors.ts";
import { norm, type Vec3 } from "../math/vector.ts";
import { boundingBox } from "../slice/box.ts";
import type { Box } from "../slice/slice.ts";
import { BoxTree } from "./box_tree.ts";
import type { PlaceGuess } from "./chart.ts";
import { Element, type Frame, stepTo, type StoredElement } from "./element.ts";

export interface Location {
  element: Element;
  frame: Frame;
  /** How far outside the element, in ξ. */
  excess: number;
}

/** Neighbours' interpolants leave gaps and overlaps of up to this much in ξ. */
export const SEAM = 1e-3;
/** An element serves up to so far beyond its faces. */
const MOST_EXCESS = 0.01;
/** No estimate is further off than this. */
const HOPELESS = 0.3;
/** A known location is a good start within this distance in ξ. */
const NEAR = 0.7;
/** The last step of Newton's method, and so the relative error of the Jacobian. */
export const EXACT_STEP = 1e-10;

export class Mesh {
  /** Those whose maps can be inverted. */
  readonly elements: readonly Element[];
  readonly leftOut: readonly Element[];
  readonly bounds: Box;
  readonly #tree: BoxTree<Element>;

  constructor(stored: readonly StoredElement[]) {
    const all = stored.map((one, index) => new Element(one, index));
    const isRegular = all.map((element) => element.isRegular);
    this.elements = all.filter(({ index }) => isRegular[index]);
    this.leftOut = all.filter(({ index }) => !isRegular[index]);
    if (this.elements.length === 0) {
      throw new InputError(
        `Cannot use ${stored[0].name}, or any other: its coordinates fold, or do not fit its basis`,
      );
    }
    this.bounds = boundingBox(this.elements.map(({ span }) => span));
    this.#tree = new BoxTree(this.elements);
  }

  meeting(box: Box): Element[] {
    return this.#tree.meeting(box);
  }

  /** The element in which the point lies deepest. Known locations `nearby` may save the search. */
  locate(
    point: Vec3,
    tolerance = EXACT_STEP,
    nearby: readonly (Location | undefined)[] = [],
  ): Location | undefined {
    for (const { element, frame } of nearby.filter((known) => known !== undefined)) {
      const step = stepTo(point, frame);
      const place = element.chart.moved(frame.place, step);
      if (norm(step) > NEAR || element.chart.excess(place) > -SEAM) continue;
      const location = solveIn(element, point, place, tolerance);
      if (location && location.excess < -SEAM) return location;
    }
    const trials = this.meeting({ lo: point, hi: point })
      .map((element) => estimateIn(element, point))
      .filter(({ excess }) => excess < HOPELESS).sort((a, b) => a.excess - b.excess);
    let best: Location | undefined;
    for (const { element, place } of trials) {
      const location = solveIn(element, point, place, tolerance);
      if (location && location.excess < (best?.excess ?? MOST_EXCESS)) best = location;
      if (best && best.excess < -SEAM) break;
    }
    return best;
  }

  /** A quick test that may say no where the answer is yes. */
  seemsToHold(point: Vec3, apartFrom: Element): boolean {
    return this.meeting({ lo: point, hi: point }).some((element) =>
      element !== apartFrom && estimateIn(element, point).excess < 0
    );
  }
}

function solveIn(
  element: Element,
  point: Vec3,
  start: Vec3,
  tolerance: number,
): Location | undefined {
  const frame = element.map.invert(point, start, tolerance);
  return frame && { element, frame, excess: element.chart.excess(frame.place) };
}

function estimateIn(element: Element, point: Vec3): PlaceGuess & { element: Element } {
  const { place, excess } = element.chart.estimate(element.map.coefficients, point);
  return { element, place, excess };
}
