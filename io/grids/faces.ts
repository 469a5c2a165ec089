/** How the data go on beyond their faces: as is stated where they agree, and else as they show. */
import { InputError } from "../../core/errors.ts";
import type { Fit } from "../../core/grid/seam.ts";
import { axisOf, planesOf, SYMMETRY_NAMES, type SymmetryName } from "../../core/grid/symmetry.ts";
import { meanRadius, type Shape } from "../../core/surface/shape.ts";
import { statedBy, type StatedSymmetry, type SymmetryWord, wordFor } from "../catalog/domain.ts";
import { Evidence, type Period, type Side } from "./evidence.ts";
import type { StoredGrids } from "./stored_grids.ts";

const FLAG = "--symmetry";
const DATA = "the data";
/** A hole this many radii from a face may share a horizon with its own image. */
const NEAR = 3;

export interface Faces {
  symmetries: StatedSymmetry[];
  cell: Period[];
  /** Those at which the data neither rule a symmetry out nor prove it. */
  unclear: { axis: number; plane: number; advice: string }[];
}

/** The first choice that fits smoothly, or else the first that may. */
function bestOf<T>(
  choices: readonly T[],
  fitOf: (choice: T) => Fit | undefined,
): { sure?: T; likely?: T } {
  let likely: T | undefined;
  for (const choice of choices) {
    const fit = fitOf(choice);
    if (fit === "smooth") return { sure: choice };
    if (fit === "unclear") likely ??= choice;
  }
  return { likely };
}

class Settlement implements Faces {
  readonly symmetries: StatedSymmetry[] = [];
  readonly cell: Period[] = [];
  readonly unclear: Faces["unclear"] = [];
  readonly #grids: StoredGrids;
  readonly #evidence: Evidence;
  readonly #fitOf = (symmetry: StatedSymmetry): Fit | undefined =>
    this.#evidence.fitOf(symmetry, this.symmetries);

  constructor(grids: StoredGrids) {
    this.#grids = grids;
    this.#evidence = new Evidence(grids);
  }

  #conflict(word: string, source: string, why: string): string {
    const file = this.#grids.patches[0].sourceOf?.(0) ?? "the grid";
    const text =
      `the symmetry ${word} (from ${source}) does not match the points stored in ${file}, which ${why}`;
    if (source === FLAG) throw new InputError(`Cannot apply it: ${text}`);
    return text;
  }

  #reflections(stated: StatedSymmetry, sides: readonly Side[]): StatedSymmetry[] {
    return sides.flatMap((side) => this.#evidence.planesAt(axisOf(stated), side))
      .map((plane) => ({ ...stated, plane }));
  }

  /** A reflection without a plane is the one that another statement places, or else lies where the data fit. */
  #placed(stated: StatedSymmetry): StatedSymmetry {
    if (axisOf(stated) < 0 || stated.plane !== undefined) return stated;
    const [known] = planesOf(this.symmetries, axisOf(stated));
    if (known !== undefined) return { ...stated, plane: known };
    const usual = { ...stated, plane: this.#evidence.usualPlane(stated) };
    return bestOf([usual, ...this.#reflections(stated, ["lo", "hi"])], this.#fitOf).sure ?? usual;
  }

  /** It returns the conflict where the data contradict the symmetry. */
  addSymmetry(stated: StatedSymmetry): string | undefined {
    const symmetry = this.#placed(stated);
    const { name, plane = 0, source } = symmetry;
    const [word, axis] = [wordFor(symmetry), axisOf(symmetry)];
    if (this.symmetries.some((other) => wordFor(other) === word)) return undefined;
    if (axis >= 0 && planesOf(this.symmetries, axis).length > 1) {
      throw new InputError(`Cannot apply more than two reflections in ${name}`);
    }
    const fit = this.#fitOf(symmetry);
    if (fit === "kinked") {
      return this.#conflict(
        word,
        source,
        `would have a kink at ${axis < 0 ? "its seam" : `${name} = ${plane}`}`,
      );
    }
    if (fit) return void this.symmetries.push(symmetry);
    const conflict = this.#conflict(word, source, "do not lie evenly about it");
    const advice = `It cannot be used: ${conflict}`;
    this.unclear.push({ axis: Math.max(0, axis), plane, advice });
    return void this.#grids.warnings.push(advice);
  }

  /** Initial data are often put into a periodic box without being periodic, and are then taken as they are. */
  addPeriod(stated: Period, source = "the files"): void {
    const { axis } = stated;
    if (this.cell.some((other) => other.axis === axis)) return;
    const fitOf = (period: Period): Fit | undefined => this.#evidence.fitOfPeriod(period);
    const isAllowed = (period: Period): boolean => (fitOf(period) ?? "kinked") !== "kinked";
    if (isAllowed(stated)) return void this.cell.push(stated);
    const others = this.#evidence.periodsOf(axis);
    const { sure, likely } = bestOf(others, fitOf);
    const period = sure ?? likely ?? (source === FLAG ? others.find(isAllowed) : undefined);
    if (period) return void this.cell.push(period);
    const conflict = this.#conflict(`periodic-${"xyz"[axis]}`, source, "do not repeat");
    this.#grids.warnings.push(`It is not used: ${conflict}`);
  }

  /** Adds what the data prove at the faces of an axis, and returns its words. */
  detect(axis: number): string[] {
    const evidence = this.#evidence;
    const isOpen = (side: Side): boolean => evidence.isOpen(axis, side, this.symmetries, this.cell);
    const doubt = (plane: number, word: string): number =>
      this.unclear.push({
        axis,
        plane,
        advice: `The data end at ${"xyz"[axis]} = ${Number(plane.toPrecision(12))}, where no ` +
          `symmetry is stated and one nearly fits. If the run had it, pass --symmetry ${word}`,
      });
    const periodic = `periodic-${"xyz"[axis]}`;
    const periods = isOpen("lo") && isOpen("hi") ? evidence.periodsOf(axis) : [];
    const period = bestOf(periods, (one) => evidence.fitOfPeriod(one));
    if (period.sure) return this.cell.push(period.sure), [periodic];
    return (["lo", "hi"] as const).flatMap((side) => {
      if (!isOpen(side)) return [];
      const reflections = this.#reflections({ name: SYMMETRY_NAMES[axis], source: DATA }, [side]);
      const turns: SymmetryName[] = axis < 2 ? ["rot180", "rot90", "parity"] : ["parity"];
      const atZero = reflections.some(({ plane }) => plane === 0) ? turns : [];
      const choices = [...reflections, ...atZero.map((name) => ({ name, source: DATA }))];
      const { sure, likely } = bestOf<StatedSymmetry>(choices, this.#fitOf);
      if (sure) return this.symmetries.push(sure), [wordFor(sure)];
      if (likely) doubt(likely.plane ?? 0, wordFor(likely));
      else if (period.likely) doubt(period.likely[side], periodic);
      return [];
    });
  }
}

/** It adds to the snapshot's warnings. An empty list of `given` symmetries switches all off. */
export function settleFaces(grids: StoredGrids, given?: readonly SymmetryWord[]): Faces {
  const { domain, warnings } = grids;
  if (given?.length === 0) return { symmetries: [], cell: [], unclear: [] };
  if (grids.isExtract && !given) {
    const symmetries = domain.symmetries.map((one) =>
      axisOf(one) < 0 ? one : { ...one, plane: one.plane ?? 0 }
    );
    return { symmetries, cell: [...domain.cell], unclear: [] };
  }
  const faces = new Settlement(grids);
  const asked = statedBy(given ?? [], FLAG);
  const rank = (one: StatedSymmetry): number =>
    axisOf(one) < 0 ? 2 : Number(one.plane === undefined);
  const conflicts = [...domain.symmetries, ...asked.symmetries].sort((a, b) => rank(a) - rank(b))
    .flatMap((one) => faces.addSymmetry(one) ?? []);
  for (const period of domain.cell) faces.addPeriod(period, domain.source);
  for (const period of asked.cell) faces.addPeriod(period, FLAG);
  const shown = [2, 0, 1].flatMap((axis) => faces.detect(axis));
  if (conflicts.length > shown.length && !given) {
    throw new InputError(
      `Cannot apply it: ${conflicts[0]}. Pass --symmetry with those that the run had, or none`,
    );
  }
  warnings.push(...conflicts.map((conflict) => `It is not used: ${conflict}`));
  if (shown.length > 0 && domain.source) {
    warnings.push(
      `The data have the symmetry ${shown}, which was not read from ${domain.source}. It is used`,
    );
  }
  faces.cell.sort((a, b) => a.axis - b.axis);
  const order = (one: StatedSymmetry): number => SYMMETRY_NAMES.indexOf(one.name);
  faces.symmetries.sort((a, b) => order(a) - order(b));
  return faces;
}

/** The advice for an unclear face that lies near one of these surfaces. */
export function doubtNear({ unclear }: Faces, surfaces: readonly Shape[]): string | undefined {
  return unclear.find(({ axis, plane }) =>
    surfaces.some((shape) => Math.abs(shape.center[axis] - plane) < NEAR * meanRadius(shape))
  )?.advice;
}
