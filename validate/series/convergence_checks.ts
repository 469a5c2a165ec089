import type { Check } from "../check.ts";

export function convergenceCoverageChecks(_full: boolean): Check[] {
  return [];
}
