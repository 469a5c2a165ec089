/**
 * A job without matter that regrids in its last cycle does not compute `adm` again. Its last output
 * has the old mesh's blocks, slot by slot, under the new mesh's headers. Its `z4c` is right.
 */
import { InputError, orNone } from "../../../core/errors.ts";
import { type BinFile, firstCellsOf } from "./bin_file.ts";
import type { AthenaInput } from "../athinput.ts";

export const STALE_ADM = "AthenaK writes adm with the old mesh's blocks when a job regrids in " +
  "its last cycle. Save variable = z4c, which is right";

/** Far above the round-off of single precision, and below what tells one block from another. */
const SAME = 1e-4;

/**
 * Compares γ_xx in one cell of each block with what z4c gives there, where that was saved. Without it,
 * the slots that the old mesh did not use still show, since they hold 0.
 */
export function requireFreshAdm(outputs: readonly BinFile[][], parameters: AthenaInput): void {
  if (parameters.text("mesh_refinement/refinement") !== "adaptive") return;
  const holderOf = (name: string): readonly BinFile[] =>
    outputs.find(([file]) => file.variables.includes(name)) ?? [];
  const cellsOf = (name: string): [string, number][] =>
    holderOf(name).flatMap((file) => firstCellsOf(file, parameters, name));
  // A z4c file that cannot be read does not count against adm.
  const [metric, chi] = ["z4c_gxx", "z4c_chi"].map((name) => new Map(orNone(() => cellsOf(name))));
  const power = 4 / parameters.number("z4c/chi_psi_power", -4);
  const cells = cellsOf("adm_gxx");
  const wrong = cells.filter(([block, value]) => {
    const expected = (metric.get(block) ?? NaN) * (chi.get(block) ?? NaN) ** power;
    return value === 0 || Math.abs(value - expected) > SAME * Math.abs(expected);
  });
  if (wrong.length === 0) return;
  throw new InputError(
    `Cannot use ${holderOf("adm_gxx")[0].path}: ${wrong.length} of its ${cells.length} blocks ` +
      `${metric.size > 0 && chi.size > 0 ? "contradict z4c" : "contain no metric"}. ${STALE_ADM}`,
  );
}
