/** The totals of a slice, as the terminal and the report both show them. */
import type { Totals } from "../core/analysis/result.ts";
import { formatVector } from "../core/math/vector.ts";
import { formatQuantity, formatVectorWithError, plain } from "./format.ts";

export const TOTALS_TITLE = "The whole slice (± holds the extrapolation to infinity too)";

const VECTORS = [["momentum", "momentum P"], ["angularMomentum", "angular momentum J"]] as const;

/** The rows of a table, and the sentences after it. */
export function totalsTable(totals: Totals): { rows: string[][]; lines: string[] } {
  const { energy, spheres, center } = totals;
  if (energy.value === null) return { rows: [], lines: [`No totals: ${energy.reason}.`] };
  const radii = [spheres[0], spheres[spheres.length - 1]].map(({ radius }) => plain(radius, 3));
  return {
    rows: [
      ["energy E", formatQuantity(energy)],
      ...VECTORS.map(([name, label]) => {
        const vector = totals[name];
        return [label, vector ? formatVectorWithError(vector, totals.vectorErrors[name]) : "—"];
      }),
    ],
    lines: [
      `From ${spheres.length} spheres of radius ${radii.join(" to ")}` +
      (center ? ` about ${formatVector(center)}, which is the origin of J.` : "."),
      ...VECTORS.flatMap(([name, label]) => {
        const reason = totals.vectorReasons?.[name];
        return reason ? [`No ${label}: ${reason}.`] : [];
      }),
    ],
  };
}
