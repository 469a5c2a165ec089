/** A field over the surface as a map, and the surface itself in three dimensions. */
import * as Plot from "@observablehq/plot";
import type { HorizonResult } from "../../core/analysis/result.ts";
import { surfaceMesh } from "../../core/analysis/surface_mesh.ts";
import { extent, range } from "../../core/math/arrays.ts";
import {
  add,
  AXES,
  cross,
  dot,
  fromAngles,
  norm,
  scale,
  subtract,
  unit,
  type Vec3,
} from "../../core/math/vector.ts";
import { expansion } from "../../core/sphere/harmonics.ts";
import { plain } from "../tables/format.ts";
import { COLOURS } from "./charts.ts";
import { type Drawing, WIDTH } from "./drawing.ts";
import { draw } from "./plot.ts";

const LEVELS = 16;

/** The colour scale of some values; a signed one is centred on zero. */
function colourScale(
  values: readonly number[],
  signed: boolean,
): { domain: [number, number]; scheme: Plot.ColorScheme } {
  const [least, greatest] = extent(values);
  const reach = Math.max(-least, greatest, 1e-6);
  return signed
    ? { domain: [-reach, reach], scheme: "BuRd" }
    : { domain: [least, Math.max(greatest, least + 1e-6)], scheme: "Viridis" };
}

/** A colour bar in the right margin. */
function colourBar([lo, hi]: readonly number[], label: string): Plot.Markish[] {
  const place = (share: number): { frameAnchor: "right"; dy: number } => ({
    frameAnchor: "right",
    dy: 12 * (LEVELS - 1) * (0.5 - share),
  });
  const digits = Math.min(
    9,
    3 + Math.max(0, Math.floor(Math.log10(Math.max(-lo, hi) / (hi - lo)))),
  );
  return [
    ...range(0, LEVELS - 1).map((k) =>
      Plot.dot([lo + (hi - lo) * k / (LEVELS - 1)], {
        ...place(k / (LEVELS - 1)),
        dx: 20,
        fill: Plot.identity,
        symbol: "square",
        r: 7.2,
      })
    ),
    ...[0, 0.5, 1].map((share) =>
      Plot.text([plain(lo + (hi - lo) * share, digits)], {
        ...place(share),
        dx: 31,
        textAnchor: "start",
      })
    ),
    Plot.text([label], { ...place(1.12), dx: 13, textAnchor: "start" }),
  ];
}

export function fieldMap(coefficients: readonly number[], label: string, signed: boolean): Drawing {
  const field = expansion(Float64Array.from(coefficients));
  const [columns, rows] = [96, 48];
  const values = range(0, rows - 1).flatMap((i) =>
    range(0, columns - 1).map((j) =>
      field(fromAngles(Math.PI * (i + 0.5) / rows, 2 * Math.PI * (j + 0.5) / columns))
    )
  );
  const color = colourScale(values, signed);
  const [lo, hi] = color.domain;
  const thresholds = range(0, LEVELS - 1).map((k) => lo + (hi - lo) * (k - 0.5) / (LEVELS - 1));
  const axis = { labelAnchor: "center", labelArrow: "none" } as const;
  return draw({
    height: 300,
    marginLeft: 50,
    marginRight: 112,
    marginBottom: 42,
    color: { type: "linear", clamp: true, ...color },
    x: { ...axis, label: "φ (degrees)", ticks: range(0, 360, 90) },
    y: { ...axis, label: "θ (degrees)", ticks: range(0, 180, 45), reverse: true },
    marks: [
      Plot.contour(values, {
        width: columns,
        height: rows,
        x1: 0,
        x2: 360,
        y1: 0,
        y2: 180,
        thresholds,
        value: Plot.identity,
        fill: ({ value }: { value: number }) => value + (hi - lo) / (2 * (LEVELS - 1)),
      }),
      Plot.frame(),
      ...colourBar(color.domain, label),
    ],
  });
}

/** An orthographic view, from a direction chosen to show the spin axis at nearly its full length. */
export function shapeView({ surface, center, spinVector }: HorizonResult): Drawing {
  const spin = spinVector && norm(spinVector) > 0 ? unit(spinVector) : undefined;
  const views = range(0, 7).map((k) => fromAngles(1.2, 0.5 + k * Math.PI / 4));
  const eye = views.reduce((a, b) =>
    spin && Math.abs(dot(b, spin) - 0.25) < Math.abs(dot(a, spin) - 0.25) ? b : a
  );
  const right = unit(cross(AXES[2], eye));
  const up = cross(eye, right);
  const flat = (v: Vec3): [number, number] => [dot(v, right), dot(v, up)];
  const { directions, points, faces } = surfaceMesh(surface, 24);
  const arms = points.map((point) => subtract(point, center));
  const ricci = expansion(Float64Array.from(surface.ricci ?? [0]));
  const radius = expansion(Float64Array.from(surface.radius));
  const front = faces.filter(([a, b, c]) =>
    dot(cross(subtract(arms[b], arms[a]), subtract(arms[c], arms[a])), eye) > 0
  )
    .sort((a, b) => dot(arms[a[0]], eye) - dot(arms[b[0]], eye))
    .map((face) => ({
      type: "Polygon",
      coordinates: [[...face, face[0]].map((corner) => flat(arms[corner]))],
      value: ricci(
        unit(face.reduce<Vec3>((sum, corner) => add(sum, directions[corner]), [0, 0, 0])),
      ),
    }));
  const reach = 1.45 * Math.max(...arms.map(norm));
  const color = colourScale(directions.map(ricci), false);
  const ratio = (WIDTH - 174) / 298;
  const arrow = (from: Vec3, to: Vec3, text: string, stroke: string): Plot.Markish[] => {
    const [[x1, y1], [x2, y2]] = [flat(from), flat(to)];
    const [x, y] = flat(add(to, unit(subtract(to, from)), 0.08 * reach));
    return [
      Plot.arrow([0], { x1, y1, x2, y2, stroke, strokeWidth: 2, headLength: 9 }),
      Plot.text([text], { x: () => x, y: () => y, fill: stroke }),
    ];
  };
  const corner = add(scale(right, -0.98 * ratio * reach + 0.35 * reach), up, -0.68 * reach);
  const axis = { labelAnchor: "center", labelArrow: "none", ticks: 5 } as const;
  return draw({
    height: 360,
    marginLeft: 62,
    marginRight: 112,
    marginBottom: 42,
    color: { type: "linear", ...color },
    x: { ...axis, label: "across the view (code units)", domain: [-ratio * reach, ratio * reach] },
    y: { ...axis, label: "up the view (code units)", domain: [-reach, reach] },
    marks: [
      Plot.frame(),
      Plot.geo(front, {
        fill: surface.ricci ? (face) => face.value : "#cfe3f0",
        stroke: "#000",
        strokeOpacity: 0.25,
        strokeWidth: 0.4,
      }),
      ...spin ? arrow(scale(spin, radius(spin)), scale(spin, 0.9 * reach), "J", COLOURS[1]) : [],
      ...AXES.flatMap((e, i) => arrow(corner, add(corner, e, 0.22 * reach), "xyz"[i], "#555")),
      ...surface.ricci ? colourBar(color.domain, "R̂") : [],
    ],
  });
}
