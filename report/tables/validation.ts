/** The outcomes of checks, as the terminal and the report show them. */
import { describeBound, type Outcome } from "../../validate/check.ts";
import { plain } from "./format.ts";

export function outcomeCells({ passed, name, measured, bound }: Outcome): string[] {
  return [
    passed ? "ok" : "FAIL",
    name,
    measured === null ? "none" : plain(measured, 3),
    describeBound(bound),
  ];
}

export function tally(outcomes: readonly Outcome[]): string {
  const passed = outcomes.filter((outcome) => outcome.passed).length;
  return `${passed} passed, ${outcomes.length - passed} failed`;
}
