/** The symmetries of a Cactus run, from its parameters. */
import { InputError } from "../../core/errors.ts";
import type { SymmetryName } from "../../core/grid/symmetry.ts";
import type { Cell } from "../../core/slice/periodic_cell.ts";
import type { StatedSymmetry } from "../codes/code.ts";
import { parseNumber } from "../text.ts";
import type { Parameters } from "./parameters.ts";

const REFLECTIONS = ["x", "y", "z"] as const;

export function recordedSymmetries(parameters: Parameters): SymmetryName[] {
  const names: SymmetryName[] = REFLECTIONS.filter((axis) =>
    parameters.isTrue(
      `ReflectionSymmetry::reflection_${axis}`,
      `CoordinatesSymmetry::reflection_${axis}`,
      `grid::symmetry_${axis}min`,
      `CartGrid3D::symmetry_${axis}min`,
    )
  );
  if (parameters.get("Coordinates::symmetry") === "+z bitant") names.push("z");
  if (parameters.hasThorn("RotatingSymmetry180")) names.push("rot180");
  if (parameters.hasThorn("RotatingSymmetry90")) names.push("rot90");
  const hasParity = parameters.get("ParitySymmetry::parity") === undefined
    ? parameters.hasThorn("ParitySymmetry")
    : parameters.isTrue("ParitySymmetry::parity");
  if (hasParity) names.push("parity");
  return [...new Set([...names, ...domainSymmetries(parameters)])];
}

/** The older mechanism, of the thorn CartGrid3D. */
function domainSymmetries(parameters: Parameters): SymmetryName[] {
  const get = (name: string, fallback: string): string =>
    parameters.get(`grid::${name}`, `CartGrid3D::${name}`) ?? fallback;
  const domain = get("domain", "full");
  if (domain === "full") return [];
  if (domain === "octant") return [...REFLECTIONS];
  if (domain === "bitant") {
    return REFLECTIONS.filter((axis) => !get("bitant_plane", "xy").includes(axis));
  }
  if (domain === "quadrant") {
    return REFLECTIONS.filter((axis) => axis !== get("quadrant_direction", "z"));
  }
  if (get("rotation_axis", "z") === "z") {
    if (domain === "bitant_rotate") return ["rot180"];
    if (domain === "quadrant_reflect_rotate") return ["z", "rot180"];
  }
  throw new InputError(
    `Cannot use the domain "${domain}" of ${parameters.source}: only mirrors, and turns about z, are supported`,
  );
}

/** ReflectionSymmetry reflections at the lower face of the domain, which is nearly always at 0. */
export function statedSymmetries(records: readonly Parameters[]): StatedSymmetry[] {
  const planeOf = (name: SymmetryName): number | undefined => {
    const record = records.find((r) => r.isTrue(`ReflectionSymmetry::reflection_${name}`));
    return parseNumber(record?.get(`CoordBase::${name}min`) ?? "");
  };
  return records.flatMap((record) =>
    recordedSymmetries(record).map((name) => ({
      name,
      plane: planeOf(name),
      source: record.source,
    }))
  );
}

/**
 * The cell of the thorns Periodic and PeriodicCarpet, which repeat the interior points. Those reach a face
 * of CoordBase if its `shiftout` is 1, and end half a step before it if it is staggered.
 */
export function periodicCell(records: readonly Parameters[]): Cell {
  const isOn = (...names: string[]): boolean => records.some((record) => record.isTrue(...names));
  const number = (name: string): number | undefined =>
    records.map((record) => parseNumber(record.get(`CoordBase::${name}`) ?? ""))
      .find((value) => value !== undefined);
  return REFLECTIONS.flatMap((name, axis) => {
    const switches = ["Periodic", "PeriodicCarpet"]
      .flatMap((thorn) => [`${thorn}::periodic`, `${thorn}::periodic_${name}`]);
    const [lo, hi] = [number(`${name}min`), number(`${name}max`)];
    if (!isOn(...switches) || lo === undefined || hi === undefined) return [];
    const isCounted = records.some((record) => record.get("CoordBase::spacing") === "numcells");
    const step = isCounted ? (hi - lo) / (number(`ncells_${name}`) ?? NaN) : number(`d${name}`);
    const beyond = (side: string): number =>
      (number(`boundary_shiftout_${name}_${side}`) ?? 0) -
      (isOn(`CoordBase::boundary_staggered_${name}_${side}`) ? 0 : 0.5);
    const extra = beyond("lower") + beyond("upper");
    const end = hi + (extra && extra * (step ?? NaN));
    return end > lo ? [{ axis, lo, hi: end }] : [];
  });
}
