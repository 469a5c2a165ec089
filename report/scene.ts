/** All horizons of a series in one 3D scene, with a slider for the time. `scene_script.ts` draws it. */
import { Buffer } from "node:buffer";
import { surfaceMesh } from "../core/analysis/surface_mesh.ts";
import { extent, tabulate } from "../core/math/arrays.ts";
import { once } from "../core/math/memo.ts";
import { formatTime } from "../core/series/history.ts";
import type { Merger } from "../core/series/story.ts";
import type { NumberedHorizon } from "../core/series/tracking.ts";
import { expansion } from "../core/sphere/harmonics.ts";
import type { SeriesFolder } from "../io/series/folder.ts";
import { Html, html } from "./page.ts";
import { SCENE_SCRIPT } from "./scene_script.ts";

/** A longer series is thinned to about this many frames, which keeps the file small. */
const MAX_FRAMES = 150;

const sphere = once(() => surfaceMesh({ center: [0, 0, 0], radius: [1] }, 24));

/** A field at the mesh's corners, as one byte each between its least and greatest value. */
interface Packed {
  range: [number, number];
  bytes: string;
}

function packed(coefficients: readonly number[]): Packed {
  const { directions } = sphere(), field = expansion(Float64Array.from(coefficients));
  const values = tabulate(directions.length, (k) => field(directions[k])),
    [lo, hi] = extent(values);
  const bytes = Uint8Array.from(values, (value) => Math.round(255 * (value - lo) / (hi - lo || 1)));
  return { range: [lo, hi], bytes: Buffer.from(bytes).toString("base64") };
}

function bodyOf({ number, horizon }: NumberedHorizon): Record<string, unknown> {
  const { surface: { center, radius, ricci }, inner, unstable } = horizon;
  // The curvature of an unstable surface would swamp the horizons' on one scale.
  const colours = unstable ? undefined : ricci && packed(ricci);
  // Bodies are drawn from the deepest outward: holes inside, the unstable surface, the horizon.
  const depth = unstable ? 1 : inner ? 2 : 0;
  return { number, depth, center, radius: packed(radius), ricci: colours };
}

export function scene(folder: SeriesFolder, _mergers: readonly Merger[]): Html {
  const count = folder.readManifest().iterations.length, stride = Math.ceil(count / MAX_FRAMES);
  const frames = [];
  let step = 0, numbers = "";
  for (const { result, horizons } of folder.steps()) {
    // A frame on which a horizon comes or goes is always kept.
    const present = String(horizons.map(({ number }) => number));
    const isKept = step % stride === 0 || step === count - 1 ||
      present !== numbers && frames.length < 2 * MAX_FRAMES;
    step++;
    if (!result || horizons.length === 0 || !isKept) continue;
    numbers = present;
    frames.push({ time: formatTime(result.time), bodies: horizons.map(bodyOf) });
  }
  const { directions, faces } = sphere();
  // It holds only numbers and base64, so nothing in it can end the script.
  const data = JSON.stringify(
    { directions, faces, frames },
    (_, value) => typeof value === "number" ? Number(value.toPrecision(7)) : value,
  );
  const bodies = frames.flatMap((frame) => frame.bodies);
  const caption = [
    bodies.some(({ ricci }) => ricci)
      ? "The horizons in the simulation's coordinates, coloured by the curvature R̂, which is 1 on a round sphere."
      : "The horizons in the simulation's coordinates.",
    bodies.some(({ depth }) => depth) ? "One that holds others is translucent." : "",
    bodies.some(({ depth }) => depth === 1)
      ? "The unstable surface under a horizon is plain blue."
      : "",
    "Drag or use the arrow keys to turn the scene.",
  ].join(" ");
  const controls = html`
    <button type="button">Play</button><input type="range" aria-label="time" min="0" max="${frames
      .length - 1}"
      value="0"><output></output>
  `;
  const script = new Html(`<script>(${SCENE_SCRIPT})(${data});</script>`);
  return html`
    <figure id="scene">
      <canvas width="900" height="520" tabindex="0"></canvas>
      <div>${controls}</div>
      <figcaption>${caption}</figcaption>
    </figure>${script}
  `;
}
