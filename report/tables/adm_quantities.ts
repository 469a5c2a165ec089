/** The ADM quantities of a slice, and what a series has radiated. */
import type { Totals } from "../../core/adm/adm_quantities.ts";
import { formatTime } from "../../core/series/history.ts";
import type { EnergyBalance } from "../../core/series/radiated.ts";
import { plain } from "./format.ts";
import { type Row, type Section, withReasons } from "./section.ts";

const VECTORS = [["momentum", "momentum P"], ["angularMomentum", "angular momentum J"]] as const;

export function admSection(totals: Totals, more: readonly Row[] = []): Section {
  const { energy, spheres, center } = totals;
  const title = "ADM quantities";
  if (energy.value === null) {
    return { title, lines: [`There are no ADM quantities: ${energy.reason}.`] };
  }
  const radii = [spheres[0], spheres[spheres.length - 1]].map(({ radius }) => plain(radius, 3));
  const step = 10 ** Math.floor(Math.log10(spheres[0].radius) - 5);
  const origin = center?.map((x) => plain(step * Math.round(x / step), 12)).join(", ");
  const vectors = VECTORS.map(([name, label]): Row => {
    const value = totals[name];
    return [
      label,
      value
        ? { value, error: totals.vectorErrors[name] }
        : { value, reason: totals.vectorReasons?.[name] ?? "it is unknown" },
    ];
  });
  const { rows, lines } = withReasons([["energy E", energy], ...vectors, ...more]);
  const from = `From ${spheres.length} spheres of radius ${radii.join(" to ")}` +
    (origin ? ` about (${origin}), which is the origin of J.` : ".");
  return {
    title,
    errorMeaning: "± includes the extrapolation to infinity",
    rows,
    lines: [from, ...lines],
  };
}

export function energyBalanceSection(
  { totals, whyNoTotals, radiated, whyNoRadiated }: EnergyBalance,
): Section {
  const unknown = (reason?: string | null): string => `What was radiated is unknown: ${reason}.`;
  if (!totals || whyNoTotals) {
    return { title: "No ADM quantities", lines: [unknown(whyNoTotals)], short: null };
  }
  const section = admSection(
    totals,
    radiated
      ? [["radiated energy", radiated.energy], [
        "radiated angular momentum",
        radiated.angularMomentum,
      ]]
      : [],
  );
  const isRough = radiated && radiated.energy.value !== null && radiated.energy.error === null;
  const meaning = `What was radiated is the ADM value less the remnant's, ${
    isRough ? "whose error is unknown" : "and its ± includes the remnant's"
  }.`;
  return {
    ...section,
    title: `${section.title} at t = ${formatTime(totals.time)}`,
    lines: [...section.lines ?? [], radiated ? meaning : unknown(whyNoRadiated)],
  };
}
