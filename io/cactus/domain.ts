/** The domain of a run on Carpet, from its parameters. */
import { InputError } from "../../core/errors.ts";
import type { SymmetryName } from "../../core/grid/symmetry.ts";
import { vec3 } from "../../core/math/vector.ts";
import { type Domain, domainOf } from "../catalog/domain.ts";
import { parseNumber } from "../text.ts";
import type { Parameters } from "./parameters.ts";

const AXES = ["x", "y", "z"] as const;

/** The reflections at 0 and the turns, of other thorns than ReflectionSymmetry. */
function otherSymmetries(parameters: Parameters): SymmetryName[] {
  const names: SymmetryName[] = AXES.filter((axis) =>
    parameters.isTrue(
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
  if (domain === "octant") return [...AXES];
  if (domain === "bitant") return AXES.filter((axis) => !get("bitant_plane", "xy").includes(axis));
  if (domain === "quadrant") return AXES.filter((axis) => axis !== get("quadrant_direction", "z"));
  if (get("rotation_axis", "z") === "z") {
    if (domain === "bitant_rotate") return ["rot180"];
    if (domain === "quadrant_reflect_rotate") return ["z", "rot180"];
  }
  throw new InputError(
    `Cannot use the domain "${domain}" of ${parameters.source}: only reflection symmetries, and rotation symmetries about z, are supported`,
  );
}

/**
 * The two faces of an axis by the thorn CoordBase, with its defaults; NaN if it is not in use. The thorns
 * Periodic and PeriodicCarpet repeat the interior points. Those reach a face if its `shiftout` is 1, and
 * end half a step before it if it is staggered.
 */
function facesOf(records: readonly Parameters[], x: string, isPeriodic: boolean): number[] {
  const isOn = (name: string): boolean => records.some((one) => one.isTrue(`CoordBase::${name}`));
  const text = (name: string): string | undefined =>
    records.map((one) => one.get(`CoordBase::${name}`)).find((value) => value !== undefined);
  const number = (name: string, usual: number): number =>
    parseNumber(text(name) ?? String(usual)) ?? NaN;
  if ([`${x}min`, `${x}max`, `${x}extent`, `ncells_${x}`].every((name) => !text(name))) {
    return [NaN, NaN];
  }
  const [min, cells, dx] = [number(`${x}min`, 0), number(`ncells_${x}`, 1), number(`d${x}`, 1)];
  const size = text("domainsize") ?? "minmax";
  const length = size === "spacing"
    ? cells * dx
    : size === "extent"
    ? number(`${x}extent`, 1)
    : number(`${x}max`, 1) - min;
  const lo = size === "minmax" || isOn(`zero_origin_${x}`) ? min : -length / 2;
  const beyond = (side: string): number =>
    number(`boundary_shiftout_${x}_${side}`, 0) -
    (isOn(`boundary_staggered_${x}_${side}`) ? 0 : 0.5);
  const more = isPeriodic ? beyond("lower") + beyond("upper") : 0;
  return [
    lo,
    lo + length + (more && more * (text("spacing") === "numcells" ? length / cells : dx)),
  ];
}

/** What any of the records states. `source` is the one that would state every symmetry. */
export function carpetDomain(records: readonly Parameters[], source?: string): Domain {
  const stating = (...names: string[]): Parameters | undefined =>
    records.find((record) => record.isTrue(...names));
  const slab = stating("Cartoon2D::cartoon_active");
  if (slab) {
    throw new InputError(
      `Cannot use the run of ${slab.source}: with Cartoon2D it is an axisymmetric slab about y = 0, ` +
        "and a horizon needs 3D data. Turn the slab about z into a slice file; see docs/formats.md",
    );
  }
  const isPeriodic = AXES.map((x) =>
    ["Periodic", "PeriodicCarpet"].some((thorn) =>
      stating(`${thorn}::periodic`, `${thorn}::periodic_${x}`)
    )
  );
  const reflecting = (axis: number, side: number): Parameters | undefined =>
    stating(`ReflectionSymmetry::reflection_${side ? "upper_" : ""}${AXES[axis]}`);
  const faces = AXES.map((x, axis) => facesOf(records, x, isPeriodic[axis]));
  const { symmetries, cell } = domainOf(
    { lo: vec3((i) => faces[i][0]), hi: vec3((i) => faces[i][1]) },
    [0, 1, 2].map((axis) => reflecting(axis, 0) ?? reflecting(axis, 1)).find(Boolean)?.source,
    (axis, side) => isPeriodic[axis] ? "periodic" : reflecting(axis, side) ? "reflection" : "outer",
  );
  const others = records.flatMap((record) =>
    otherSymmetries(record).map((name) => ({ name, source: record.source }))
  );
  return { symmetries: [...symmetries, ...others], cell, source };
}
