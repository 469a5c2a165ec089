import type { Check } from "../check.ts";

export function orbitCoverageChecks(_full: boolean): Check[] {
  return [];
}
