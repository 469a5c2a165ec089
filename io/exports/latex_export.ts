/** `table.tex`: the catalog entry as a paper's table, for `booktabs`. */
import { describeSoftware, SOFTWARE } from "../../core/software.ts";
import type { CatalogEntry, Field } from "./catalog_entry.ts";
import { concise, verbatim } from "./latex.ts";
import { SEAL } from "./seal.ts";

/** Groups of rows, each with its key, name and symbol. */
const ROWS = [[
  ["initial_ADM_energy", "ADM energy", "E"],
  ["initial_ADM_angular_momentum", "ADM angular momentum", "J"],
], [
  ["reference_time", "Reference time", "t_\\mathrm{ref}"],
  ["reference_mass1", "Mass", "m_1"],
  ["reference_mass2", "Mass", "m_2"],
  ["reference_mass_ratio", "Mass ratio", "m_1/m_2"],
  ["reference_dimensionless_spin1", "Spin", "\\chi_1"],
  ["reference_dimensionless_spin2", "Spin", "\\chi_2"],
  ["reference_chi_eff", "Effective spin", "\\chi_\\mathrm{eff}"],
  ["reference_orbital_frequency", "Orbital frequency", "\\Omega"],
], [
  ["number_of_orbits_from_start", "Orbits", "N"],
  ["common_horizon_time", "Common horizon", "t_\\mathrm{c}"],
  ["remnant_mass", "Final mass", "M_\\mathrm{f}"],
  ["remnant_dimensionless_spin", "Final spin", "\\chi_\\mathrm{f}"],
]];

/** A vector takes a row for each component, so that the table fits one column of a journal. */
function rowsOf(name: string, symbol: string, field: Field): string[] {
  if (field.value === null) return [];
  const { value, error } = field;
  const cells = typeof value === "number"
    ? [[symbol, concise(value, error)]]
    : value.map((x, i) => [`${symbol}^${"xyz"[i]}`, concise(x, error)]);
  return cells.map(([left, right], k) => `    ${k ? "" : name} & $${left}$ & $${right}$ \\\\`);
}

export function latexTableOf({ name, fields }: CatalogEntry): string {
  const groups = ROWS.map((rows) =>
    rows.flatMap(([key, name, symbol]) => rowsOf(name, symbol, fields[key]))
  );
  return [
    `% Written by ${describeSoftware(SOFTWARE)} (${SEAL}). It needs \\usepackage{booktabs}.`,
    "\\begin{table}",
    "  \\centering",
    `  \\caption{The run ${verbatim(name)}, in the simulation's units and coordinates.`,
    "    Parentheses give the error estimate in the last digits. It includes the analysis and any",
    "    drift that this run shows, but no comparison between resolutions.}",
    "  \\begin{tabular}{lll}",
    "    \\toprule",
    "    Quantity & & Value \\\\",
    ...groups.flatMap((rows) => rows.length > 0 ? ["    \\midrule", ...rows] : []),
    "    \\bottomrule",
    "  \\end{tabular}",
    "\\end{table}",
  ].join("\n");
}
