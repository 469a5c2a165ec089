/** All horizons of a series in one 3D scene, with a slider for the time. `browser/scene_main.ts` draws it. */
import { Buffer } from "node:buffer";
import { surfaceMesh } from "../../core/analysis/surface_mesh.ts";
import { extent, tabulate } from "../../core/math/arrays.ts";
import { once } from "../../core/math/memo.ts";
import { formatTime } from "../../core/series/history.ts";
import type { Merger } from "../../core/series/births.ts";
import type { NumberedHorizon } from "../../core/series/tracking/tracking.ts";
import { expansion } from "../../core/sphere/harmonics.ts";
import type { SeriesFolder } from "../../io/store/folder.ts";
import { withError } from "../tables/format.ts";
import { Html, html } from "../html.ts";
import {
  type Body,
  type ColourScale,
  type Frame,
  type Packed,
  type SceneData,
  shareOf,
  UNSTABLE_COLOUR,
  VIRIDIS,
} from "./scene_data.ts";
import { colourScale, ticksOf } from "./scene_scale.ts";
import { SCENE_SCRIPT } from "../scripts/scene.ts";

/** A longer series is thinned to about this many frames, which keeps the file small. */
const MAX_FRAMES = 150;
const BANDS = 24;

/**
 * `--at` is a place along the slider or the colour scale, from 0 to 1. A slider's knob stops 8px short
 * of either end. A browser prints the canvas without redrawing it, so there it keeps its proportions.
 */
const STYLE = `
#scene { margin: 1.5em 0; max-width: 900px; }
#scene .stage { position: relative; overflow: hidden; border: 1px solid #ccc; }
#scene canvas { display: block; width: 100%; height: min(440px, 85vw); cursor: grab; touch-action: pan-y; }
@media print { #scene canvas { height: auto; } #scene label { display: none; } }
#scene .number { position: absolute; translate: -50% -50%; padding: 0 4px; font-weight: 600; white-space: nowrap; background: #fffc; pointer-events: none; }
#scene .unstable { color: ${UNSTABLE_COLOUR}; }
#scene .controls { display: flex; flex-wrap: wrap; gap: 0.3em 1em; align-items: center; margin: 0.5em 0; }
#scene output { flex: 1; white-space: nowrap; }
#scene input[type=range] { display: block; width: 100%; margin: 0; }
#scene .merger { position: relative; margin: 0 8px; padding-top: 10px; }
#scene .merger i { position: absolute; top: 0; left: calc(100% * var(--at) - 6px); border: 6px solid transparent; border-top: 0; border-bottom: 9px solid #333; }
#scene .merger button { position: relative; left: calc(100% * var(--at)); translate: calc(-100% * var(--at)); }
#scene .scale { display: flex; gap: 1.2em; max-width: 520px; margin: 0.7em 1.2em 0.9em 0; line-height: 1; }
#scene .bar { position: relative; flex: 1; height: 14px; margin-bottom: 1.2em; print-color-adjust: exact; background: linear-gradient(to right, ${
  VIRIDIS.map((rgb) => `rgb(${rgb})`).join(", ")
}); }
#scene .tick { position: absolute; top: 100%; left: calc(100% * var(--at)); translate: -50%; padding-top: 7px; font-size: 0.85em; white-space: nowrap; background: linear-gradient(#333, #333) top / 1px 5px no-repeat; }`;

const sphere = once(() => surfaceMesh({ center: [0, 0, 0], radius: [1] }, BANDS));

function packed(coefficients: readonly number[]): Packed {
  const { directions } = sphere();
  const field = expansion(Float64Array.from(coefficients));
  const values = tabulate(directions.length, (k) => field(directions[k]));
  const [lo, hi] = extent(values);
  const bytes = Uint8Array.from(values, (value) => Math.round(255 * (value - lo) / (hi - lo || 1)));
  return { range: [lo, hi], bytes: Buffer.from(bytes).toString("base64") };
}

function bodyOf({ number, horizon }: NumberedHorizon): Body {
  const { surface: { center, radius, ricci }, inner, unstable } = horizon;
  // The curvature of an unstable surface would swamp the horizons' on one scale.
  const colours = unstable ? undefined : ricci && packed(ricci);
  const kind = unstable ? "unstable" : inner ? "inner" : "outermost";
  return { number, kind, center, radius: packed(radius), ricci: colours };
}

function framesOf(folder: SeriesFolder): Frame[] {
  const count = folder.readManifest().iterations.length;
  const stride = Math.ceil(count / MAX_FRAMES);
  const frames: Frame[] = [];
  const seen = new Set<number>();
  let step = 0;
  let numbers = "";
  for (const { result, horizons } of folder.steps()) {
    // A birth is always kept, and within limits each frame on which a horizon returns or goes.
    const present = String(horizons.map(({ number }) => number));
    const isKept = step % stride === 0 || step === count - 1 ||
      horizons.some(({ number, common }) => common && !seen.has(number)) ||
      present !== numbers && frames.length < 2 * MAX_FRAMES;
    step++;
    if (!result || horizons.length === 0 || !isKept) continue;
    numbers = present;
    for (const { number } of horizons) seen.add(number);
    frames.push({ time: Number(formatTime(result.time)), bodies: horizons.map(bodyOf) });
  }
  return frames;
}

/** The first frame with the common horizon. */
function birthOf({ into }: Merger, frames: readonly Frame[]): number {
  return frames.findIndex(({ bodies }) => bodies.some(({ number }) => number === into));
}

/** Where a time lies along the slider, from 0 to 1. Its frames are evenly spaced, whatever their times. */
export function placeOnSlider(times: readonly number[], time: number): number {
  const next = times.findIndex((other) => other > time);
  if (next <= 0) return next === 0 ? 0 : 1;
  return (next - (times[next] - time) / (times[next] - times[next - 1])) / (times.length - 1);
}

function mergerMark(merger: Merger, frames: readonly Frame[]): Html {
  const { value, error } = merger.time;
  const at = placeOnSlider(frames.map(({ time }) => time), value).toFixed(4);
  const words = `Merger into horizon ${merger.into} at t = ${withError(value, error)}`;
  const button = html`<button type="button" value="${birthOf(merger, frames)}">${words}</button>`;
  return html`<div class="merger" style="--at: ${at}"><i></i>${button}</div>`;
}

function colourKey(scale: ColourScale): Html {
  const ticks = ticksOf(scale).map((value) => {
    const at = shareOf(scale, value).toFixed(4);
    return html`<span class="tick" style="--at: ${at}">${String(value).replace("-", "−")}</span>`;
  });
  return html`<div class="scale">R̂<div class="bar">${ticks}</div></div>`;
}

function captionOf({ frames, scale }: SceneData): string {
  const kinds = new Set(frames.flatMap(({ bodies }) => bodies.map(({ kind }) => kind)));
  return [
    "The horizons are drawn in the simulation's coordinates.",
    scale ? "The colour is the dimensionless Ricci scalar R̂, which is 1 on a round sphere." : "",
    scale ? "The colour scale is the same at all times, and is stretched near 1." : "",
    kinds.has("inner") ? "A common horizon is translucent while horizons are found inside it." : "",
    kinds.has("unstable") ? "The red mesh is the unstable surface inside a horizon." : "",
    "Drag or use the arrow keys to turn the scene.",
  ].filter(Boolean).join(" ");
}

/** It opens on the birth of the last common horizon. */
export function scene(folder: SeriesFolder, mergers: readonly Merger[]): Html {
  const { directions, faces } = sphere();
  const frames = framesOf(folder);
  const scale = colourScale(frames);
  const data: SceneData = { mesh: { bands: BANDS, directions, faces }, frames, scale };
  // It holds no text of the user's, so nothing in it can end the script.
  const json = JSON.stringify(
    data,
    (key, value) =>
      typeof value === "number" && key !== "time" ? Number(value.toPrecision(7)) : value,
  );
  const first = Math.max(0, ...mergers.map((merger) => birthOf(merger, frames)));
  const last = frames.length - 1;
  const hasInside = frames.some(({ bodies }) => bodies.some(({ kind }) => kind !== "outermost"));
  // Without autocomplete="off", Back restores the controls after the scene has been drawn.
  const inside =
    html`<label><input type="checkbox" autocomplete="off" checked> Show inner surfaces</label>`;
  const play = html`<button type="button" class="play">Play</button>`;
  const parts = [
    html`
      <div class="stage">
        <canvas tabindex="0" aria-label="The horizons in 3D"></canvas>
      </div>
    `,
    html`<div class="controls">${play}<output></output>${hasInside ? inside : ""}</div>`,
    html`
      <input type="range" autocomplete="off" aria-label="time" min="0" max="${last}"
        value="${first}">
    `,
    mergers.map((merger) => mergerMark(merger, frames)),
    scale ? colourKey(scale) : "",
    html`<figcaption>${captionOf(data)}</figcaption>`,
    new Html(`<script type="application/json">${json}</script>`),
  ];
  const [style, script] = [`<style>${STYLE}</style>`, `<script>${SCENE_SCRIPT}</script>`];
  return html`${new Html(style)}<figure id="scene">${parts}</figure>${new Html(script)}`;
}
