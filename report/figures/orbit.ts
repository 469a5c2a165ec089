/** The paths of the horizons, and the orbit of a binary. */
import { extent, range } from "../../core/math/arrays.ts";
import { add, AXES, scale } from "../../core/math/vector.ts";
import { formatTime, type History } from "../../core/series/history.ts";
import type { OrbitPoint } from "../../core/series/binary/orbit.ts";
import type { NumberedHorizon } from "../../core/series/tracking/tracking.ts";
import { holesAmong } from "../../core/series/summary.ts";
import { expansion } from "../../core/sphere/harmonics.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import type { MergedSeries } from "../../run/merge.ts";
import { type Curve, lineChart, type Point, TIME_AXIS } from "./charts.ts";
import { formatQuantity } from "../tables/format.ts";
import { thinned } from "./history.ts";
import type { Html } from "../html.ts";
import { figure } from "../pages/page.ts";
import { RESOLVED } from "./scales.ts";

/** The indices of two coordinates. */
type Plane = readonly [number, number];

const PLANES: readonly Plane[] = [[0, 1], [0, 2], [1, 2]];
const OUTLINE_POINTS = 96;

/** On the scale of its own size, a hole at rest is a dot. */
function sizeOf(histories: readonly History[]): number {
  return Math.max(...histories.map(({ last }) => last.irreducibleMass.value ?? 0));
}

/** The coordinate planes, first the one that shows most of the paths. */
function planesFor(histories: readonly History[]): Plane[] {
  const places = histories.flatMap(({ timeSamples }) => timeSamples.map(({ place }) => place));
  const reaches = range(0, 2).map((axis) => {
    const [least, greatest] = extent(places.map((place) => place[axis]));
    return Math.max(greatest - least, 0.01 * sizeOf(histories));
  });
  const seen = ([i, j]: Plane): number => reaches[i] + reaches[j];
  return PLANES.toSorted((a, b) => seen(b) - seen(a));
}

/** The section of a surface through its center. */
function outlineOf(
  { horizon: { surface, center }, place }: NumberedHorizon,
  [i, j]: Plane,
): Point[] {
  const radius = expansion(Float64Array.from(surface.radius));
  const origin = add(surface.center, add(place, center, -1));
  return range(0, OUTLINE_POINTS).map((k) => {
    const angle = 2 * Math.PI * k / OUTLINE_POINTS;
    const direction = add(scale(AXES[i], Math.cos(angle)), AXES[j], Math.sin(angle));
    const point = add(origin, direction, radius(direction));
    return { x: point[i], y: point[j] };
  });
}

interface Outlines {
  time: number;
  horizons: readonly NumberedHorizon[];
}

/** The first slice with a horizon, and the first with each common one. */
function snapshotsOf({ histories, summary }: MergedSeries, folder: SeriesFolder): Outlines[] {
  const starts = (kept: readonly History[]): number[] =>
    kept.map(({ timeSamples }) => timeSamples[0].step);
  const common = histories.filter(({ number }) =>
    summary.mergers.some(({ into }) => into === number)
  );
  const steps = new Set([Math.min(...starts(histories)), ...starts(common)]);
  const snapshots: Outlines[] = [];
  let step = 0;
  for (const { result, horizons } of folder.steps()) {
    if (steps.has(step++) && result) snapshots.push({ time: result.time, horizons });
    if (snapshots.length === steps.size) break;
  }
  return snapshots;
}

/** The paths with the horizons' outlines, in two planes. The first shows most. */
export function pathFigures(merged: MergedSeries, folder: SeriesFolder): Html[] {
  const { histories, summary: { mergers } } = merged;
  const snapshots = snapshotsOf(merged, folder);
  const [first, ...later] = snapshots.map(({ time }) => `t = ${formatTime(time)}`);
  const subtitle = later.length > 0
    ? `Outlines at ${first} (dashed) and, with the common horizon, at ${later.join(", ")}`
    : `Outlines at ${first}`;
  const subject = mergers.length === 1
    ? `The merger at t = ${formatQuantity(mergers[0].time)}`
    : holesAmong(histories).length > 1
    ? "The paths of the horizons"
    : "The path of the horizon";
  return planesFor(histories).slice(0, 2).map((plane) => {
    const [x, y] = plane.map((axis) => "xyz"[axis]);
    const curves = histories.flatMap(({ name, number, timeSamples, unstable }, colour): Curve[] => {
      if (unstable) return [];
      const points = thinned(timeSamples).map(({ place, time, vectorErrors }) => (
        { x: place[plane[0]], y: place[plane[1]], time, error: vectorErrors?.center }
      ));
      const outlines = snapshots.flatMap(({ horizons }, k) =>
        horizons.filter((horizon) => horizon.number === number).map((horizon): Curve => ({
          label: "",
          colour,
          style: "line",
          isDashed: k === 0 && later.length > 0,
          points: outlineOf(horizon, plane),
        }))
      );
      return [{ label: name, colour, points }, ...outlines];
    });
    const labels = {
      name: `paths-${x}${y}`,
      title: `${subject}, in the ${x}${y} plane`,
      subtitle,
      caption:
        "The symbols follow the center of each horizon, and the outlines are its cross-sections, in the simulation's coordinates.",
    };
    const axes = { x: `${x} (code units)`, y: `${y} (code units)`, square: true };
    return figure(labels, lineChart(curves, { ...axes, leastSpan: sizeOf(histories) }));
  });
}

const ORBIT = [
  ["separation", "the separation of the centers", "separation (code units)", 1],
  ["frequency", "the orbital frequency", "frequency Ω (1/code units)", -1],
  ["phase", "the orbital phase", "phase (radians)", 0],
] as const;

/** One figure for each part of the orbit that is known. A curve breaks where it is not. */
export function orbitFigures(orbit: readonly OrbitPoint[]): Html[] {
  if (orbit.length < 2) return [];
  return ORBIT.flatMap(([key, subject, y, dimension]) => {
    const points = thinned(orbit).map((point) => (
      { x: point.time, y: point[key] ?? NaN, error: point.errors[key] || null }
    ));
    const known = points.filter((point) => Number.isFinite(point.y)).length;
    if (known < 2) return [];
    const caption = "This quantity depends on the gauge." +
      (known < points.length
        ? " It is left out where the slices are too far apart to count the orbits."
        : "");
    const axes = { x: TIME_AXIS, y, leastSpan: RESOLVED * orbit[0].separation ** dimension };
    const labels = { name: `orbit-${key}`, title: `The binary: ${subject}`, caption };
    return [figure(labels, lineChart([{ label: "", points }], axes))];
  });
}
