/** Whether a build stores its values at vertices or at cells. No file says, but the data mostly do. */
import { fieldCount } from "../../core/grid/evolved_variables.ts";
import { buildLevels } from "../../core/grid/hierarchy.ts";
import type { Level } from "../../core/grid/level.ts";
import { coveredRegion } from "../../core/grid/restriction.ts";
import { SYMMETRY_NAMES } from "../../core/grid/symmetry.ts";
import { median, range, sumOver } from "../../core/math/arrays.ts";
import { add, type Vec3, vec3 } from "../../core/math/vector.ts";
import { boxOfSize, covers } from "../../core/slice/box.ts";
import type { Box } from "../../core/slice/slice.ts";
import { Evidence } from "./evidence.ts";
import type { StoredGrids } from "./stored_grids.ts";
import type { Centring } from "../codes/code.ts";

const DIFFERENCE = [1, -4, 6, -4, 1];
/** So many lines are tested. The wrong centring is this much rougher on them, or more. */
const [LINES, CLEARLY] = [48, 3];

/**
 * Lines that run from two covered points of a coarse level into three of its own. At vertices a covered
 * point is a fine one. At cells it is nearly the mean of eight. The wrong one leaves a step.
 */
function* roughnessRatios(coarse: Level, fine: Level, field: number): Generator<number> {
  const covered = coveredRegion(coarse, fine);
  const holds = (region: readonly Box[], at: Vec3): boolean => covers(region, { lo: at, hi: at });
  for (const { lo, hi } of covered) {
    for (const n of range(0, 23)) {
      const [axis, side] = [n % 3, n % 6 < 3 ? 1 : -1];
      const share = (i: number): number => (0.5 + 0.618 * n * (i + 1)) % 1;
      const end = vec3((i) =>
        i === axis ? (side > 0 ? hi : lo)[i] : Math.floor(lo[i] + share(i) * (hi[i] - lo[i]))
      );
      const line = range(-1, 3).map((k) => add(end, vec3((i) => Number(i === axis)), side * k));
      if (
        !line.every((at, k) => holds(coarse.regions.evolved, at) && holds(covered, at) === k < 2)
      ) continue;
      const asVertices = line.map((at) => coarse.read({ lo: at, hi: at }, 1)[field]);
      const asCells = line.map((at, k) => {
        if (k >= 2) return asVertices[k];
        const first = vec3((i) => Math.round(fine.indexOf(coarse.positionOf(at))[i]));
        const values = fine.read(boxOfSize([2, 2, 2], first), 1);
        return sumOver(8, (p) => values[p * fine.fields + field]) / 8;
      });
      const [a, b] = [asVertices, asCells].map((own) =>
        Math.abs(sumOver(5, (k) => DIFFERENCE[k] * own[k]))
      );
      if (a > 0 && b > 0) yield b / a;
    }
  }
}

function byLevels({ patches, variables }: StoredGrids): Centring | undefined {
  const levels = buildLevels(patches, fieldCount(variables));
  const ratios: number[] = [];
  for (let k = 1; k < levels.length && ratios.length < LINES; k++) {
    for (const ratio of roughnessRatios(levels[k], levels[k - 1], variables ? 12 : 0)) {
      if (ratios.push(ratio) >= LINES) break;
    }
  }
  const typical = ratios.length >= 4 ? median(ratios) : 1;
  return typical > CLEARLY ? "vertex" : typical < 1 / CLEARLY ? "cell" : undefined;
}

/** A reflection on a face of the domain fits only one of the two. */
function facesThatFit(grids: StoredGrids): number {
  const evidence = new Evidence(grids);
  const { lo, hi } = grids.domain.box as Box;
  return sumOver(6, (n) => {
    const fit = evidence.fitOf(
      { name: SYMMETRY_NAMES[n % 3], plane: (n < 3 ? lo : hi)[n % 3] },
      [],
    );
    return fit === "smooth" ? 2 : Number(fit === "unclear");
  });
}

/** Undefined with one level and no reflection, where only positions depend on it. */
export function centringOf(gridsAs: (centring: Centring) => StoredGrids): Centring | undefined {
  const known = byLevels(gridsAs("vertex"));
  if (known) return known;
  const lead = facesThatFit(gridsAs("vertex")) - facesThatFit(gridsAs("cell"));
  return lead === 0 ? undefined : lead > 0 ? "vertex" : "cell";
}
