import { requireReplaceable } from "../io/atomic_write.ts";
import { readText } from "../io/text.ts";
import { GENERATOR } from "../report/page.ts";

/** A report replaces only an earlier report, so that a slip never destroys data. */
export function requireReportPath(path: string): Promise<void> {
  return requireReplaceable(
    path,
    "report",
    (size) => size < 2 ** 27 && readText(path).includes(GENERATOR),
  );
}
