/** The ADM energy, momentum and angular momentum of a slice, from large spheres about its holes. */
import type { Quantity } from "../quantity.ts";
import { range, sumOver } from "../math/arrays.ts";
import { add, distance, scale, type Vec3, vectorAt } from "../math/vector.ts";
import type { DataSlice } from "../data/data_slice.ts";
import type { Box } from "../slice/slice.ts";
import { type Shape, sphereShape } from "../surface/shape.ts";
import {
  type ChargeName,
  DIMENSIONS,
  measureSphere,
  NAMES,
  type SphereCharges,
  type VectorEstimate,
} from "./charges.ts";
import { chargesAtInfinity } from "./falloff.ts";
import { LEAST_SPHERES } from "./limit.ts";
import { reachOf } from "./reach.ts";

/** The ADM quantities of a slice. Where it has none, `energy` gives the reason. */
export interface Totals {
  energy: Quantity;
  momentum: Vec3 | null;
  /** About `center`. */
  angularMomentum: Vec3 | null;
  /** The length of each vector's error. */
  vectorErrors: { momentum?: number; angularMomentum?: number };
  /** Why a vector is null, though the energy has a value. */
  vectorReasons?: { momentum?: string; angularMomentum?: string };
  /** Of the spheres: the horizons' center of mass. */
  center?: Vec3;
  /** By growing coordinate radius. */
  spheres: { radius: number; hawkingMass: number }[];
}

/** In total masses: how far the data must reach, and the smallest sphere. */
const LEAST_REACH = 10;
const INNERMOST = 4;
/** Where data have no end, the spheres reach this many times the size of the system. */
const UNBOUNDED = 500;
/** The share of the reach that is used. Beyond it lie boundary points and one-sided stencils. */
const USABLE = 0.85;
/** The shares at which one more sphere is tried, to show matter or waves out there. */
const EDGES = [0.99, 0.95, 0.9];
/** The least ratio of the outermost radius to the innermost. */
const LEAST_SPAN = 1.5;
/** Neighbouring radii differ by about this factor, as far as the number of spheres allows. */
const RATIO = Math.SQRT2;
const SPHERES = { least: 5, most: 9 };
/** A charge has settled when its error is below this share of M, or of M² for J. */
const SETTLED = 0.02;
/** A further sphere was worth its cost if it left at most this share of an error. */
const GAIN = 0.7;

const WORDS: Record<ChargeName, string> = {
  energy: "energy",
  momentum: "momentum",
  angularMomentum: "angular momentum",
};

export interface Hole {
  center: Vec3;
  mass: number;
  /** Of a coordinate sphere that holds its horizon. */
  radius: number;
}

/** What the spheres must surround. */
interface System {
  center: Vec3;
  /** The sum of the holes' masses; 0 without any. */
  mass: number;
  /** The radius that holds them, or the box of the search. */
  size: number;
}

export function noAdmQuantities(reason: string): Totals {
  return {
    energy: { value: null, reason },
    momentum: null,
    angularMomentum: null,
    vectorErrors: {},
    spheres: [],
  };
}

function brief(value: number): number {
  return Number(value.toPrecision(3));
}

function systemOf(holes: readonly Hole[], box?: Box): System | undefined {
  const mass = sumOver(holes.length, (k) => holes[k].mass);
  if (!(mass > 0)) {
    if (!box) return undefined;
    const center = scale(add(box.lo, box.hi), 0.5);
    return { center, mass: 0, size: distance(center, box.hi) };
  }
  const center = holes.reduce<Vec3>((sum, hole) => add(sum, hole.center, hole.mass / mass), [
    0,
    0,
    0,
  ]);
  const size = Math.max(...holes.map((hole) => distance(hole.center, center) + hole.radius));
  return { center, mass, size };
}

/** From the outermost inward, in equal ratios. */
function radiiBetween(outermost: number, innermost: number): number[] {
  const span = outermost / innermost;
  const wanted = 1 + Math.round(Math.log(span) / Math.log(RATIO));
  const steps = Math.min(SPHERES.most, Math.max(SPHERES.least, wanted)) - 1;
  return range(0, steps).map((k) => outermost / span ** (k / steps));
}

function hasSettled(name: ChargeName, error: number, mass: number): boolean {
  return error < SETTLED * mass ** DIMENSIONS[name];
}

/** Each sphere may cost the reading of another level, so they end once all is settled and none gains. */
function measureInward(slice: DataSlice, shapes: readonly Shape[], mass: number): SphereCharges[] {
  const spheres: SphereCharges[] = [];
  let errors = NAMES.map(() => Infinity);
  for (const shape of shapes) {
    const sphere = measureSphere(slice, shape, mass);
    if (!sphere || spheres.push(sphere) < LEAST_SPHERES) continue;
    const before = errors;
    const limits = chargesAtInfinity(spheres, [], mass);
    errors = NAMES.map((name) => limits[name].error);
    const isDone = (name: ChargeName, k: number): boolean =>
      hasSettled(name, errors[k], mass) && errors[k] > GAIN * before[k];
    if (NAMES.every(isDone)) break;
  }
  return spheres;
}

/** The largest sphere whose errors can be measured, if one lies beyond those of the extrapolation. */
function sphereAtEdge(
  slice: DataSlice,
  { center, reach }: { center: Vec3; reach: number },
  mass: number,
): SphereCharges[] {
  for (const share of EDGES) {
    const sphere = measureSphere(slice, sphereShape(center, share * reach), mass);
    if (sphere) return [sphere];
  }
  return [];
}

function tooNear(reach: number, mass: number): Totals {
  const where = reach > 0 ? `at a radius of ${brief(reach)}` : "near the holes";
  return noAdmQuantities(
    `the data end ${where}, within ten total masses (${brief(LEAST_REACH * mass)})`,
  );
}

/** Each charge's limit, or the reason why it has none. Without an energy there are no totals at all. */
function limitsOn(
  spheres: readonly SphereCharges[],
  edge: readonly SphereCharges[],
  { center, mass }: Pick<System, "center" | "mass">,
): Totals {
  const limits = chargesAtInfinity(spheres, edge, mass);
  const [outermost, innermost] = [spheres[0], spheres[spheres.length - 1]];
  const limit = (name: ChargeName): VectorEstimate & { reason?: string } => {
    const found = limits[name];
    if (hasSettled(name, found.error, mass)) return found;
    const reason = `the spheres of radius ${brief(innermost.radius)} to ` +
      `${brief(outermost.radius)} do not settle: they leave the ${WORDS[name]} uncertain by ` +
      `${brief(found.error)}. The data may be too coarse there, contain waves or matter, or not ` +
      "tend to flat space fast enough, in Cartesian coordinates";
    return { ...found, reason };
  };
  const record = spheres.toReversed()
    .map(({ radius, energy }) => ({ radius, hawkingMass: energy.value[0] }));
  const energy = limit("energy");
  if (energy.reason) return { ...noAdmQuantities(energy.reason), center, spheres: record };
  const totals: Totals = {
    energy: { value: energy.value[0], error: energy.error },
    momentum: null,
    angularMomentum: null,
    vectorErrors: {},
    center,
    spheres: record,
  };
  for (const name of ["momentum", "angularMomentum"] as const) {
    const { value, error, reason } = limit(name);
    if (reason) totals.vectorReasons = { ...totals.vectorReasons, [name]: reason };
    else [totals[name], totals.vectorErrors[name]] = [vectorAt(value, 0), error];
  }
  return totals;
}

/** The spheres lie about the holes' center of mass; without any, about the middle of `box`. */
export function admQuantitiesOf(slice: DataSlice, holes: readonly Hole[], box?: Box): Totals {
  if (slice.cell?.length) return noAdmQuantities("a periodic domain has no far region");
  const system = systemOf(holes, box ?? slice.bounds);
  if (!system) {
    return noAdmQuantities("there is no horizon and no box about which to lay the spheres");
  }
  const { center, size } = system;
  const reach = reachOf(slice, center, {
    least: system.mass > 0 ? size : size / UNBOUNDED,
    unbounded: UNBOUNDED * Math.max(size, 2 * system.mass),
  });
  if (reach < LEAST_REACH * system.mass) return tooNear(reach, system.mass);
  const outermost = USABLE * reach;
  const innermost = system.mass > 0
    ? Math.max(INNERMOST * system.mass, 1.5 * size)
    : Math.min(size, outermost / 4);
  if (!(outermost > LEAST_SPAN * innermost)) {
    return noAdmQuantities(
      `the data end at a radius of ${brief(reach)}, which leaves no room for spheres around ` +
        `what lies within ${brief(size)}`,
    );
  }
  const shapes = radiiBetween(outermost, innermost).map((radius) => sphereShape(center, radius));
  const unit = system.mass || innermost / INNERMOST;
  const spheres = measureInward(slice, shapes, unit);
  if (spheres.length < LEAST_SPHERES) {
    return noAdmQuantities(
      `the data have gaps or invalid values between the radii ${brief(innermost)} and ` +
        brief(outermost),
    );
  }
  // Matter, or a hole that was not asked for, may weigh more than the horizons.
  const [enclosed] = spheres[0].energy.value;
  const totals = limitsOn(spheres, sphereAtEdge(slice, { center, reach }, unit), {
    center,
    mass: system.mass || Math.abs(enclosed),
  });
  const { value: energy } = totals.energy;
  return energy !== null && reach < LEAST_REACH * energy ? tooNear(reach, energy) : totals;
}
