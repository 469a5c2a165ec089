import type { Check } from "../check.ts";

export function ringdownCoverageChecks(_full: boolean): Check[] {
  return [];
}
