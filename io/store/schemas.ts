/** The parts that stored JSON of every release has, by which a damaged file is told from a fault of our own. */
import * as v from "valibot";
import { listOf } from "../text.ts";

const numbers = v.array(v.number());
const quantity = v.object({ value: v.nullable(v.number()) });
const quantities = v.array(quantity);
const warnings = v.array(v.object({ code: v.string(), message: v.string() }));
const surface = v.object({ center: numbers, radius: numbers });
const record = v.object({});

const horizon = v.object({
  center: numbers,
  area: quantity,
  irreducibleMass: quantity,
  mass: quantity,
  dimensionlessSpin: quantity,
  spinVector: v.optional(numbers),
  spin: v.object({ approximateKilling: quantity }),
  moments: v.object({ ricci: record, imPsi2: record }),
  multipoles: v.object({
    axisymmetric: v.object(v.entriesFromList(["I", "L", "M", "J"], quantities)),
    general: v.optional(v.object(v.entriesFromList(["I", "L"], v.array(record)))),
  }),
  diagnostics: record,
  resolution: v.object({ lmax: v.number() }),
  surface,
  warnings,
});

export const RESULT = v.object({
  iteration: v.number(),
  time: v.number(),
  settings: v.object({ order: v.number(), symmetry: v.array(v.string()), variables: v.string() }),
  horizons: v.array(horizon),
  totals: v.optional(
    v.object({ energy: quantity, vectorErrors: record, spheres: v.array(record) }),
  ),
  failures: v.array(
    v.object({ message: v.string(), residuals: v.array(v.any()), surface: record }),
  ),
  warnings,
});

export const MANIFEST = v.object({
  settings: record,
  inputs: v.array(v.string()),
  iterations: numbers,
});

/** In words; undefined if nothing is missing or of the wrong type. */
export function flawsOf(json: unknown, schema: v.GenericSchema): string | undefined {
  const paths = v.safeParse(schema, json).issues?.map((issue) => v.getDotPath(issue) ?? "all");
  return paths && `parts of it are missing or damaged: ${listOf(paths, 3)}`;
}
