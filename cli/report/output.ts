import { existsSync, statSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import { readText } from "../../io/text.ts";
import { GENERATOR } from "./page.ts";

/** A report replaces only an earlier report, so that a slip never destroys data. */
export function requireReportPath(path: string): void {
  if (!existsSync(path)) return;
  const { size } = statSync(path);
  if (size > 2 ** 27 || (size > 0 && !readText(path).includes(GENERATOR))) {
    throw new InputError(`Cannot write ${path}: it exists and is no report`);
  }
}
