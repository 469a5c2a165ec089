/** The warning on a marginal surface that is unstable, and so is no apparent horizon. */
import type { Measurement } from "../measures/measure.ts";
import type { Warning } from "../warnings.ts";
import { stability } from "../measures/stability.ts";
import { measureAll } from "../measures/table.ts";
import type { Horizon } from "../surface/horizon.ts";
import { type Subject, withErrors } from "./error_estimates.ts";
import type { Quantity } from "../quantity.ts";

const ALONE = { stability };

/** A quick analysis lacks the stability. It finds its error only where the value is negative. */
function stabilityOf(subject: Subject): Quantity | undefined {
  const measure = (horizon: Horizon): Required<Measurement> => measureAll(horizon, {}, ALONE);
  const base = measure(subject.horizon);
  if (!((base.values.stability as number) < 0)) return undefined;
  return withErrors({ ...subject, measure }, base).quantities.get("stability");
}

export function instabilityWarning(
  subject: Subject,
  quantities: ReadonlyMap<string, Quantity>,
): Warning | undefined {
  const eigenvalue = quantities.get("stability") ?? stabilityOf(subject);
  if (!eigenvalue?.value || eigenvalue.value + (eigenvalue.error ?? 0) >= 0) return undefined;
  return {
    code: "unstable",
    message: `This surface is unstable (λR_A² = ${eigenvalue.value.toPrecision(2)}), so it is no ` +
      "apparent horizon: that lies further out, and its numbers are the hole's",
  };
}
