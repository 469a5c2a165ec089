import { writeFileSync } from "node:fs";
import { InputError } from "../core/errors.ts";
import { listOf } from "../io/text.ts";
import { deletable, type DeletableOptions } from "../run/deletable.ts";
import { shellWord } from "./slurm.ts";
import { warn } from "./terminal.ts";

const STDOUT = 1;

export async function deletableCommand(
  folder: string,
  flags: DeletableOptions & { null?: boolean },
): Promise<number> {
  const { paths, staying, toDiscard } = await deletable(folder, flags);
  const twoLines = flags.null ? undefined : paths.find((path) => /[\r\n]/.test(path));
  if (twoLines) {
    throw new InputError(`Cannot print ${JSON.stringify(twoLines)} on one line: pass -0`);
  }
  writeFileSync(STDOUT, paths.map((path) => path + (flags.null ? "\0" : "\n")).join(""));
  for (const { reason, paths: own } of staying) {
    warn(
      `${own.length === 1 ? "1 file stays" : `${own.length} files stay`} (${reason}): ${
        listOf(own, 3)
      }`,
    );
  }
  if (toDiscard.length > 0) {
    warn(
      `To free those with other variables, pass --discard ${
        shellWord([...flags.discard ?? [], ...toDiscard].join(","))
      }`,
    );
  }
  if (paths.length + staying.length === 0) {
    warn(`Nothing to delete: the input files of ${folder} are already gone, or were moved`);
  }
  return 0;
}
