/** The one colour scale for all times of the 3D scene, and its ticks. */
import { extent, range } from "../../core/math/arrays.ts";
import { type Body, type ColourScale, type Frame, shareOf } from "./scene_data.ts";

/** The scale reaches at least so far from 1, or a round horizon would show its noise. */
const LEAST_REACH = 0.01;
/** The least share of the scale between two ticks, so that their labels fit on a phone. */
const TICK_ROOM = 0.13;
const TICK_SAMPLES = 100;

function rangeOf(bodies: readonly Body[]): [number, number] {
  const ends = bodies.flatMap(({ ricci }) => ricci?.range ?? []);
  return extent([1 - LEAST_REACH, 1 + LEAST_REACH, ...ends]);
}

/** A multiple of a decimal step, without the round-off of the product. */
function multiple(count: number, step: number): number {
  return Number((count * step).toPrecision(12));
}

/**
 * It includes every value. A newborn common horizon spans several times the range in which it settles,
 * so the scale is spread out over the range of the last horizons.
 */
export function colourScale(frames: readonly Frame[]): ColourScale | undefined {
  const bodies = frames.flatMap((frame) => frame.bodies);
  if (!bodies.some(({ ricci }) => ricci)) return undefined;
  const [lo, hi] = rangeOf(bodies);
  const step = 10 ** Math.floor(Math.log10((hi - lo) / 2) + 1e-9 - 0.5);
  const last = rangeOf(frames[frames.length - 1].bodies.filter(({ kind }) => kind === "outermost"));
  return {
    least: multiple(Math.floor(lo / step), step),
    greatest: multiple(Math.ceil(hi / step), step),
    width: (last[1] - last[0]) / 4,
  };
}

/** The ends, and between them the roundest values that have room, beginning with 1. */
export function ticksOf(scale: ColourScale): number[] {
  const { least, greatest, width } = scale;
  const [from, to] = [least, greatest].map((end) => Math.asinh((end - 1) / width));
  const samples = range(0, TICK_SAMPLES)
    .map((k) => 1 + width * Math.sinh(from + (to - from) * k / TICK_SAMPLES));
  const [finest, coarsest] = [width, greatest - least].map((size) => Math.floor(Math.log10(size)));
  const steps = range(finest, coarsest).reverse().flatMap((k) => [5 * 10 ** k, 10 ** k]);
  const candidates = steps.flatMap((step) =>
    samples.map((value) => multiple(Math.round(value / step), step))
  );
  const ticks = [least, greatest];
  for (const value of [1, ...candidates].filter((value) => value > least && value < greatest)) {
    const room = ticks.map((tick) => Math.abs(shareOf(scale, tick) - shareOf(scale, value)));
    if (Math.min(...room) >= TICK_ROOM) ticks.push(value);
  }
  return ticks.sort((a, b) => a - b);
}
