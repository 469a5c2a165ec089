/** Which holes an outermost horizon holds: those found inside it, and vanished ones by the area law. */
import { shapeOf } from "../../analysis/analyze.ts";
import type { HorizonResult } from "../../analysis/result.ts";
import { minimumBy, sumOver } from "../../math/arrays.ts";
import { norm } from "../../math/vector.ts";
import { nearestImage } from "../../slice/periodic_cell.ts";
import { radialGap } from "../../surface/shape.ts";
import { areaOf, type Now, type Track } from "./track.ts";

/** Without error estimates, as in an old --quick series, each area is trusted to this share of itself. */
export const ROUGH_AREA = 5e-4;
/** A hole may grow this many times faster than it did, with no merger. */
const SPURT = 1.5;

/** An outermost horizon, and the outermost tracks that its slice ties to it. */
export interface Holder {
  horizon: HorizonResult;
  /** Those of the inner horizons found in it. */
  inside: readonly Track[];
  /** The one that it resembles. */
  own?: Track;
}

function errorOf(horizon: HorizonResult): number {
  const { area } = horizon;
  return ("error" in area ? area.error : null) ?? ROUGH_AREA * areaOf(horizon);
}

/** Hawking's area law, within the error estimates: a horizon has at least the sum of the areas of its holes. */
function hasRoomFor(horizon: HorizonResult, tracks: readonly Track[]): boolean {
  const least = sumOver(tracks.length, (k) => tracks[k].area - errorOf(tracks[k].horizon));
  return areaOf(horizon) + errorOf(horizon) >= least;
}

/** Whether it is larger than the error estimates and the hole's own growth explain. A small companion adds little area. */
function hasOutgrown(horizon: HorizonResult, track: Track, time: number): boolean {
  const own = SPURT * Math.abs(track.growthBy(time));
  const most = track.area * Math.exp(own) + errorOf(track.horizon);
  return areaOf(horizon) - errorOf(horizon) > most;
}

/** From a hole's last place to the horizon; Infinity if neither light nor the hole is fast enough. */
function gapTo(horizon: HorizonResult, track: Track, { time, cell }: Now): number {
  const gap = radialGap(shapeOf(horizon.surface))(nearestImage(cell, track.place, horizon.center));
  const reach = Math.max(1, norm(track.velocity)) * (time - track.time);
  return time > track.time && gap > reach ? Infinity : gap;
}

export function largestOf(tracks: readonly Track[]): Track {
  return minimumBy(tracks, ({ area }) => -area);
}

/** `vanished` has the last seen first, and among those the nearest. */
function holesOf(
  { horizon, inside, own }: Holder,
  vanished: readonly Track[],
  time: number,
): Track[] {
  const holes = [...inside];
  if (own && !holes.includes(own) && hasRoomFor(horizon, [...holes, own])) holes.push(own);
  const shown = [...holes];
  for (const track of vanished) {
    // One that was lost earlier explains only the jump of a single hole whose growth is known.
    const isEarlier = holes.length > 0 && holes.every(({ time }) => time > track.time);
    const isNeedless = isEarlier && (holes.length > 1 || holes[0].growth === undefined);
    if (!isNeedless && hasRoomFor(horizon, [...holes, track])) holes.push(track);
  }
  if (holes.length === shown.length) return shown;
  return holes.length > 1 && hasOutgrown(horizon, largestOf(holes), time) ? holes : shown;
}

/**
 * For each holder the tracks that it holds. Two or more are a merger. A track that has vanished goes
 * to the nearest horizon that is new, or has grown.
 */
export function holesHeld(
  holders: readonly Holder[],
  vanished: readonly Track[],
  now: Now,
): Track[][] {
  // A hole that was lost earlier may resemble the new common horizon of two that have only now vanished.
  const isFresh = (track: Track): boolean => vanished.every(({ time }) => time <= track.time);
  const freed = holders.map((holder) =>
    holder.own && !isFresh(holder.own) ? { ...holder, own: undefined } : holder
  );
  const grown = freed.filter(({ horizon, own }) => !own || hasOutgrown(horizon, own, now.time));
  const offers = vanished.flatMap((track) => {
    const near = grown.filter(({ horizon }) => hasRoomFor(horizon, [track]))
      .map((holder) => ({ holder, track, gap: gapTo(holder.horizon, track, now) }))
      .filter(({ gap }) => gap < Infinity);
    return near.length > 0 ? [minimumBy(near, ({ gap }) => gap)] : [];
  }).sort((a, b) => b.track.time - a.track.time || a.gap - b.gap);
  return freed.map((holder, k) => {
    const offered = offers.filter((offer) => offer.holder === holder).map(({ track }) => track);
    const holes = holesOf(holder, offered, now.time);
    return holes.length > 1 || holder === holders[k] ? holes : holesOf(holders[k], [], now.time);
  });
}
