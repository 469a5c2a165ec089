/** Keeps the data around a slice's horizons, and proves that they alone give the same horizons. */
import { shapeOf } from "../../core/analysis/analyze.ts";
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import { InputError, orMistake } from "../../core/errors.ts";
import { type Ball, ballAround } from "../../core/finder/first_surfaces.ts";
import { mayShareHorizon } from "../../core/finder/grouping.ts";
import { distance } from "../../core/math/vector.ts";
import { type FieldName, namesOf } from "../../core/slice/fields.ts";
import { meanRadius, radiusRange, type Shape, sphereShape } from "../../core/surface/shape.ts";
import { type LoadedSlice, withCatalog } from "../../io/catalog/catalog.ts";
import { candidateSpheres, requireCopy, writeAround } from "../../io/store/extracts.ts";
import { analyzeLoaded, optionsAt, type TrackedOptions } from "../slice/iteration.ts";

/**
 * What is kept beside the surfaces, at one attempt after another: a sphere of so many times the size
 * of each lone hole, and of each group of holes that may share a horizon. Last comes the whole slice.
 */
const ATTEMPTS = [{ lone: 0, group: 1.2 }, { lone: 2, group: 2 }, { lone: 5, group: 5 }, undefined];
/** The least and, without error estimates, the only tolerance of an area, over the area. */
const AREA = { least: 1e-6, withoutErrors: 1e-3 };
/** The tolerance of a group's least expansion, which dates a merger. */
const LEAST_EXPANSION = 0.01;

/** Writes the extract of a slice that has horizons, and reads it back. It gives the fields that it holds. */
export async function keepExtract(
  path: string,
  { loaded, result, options }: { loaded: LoadedSlice; result: Result; options: TrackedOptions },
): Promise<FieldName[]> {
  let fields: FieldName[] = [];
  const contents = {
    horizons: result.horizons.filter(({ unstable }) => !unstable).map(surfaceOf),
    warnings: warningsOfSearch(result),
  };
  const candidates = candidateSpheres(loaded);
  for (const reach of ATTEMPTS) {
    const surfaces = reach && [...surfacesOf(result, reach), ...candidates];
    const written = await writeAround(path, loaded, { ...contents, surfaces });
    const isEnough = await withCatalog([path], (catalog) => {
      const copy = catalog.load(result.iteration);
      requireCopy(copy, written, path);
      if (!reach) return true;
      const again = orMistake(() => analyzeLoaded(catalog, copy, checking(options, result)));
      return !(again instanceof InputError) && agree(result, again);
    });
    fields = namesOf(written.fields);
    if (isEnough) break;
  }
  return fields;
}

function surfaceOf({ surface }: Pick<HorizonResult, "surface">): Shape {
  return shapeOf(surface);
}

/** The search that a series of the extracts will make. Given shapes are measured as they are. */
function checking(asked: TrackedOptions, { time }: Result): TrackedOptions {
  const { order, lmax, unstable, shapes } = optionsAt(asked, time).options;
  return { order, lmax, unstable, shapes, guesses: [], keep: "all", quick: true };
}

/** What the whole data showed, and the extract may not. */
function warningsOfSearch({ warnings, failures, horizons }: Result): string[] {
  const searches = horizons.flatMap(({ warnings }) => warnings)
    .filter(({ code }) => code === "maybe-inner" || code === "too-many-holes");
  return [
    ...warnings.map(({ message }) => message),
    ...[...failures, ...searches].map(({ message }) => `Before the extraction: ${message}`),
  ];
}

/** The horizons, the places where a search failed, and spheres on which the search can begin. */
function surfacesOf(result: Result, reach: { lone: number; group: number }): Shape[] {
  const spheres = clustersOf(result).flatMap((balls) => {
    const { position, radius } = ballAround(balls);
    const factor = balls.length > 1 ? reach.group : reach.lone;
    return factor > 0 ? [sphereShape(position, factor * radius)] : [];
  });
  return [...[...result.horizons, ...result.failures].map(surfaceOf), ...spheres];
}

/** The outermost horizons, with those together that were searched together or may share a horizon. */
function clustersOf({ horizons, groups = [] }: Result): Ball[][] {
  const balls = horizons.map(surfaceOf).map((shape) => (
    { position: shape.center, radius: radiusRange(shape)[1] }
  ));
  let clusters: Ball[][] = [];
  for (const ball of balls.filter((_, k) => !horizons[k].inner)) {
    const near = clusters.filter((cluster) => mayShareHorizon([...cluster, ball]));
    clusters = [...clusters.filter((cluster) => !near.includes(cluster)), [ball, ...near.flat()]];
  }
  return [...clusters, ...groups.map((group) => group.horizons.map((k) => balls[k]))];
}

/** Whether the extract gives the same horizons and groups, and no doubt of its own. */
function agree(whole: Result, part: Result): boolean {
  const doubts = ({ failures, horizons }: Result): number =>
    failures.length +
    horizons.flatMap(({ warnings }) => warnings)
      .filter(({ code }) => code === "maybe-inner" || code === "no-unstable-surface").length;
  const { groups: kept = [] } = part;
  return part.horizons.length === whole.horizons.length &&
    whole.horizons.every((horizon) => part.horizons.some((other) => isSame(horizon, other))) &&
    doubts(part) <= doubts(whole) &&
    (whole.groups ?? []).every(({ horizons, leastExpansion }) =>
      kept.some((other) =>
        other.horizons.length === horizons.length &&
        Math.abs(other.leastExpansion - leastExpansion) < LEAST_EXPANSION
      )
    );
}

function isSame(horizon: HorizonResult, other: HorizonResult): boolean {
  const { area, center, inner, resolution } = horizon;
  if (area.value === null || other.area.value === null) return area.value === other.area.value;
  const tolerance = Math.max(
    area.error ?? AREA.withoutErrors * area.value,
    AREA.least * area.value,
  );
  return inner === other.inner && resolution.spacing === other.resolution.spacing &&
    distance(center, other.center) < 0.05 * meanRadius(surfaceOf(horizon)) &&
    Math.abs(area.value - other.area.value) <= tolerance;
}
