import { InputError } from "../core/errors.ts";
import { formatJson, writeText } from "../io/atomic_write.ts";
import { type Outcome, runCheck } from "../validate/check.ts";
import { allChecks } from "../validate/checks.ts";
import { outcomeCells, tally } from "../report/tables/validation.ts";
import { requireReportPath } from "../report/files.ts";

interface ValidateFlags {
  filter?: string;
  data?: string;
  full?: boolean;
  json?: boolean;
  report?: string;
}

function outcomeText(outcome: Outcome): string {
  const [status, name, measured, bound] = outcomeCells(outcome);
  const { passed, what, why, detail } = outcome;
  const line = `${status.padEnd(5)}${name.padEnd(78)} ${measured.padStart(9)}  ${bound}`;
  if (passed) return line;
  return `${line}\n     expected ${what} ${bound}, found ${measured}${
    detail ? ` (${detail})` : ""
  }\n     the bound: ${why}`;
}

export async function validateCommand(
  { filter = "", data, full, json, report }: ValidateFlags,
): Promise<number> {
  if (report) await requireReportPath(report);
  const checks = allChecks({ data, full }).filter(({ name }) =>
    name.toLowerCase().includes(filter.toLowerCase())
  );
  if (checks.length === 0) {
    throw new InputError(`Cannot find a check whose name contains "${filter}"`);
  }
  const outcomes: Outcome[] = [];
  for (const check of checks) {
    outcomes.push(await runCheck(check));
    if (!json) console.log(outcomeText(outcomes[outcomes.length - 1]));
  }
  if (report) {
    const [{ page }, { validationPage }] = await Promise.all([
      import("../report/pages/page.ts"),
      import("../report/pages/validation.ts"),
    ]);
    writeText(report, page("Validation of quasilocal", validationPage(outcomes)));
  }
  const failed = outcomes.filter(({ passed }) => !passed).length;
  console.log(
    json
      ? formatJson({ format: 1, passed: outcomes.length - failed, failed, checks: outcomes })
      : tally(outcomes),
  );
  return failed > 0 ? 1 : 0;
}
