/** Writes a known spacetime as GRTeclyn's output, so that the reader can be checked. */
import { MEANING, STORED_ORDER, VARIABLES } from "../../io/codes/chombo_variables.ts";
import { toEvolved } from "../../validate/evolved_fields.ts";
import { type AmrexContent, writeAmrexFolder } from "./amrex.ts";

/** `values` gives γ_ij and K_ij. A checkpoint has 25 variables and ghosts. Any other variable is 0. */
export function writeGrteclynFolder(
  folder: string,
  content: Omit<AmrexContent, "variables"> & Partial<AmrexContent>,
): void {
  const { isCheckpoint } = content;
  const { variables = [...STORED_ORDER, ...Array(isCheckpoint ? 11 : 0).fill("other")] } = content;
  const places = variables.map((name) => VARIABLES.indexOf(name));
  const values: AmrexContent["values"] = (points, level) => {
    const evolved = toEvolved(content.values(points, level), MEANING, (f) => 1 / f);
    return new Float64Array(points.length / 3 * places.length).map((_, k) => {
      const place = places[k % places.length];
      return place < 0 ? 0 : evolved[Math.floor(k / places.length) * VARIABLES.length + place];
    });
  };
  const ghosts = isCheckpoint ? 3 : 0;
  writeAmrexFolder(folder, { ghosts: [ghosts, ghosts, ghosts], ...content, variables, values });
}
