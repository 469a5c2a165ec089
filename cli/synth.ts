import { InputError, SamplingError } from "../core/errors.ts";
import { largestMagnitude } from "../core/math/arrays.ts";
import { add, norm, scale } from "../core/math/vector.ts";
import { constraints } from "../core/slice/curvature.ts";
import { computedPatch } from "../core/grid/patch.ts";
import { mapFields } from "../core/slice/fields.ts";
import { gaussGrid } from "../core/sphere/grid.ts";
import { positionsOf, sphereShape } from "../core/surface/shape.ts";
import { requireReplaceable } from "../io/atomic_write.ts";
import {
  isGenerated,
  type SliceFileOptions,
  writeSliceFile,
} from "../io/codes/slice_file/writer.ts";
import { readText } from "../io/text.ts";
import { type SpacetimeParameters, SPACETIMES } from "../synthetic/catalog.ts";
import { latticeAround, type Spacetime } from "../synthetic/spacetime.ts";
import { plain } from "../report/tables/format.ts";
import { table } from "./text_table.ts";

interface SynthFlags extends SpacetimeParameters, SliceFileOptions {
  dx: number;
  out: string;
  set?: [string, number][];
}

async function build(
  name: string,
  parameters: SpacetimeParameters & Pick<SynthFlags, "set">,
): Promise<Spacetime> {
  const entry = Object.hasOwn(SPACETIMES, name) ? SPACETIMES[name] : undefined;
  if (!entry && !/\.json$/i.test(name)) {
    throw new InputError(
      `Cannot build "${name}": expected ${Object.keys(SPACETIMES).join(", ")} or a FILE.json`,
    );
  }
  const allowed: readonly string[] = entry?.parameters ?? ["set"];
  const stray = Object.keys(parameters).find((key) => !allowed.includes(key));
  if (stray) {
    throw new InputError(
      `Cannot use --${stray} with ${name}: it takes ${allowed.map((key) => `--${key}`).join(", ")}`,
    );
  }
  if (
    name === "brill-lindquist" &&
    parameters.puncture?.some((p) => norm(p.spin ?? [0, 0, 0]) + norm(p.momentum ?? [0, 0, 0]) > 0)
  ) {
    throw new InputError("Cannot give a Brill-Lindquist hole a spin or a momentum: use punctures");
  }
  if (entry) return await entry.build(parameters);
  const { typedMetric } = await import("../synthetic/typed_metric.ts");
  return await typedMetric(readText(name), {
    name,
    parameters: Object.fromEntries(parameters.set ?? []),
  });
}

/** The constraints on the horizon or, where that is not known, on a sphere of about its size. */
function constraintRows({ slice, horizon, box }: Spacetime): string[][] {
  const middle = scale(add(box.lo, box.hi), 0.5);
  const surface = horizon ?? sphereShape(middle, 0.6 * (box.hi[0] - middle[0]));
  try {
    const { hamiltonian, momentum } = constraints(slice, positionsOf(surface, gaussGrid(8)));
    return [
      [
        "largest |Hamiltonian constraint| near the horizon",
        plain(largestMagnitude(hamiltonian), 2),
      ],
      ["largest |momentum constraint| near the horizon", plain(largestMagnitude(momentum), 2)],
    ];
  } catch (error) {
    if (error instanceof SamplingError) return [["constraints", `unknown: ${error.message}`]];
    throw error;
  }
}

export async function synthCommand(name: string, flags: SynthFlags): Promise<number> {
  const { dx, out, time, iteration, precision, ...parameters } = flags;
  const spacetime = await build(name, parameters);
  const lattice = latticeAround(spacetime, dx);
  await requireReplaceable(out, "slice file that synth wrote", () => isGenerated(out));
  await writeSliceFile(out, computedPatch(spacetime.slice.values, lattice), {
    time,
    iteration,
    precision,
    fields: mapFields(spacetime.slice.fields, (field) => computedPatch(field, lattice)),
  });
  const exact = Object.entries({
    ...spacetime.exact,
    ..."admMass" in spacetime ? { "ADM mass": Number(spacetime.admMass) } : {},
  })
    .filter(([path, value]) =>
      /^(area|mass|ADM mass|spin\.(approx|coord).*)$/.test(path) ||
      (/\.[1-4]$/.test(path) && Math.abs(value) > 1e-14)
    );
  console.log([
    `Wrote ${out}: ${lattice.size.join(" × ")} points, spacing ${dx}`,
    ...table([
      ...exact.map(([path, value]) => [path, plain(value, path === "ADM mass" ? 6 : 12)]),
      ...constraintRows(spacetime),
    ]),
  ].join("\n"));
  return 0;
}
