/** The parts that every stored result has, by which a damaged one is told from a fault of our own. */

/** A type's name, a list of one layout, or an object. A key that ends in "?" may be absent. */
type Layout = "number" | "string" | "any" | readonly [Layout] | { readonly [key: string]: Layout };

const QUANTITY = { value: "any" } as const;
const WARNINGS = [{ code: "string", message: "string" }] as const;
const SURFACE = { center: ["number"], radius: ["number"] } as const;
const MULTIPOLES = { I: [QUANTITY], L: [QUANTITY] } as const;

const RESULT: Layout = {
  iteration: "number",
  time: "number",
  settings: { order: "number", symmetry: ["string"], variables: "string", precision: "string" },
  horizons: [{
    center: ["number"],
    area: QUANTITY,
    irreducibleMass: QUANTITY,
    mass: QUANTITY,
    dimensionlessSpin: QUANTITY,
    "spinVector?": ["number"],
    spin: { approximateKilling: QUANTITY },
    moments: { ricci: {}, imPsi2: {} },
    multipoles: {
      axisymmetric: { ...MULTIPOLES, M: [QUANTITY], J: [QUANTITY] },
      "fromMoments?": MULTIPOLES,
      "general?": { I: [{}], L: [{}], powerI: [QUANTITY], powerL: [QUANTITY] },
    },
    "isolation?": { psi0: QUANTITY, psi1: QUANTITY, psi2: QUANTITY },
    diagnostics: { meanRicci: QUANTITY, expansion: QUANTITY, killingEigenvalues: [QUANTITY] },
    resolution: { lmax: "number" },
    surface: SURFACE,
    warnings: WARNINGS,
  }],
  "totals?": { energy: QUANTITY, vectorErrors: {}, spheres: [{ radius: "number" }] },
  failures: [{ message: "string", surface: SURFACE, residuals: ["any"] }],
  warnings: WARNINGS,
};

function missingIn(value: unknown, layout: Layout, path: string): string[] {
  if (layout === "any") return value === undefined ? [path] : [];
  if (layout === "number") return typeof value === "number" ? [] : [path];
  if (layout === "string") return typeof value === "string" ? [] : [path];
  if (Array.isArray(layout)) {
    if (!Array.isArray(value)) return [path];
    return value.flatMap((item, k) => missingIn(item, layout[0], `${path}[${k}]`));
  }
  if (typeof value !== "object" || value === null) return [path];
  return Object.entries(layout).flatMap(([key, part]) => {
    const name = key.replace(/\?$/, "");
    const own = (value as Record<string, unknown>)[name];
    if (own === undefined && name !== key) return [];
    return missingIn(own, part, path ? `${path}.${name}` : name);
  });
}

/** The paths of the parts that are absent, or of the wrong type. */
export function missingPartsOf(result: unknown): string[] {
  return missingIn(result, RESULT, "");
}
