/** The totals of a slice, and what a series radiated, as the terminal and the report both show them. */
import type { Totals } from "../../core/analysis/result.ts";
import { formatTime } from "../../core/series/history.ts";
import type { EnergyBalance } from "../../core/series/radiated.ts";
import { formatQuantity, formatVectorWithError, plain } from "./format.ts";

export const TOTALS_TITLE = "The whole slice (± holds the extrapolation to infinity too)";

const VECTORS = [["momentum", "momentum P"], ["angularMomentum", "angular momentum J"]] as const;

/** The rows of a table, and the sentences after it. */
export function totalsTable(totals: Totals): { rows: string[][]; lines: string[] } {
  const { energy, spheres, center } = totals;
  if (energy.value === null) return { rows: [], lines: [`No totals: ${energy.reason}.`] };
  const radii = [spheres[0], spheres[spheres.length - 1]].map(({ radius }) => plain(radius, 3));
  const step = 10 ** Math.floor(Math.log10(spheres[0].radius) - 5);
  const origin = center?.map((x) => plain(step * Math.round(x / step), 12)).join(", ");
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
      (origin ? ` about (${origin}), which is the origin of J.` : "."),
      ...VECTORS.flatMap(([name, label]) => {
        const reason = totals.vectorReasons?.[name];
        return reason ? [`No ${label}: ${reason}.`] : [];
      }),
    ],
  };
}

const RADIATED = [["energy", "radiated energy"], [
  "angularMomentum",
  "radiated angular momentum",
]] as const;

export function energyBalanceSection(
  { totals, whyNoTotals, radiated, whyNoRadiated }: EnergyBalance,
): { title: string; rows: string[][]; lines: string[] } {
  if (!totals || whyNoTotals) {
    return {
      title: "No totals",
      rows: [],
      lines: [`What was radiated is unknown: ${whyNoTotals}.`],
    };
  }
  const { rows, lines } = totalsTable(totals);
  if (!radiated) lines.push(`What was radiated is unknown: ${whyNoRadiated}.`);
  else {
    for (const [name, label] of RADIATED) {
      const quantity = radiated[name];
      rows.push([label, formatQuantity(quantity)]);
      if (quantity.value === null) lines.push(`No ${label}: ${quantity.reason}.`);
    }
    lines.push(
      "What was radiated is the total less the remnant's, " +
        (radiated.energy.value !== null && radiated.energy.error === null
          ? "whose error is unknown."
          : "and its ± holds the remnant's too."),
    );
  }
  const title = `The whole slice at t = ${
    formatTime(totals.time)
  } (± holds the extrapolation to infinity too)`;
  return { title, rows, lines };
}
