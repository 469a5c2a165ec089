/** A horizon's growth between slices, beside what radiation explains of it. */
import { type BalanceRow, radiatedGrowthOf } from "../../core/series/balance/balance.ts";
import { capitalized, History } from "../../core/series/history.ts";
import { Html } from "../html.ts";
import { figure } from "../pages/page.ts";
import { type Curve, lineChart, TIME_AXIS } from "./charts.ts";
import { hasValues, thinned } from "./history.ts";

const FLUX = "from gravitational radiation";

export function balanceFigures(
  history: History,
  balance: readonly BalanceRow[],
  mergers: readonly number[],
): Html[] {
  const rows = thinned(balance.filter(({ horizon }) => horizon === history.number));
  const rates = ([["rate", "measured between slices"], ["vacuumRate", FLUX]] as const).map(
    ([key, label]): Curve => ({
      label,
      points: rows.map(({ time, area }) => ({ x: time, ...area[key], y: area[key].value ?? NaN })),
    }),
  );
  const radiated = thinned(radiatedGrowthOf(history));
  const areas = history.timed("area").filter(({ time }) => time >= radiated[0]?.time);
  const growth = ([["measured", thinned(areas)], [FLUX, radiated]] as const).map(
    ([label, run]): Curve => ({
      label,
      points: run.map(({ time, value, error }) => ({
        x: time,
        y: value[0] - run[0].value[0],
        error,
      })),
    }),
  );
  const charts = [
    ["area-rate", "the rate of change of the area", "dA/dt (code units)", rates],
    ["balance", "the area balance", "change of the area (code units²)", growth],
  ] as const;
  return charts.filter(([, , , curves]) => curves.some(hasValues)).map(
    ([id, subject, y, [measured, flux]]) => {
      const labels = {
        name: `horizon${history.number}-${id}`,
        title: `${capitalized(history.name)}: ${subject}`,
        caption: radiated.length > 0
          ? "Any difference between the two is numerical error, or is due to infalling matter."
          : "The part due to radiation needs the lapse, and an analysis without --quick.",
      };
      // Two lines that agree would hide one another.
      const curves: Curve[] = hasValues(flux)
        ? [{ ...measured, style: "symbols" }, flux]
        : [measured];
      return figure(labels, lineChart(curves, { x: TIME_AXIS, y, mergers }));
    },
  );
}
