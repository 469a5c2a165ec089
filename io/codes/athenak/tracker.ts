/** A tracker's file, which alone says where a horizon dump lies and after which step it was made. */
import { firstWhere } from "../../../core/math/arrays.ts";
import { add, distance, subtract, type Vec3, vec3 } from "../../../core/math/vector.ts";
import { filesIn } from "../../listing.ts";
import { parseNumber, readText } from "../../text.ts";

interface Row {
  cycle: number;
  time: number;
  position: Vec3;
  velocity: Vec3;
}

export interface TrackerFile {
  source: string;
  /** In the order of time. */
  rows: Row[];
}

export interface DumpPlace {
  cycle: number;
  time: number;
  center: Vec3;
  /** True where no rows around its time give the center. */
  isGuessed: boolean;
  warnings: string[];
}

/** A straight line between two rows errs by Δv Δt / 8. Beyond this Δv, that is worth a warning. */
const CURVED = 0.01;

/** A row has the cycle, the time, x, y, z, and the velocity. Of a repeated cycle, the last serves. */
export function readTrackerFile(run: string, tracker: string): TrackerFile | undefined {
  const source = filesIn(run).find((file) => file.endsWith(`.co_${tracker}.txt`));
  if (!source) return undefined;
  const rows = new Map<number, Row>();
  for (const line of readText(source).split("\n")) {
    const numbers = line.trim().split(/\s+/).map((word) => parseNumber(word) ?? NaN);
    if (numbers.length !== 8 || numbers.some(Number.isNaN)) continue;
    const [cycle, time] = numbers;
    const [position, velocity] = [2, 5].map((first) => vec3((i) => numbers[first + i]));
    rows.set(cycle, { cycle, time, position, velocity });
  }
  return { source, rows: [...rows.values()].sort((a, b) => a.time - b.time) };
}

/**
 * A dump and its tracker's row are written after a step, but carry the cycle and the time from before
 * it. So one step is added, whose length the neighbouring rows give. Rows may be sparser than the
 * steps, and a restart begins the file anew. Undefined for a track without rows.
 */
export function placeOn(
  { source, rows }: TrackerFile,
  dump: { path: string; time: number; count: number },
): DumpPlace | undefined {
  if (rows.length === 0) return undefined;
  const { path, time } = dump;
  const next = firstWhere(rows.length, (k) => rows[k].time >= time);
  const around = [next - 1, next].filter((k) => rows[k]);
  const [k] = around.sort((a, b) => Math.abs(rows[a].time - time) - Math.abs(rows[b].time - time));
  const row = rows[k];
  const stepTo = (other?: Row): number =>
    other ? Math.max(0, (other.time - row.time) / (other.cycle - row.cycle)) : 0;
  const step = stepTo(rows[k + 1] ?? rows[k - 1]);
  const warnings = step > 0
    ? []
    : [`The time of ${path} is one step early: ${source} shows no step's length`];
  const moment = { time: time + step, center: row.position, isGuessed: false, warnings };
  if (Math.abs(row.time - time) <= 1e-9 * Math.abs(time) + 0.25 * step) {
    return { ...moment, cycle: row.cycle + 1 };
  }
  if (around.length === 2) {
    const [before, after] = [rows[next - 1], rows[next]];
    const share = (time - before.time) / (after.time - before.time);
    if (distance(before.velocity, after.velocity) > CURVED) {
      warnings.push(
        `The center of ${path} is rough: it is put on a straight line between the rows of ` +
          `${source} at the times ${before.time} and ${after.time}`,
      );
    }
    return {
      ...moment,
      cycle: Math.round(before.cycle + share * (after.cycle - before.cycle)) + 1,
      center: add(before.position, subtract(after.position, before.position), share),
    };
  }
  warnings.push(
    `The center of ${path} is taken from the row of ${source} at the time ${row.time}, since none ` +
      "lie around its own. Positions are shifted by the motion since, and the iteration is an estimate",
  );
  // Before the first row, the cycles are taken to have run evenly from the time 0.
  const cycle = time < row.time
    ? row.cycle * time / row.time
    : row.cycle + (time - row.time) / step;
  const isKnown = Number.isFinite(cycle) && cycle >= 0;
  return { ...moment, cycle: isKnown ? Math.round(cycle) + 1 : dump.count, isGuessed: true };
}
