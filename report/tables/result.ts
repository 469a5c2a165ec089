/** The sections of one slice's result. Their rows come from the table of measures. */
import { dimensionlessSpinOf } from "../../core/analysis/derived_errors.ts";
import { nodeAt, quantityAt, vectorOf } from "../../core/analysis/paths.ts";
import type { HorizonResult, Result } from "../../core/analysis/result.ts";
import type { MirrorPlanes } from "../../core/grid/symmetry.ts";
import type { Assumption, Declaration, TableName } from "../../core/measures/declaration.ts";
import { DECLARED, declaredIn } from "../../core/measures/table.ts";
import type { Quantity } from "../../core/quantity.ts";
import { noticeOf } from "../../core/warnings.ts";
import { admSection } from "./adm_quantities.ts";
import { plain } from "./format.ts";
import { type Row, type Section, withReasons } from "./section.ts";

const FAILURES: Record<Assumption, string> = {
  "spin-off-axis": "spin is off the axis",
  "not-axisymmetric": "not axisymmetric",
  "not-isolated": "not isolated",
};

function noteOf({ warnings }: HorizonResult, { note = "", failsWith = [] }: Declaration): string {
  const failed = failsWith.filter((code) => warnings.some((warning) => warning.code === code));
  return failed.length > 0 ? `not valid here: ${FAILURES[failed[failed.length - 1]]}` : note;
}

/** Label, value and note of each of these quantities that the horizon has. */
function rowsOf(horizon: HorizonResult, declarations: readonly Declaration[]): Row[] {
  return declarations.flatMap((declaration): Row[] => {
    const { kind, path, label } = declaration;
    const note = noteOf(horizon, declaration);
    if (kind === "vector") {
      const { vector, error } = vectorOf(horizon, path);
      return vector ? [[label, { value: vector, error }, ...note ? [note] : []]] : [];
    }
    const quantity = quantityAt(horizon, path);
    return quantity ? [[label, quantity, quantity.value === null ? quantity.reason : note]] : [];
  });
}

/** The heading of one horizon of a slice. */
export function titleOf({ inner, unstable }: HorizonResult, number: number | string): string {
  if (unstable) return `Unstable surface ${number} (no apparent horizon)`;
  return `Horizon ${number}${inner ? " (inside another)" : ""}`;
}

/** The codes stand in the tables too, since standard error may go elsewhere. */
function warningsRow({ warnings }: HorizonResult): Row {
  return [
    "warnings",
    warnings.map(noticeOf).flatMap(({ code, kind }) => kind === "doubt" ? code : []).join(", ") ||
    "none",
  ];
}

function headlineSection(horizon: HorizonResult, title: string): Section {
  const headline = [...DECLARED.values()].filter(({ section, headline }) =>
    section === "headline" || headline
  )
    .map((declaration) => ({ ...declaration, ...declaration.headline }));
  const declared = [...headline, ...declaredIn("position")];
  // The momentum is set by the coordinates.
  const few = rowsOf(horizon, declared.filter(({ path }) => path !== "momentum"));
  return {
    title,
    rows: rowsOf(horizon, declared),
    short: { rows: [...few, warningsRow(horizon)] },
  };
}

function rateSections(horizon: HorizonResult): Section[] {
  const { rows, lines } = withReasons(rowsOf(horizon, declaredIn("rates")));
  if (rows.length + lines.length === 0) return [];
  const signature = horizon.signature
    ? [["signature in vacuum", horizon.signature.replace("null", "null (lightlike)")]]
    : [];
  const title = "Rates from gravitational radiation; matter adds to them";
  return [{ title, rows: [...rows, ...signature], lines, short: { rows } }];
}

/** M is Christodoulou's for each J, which is also a Kerr formula's own. */
function spinSection(horizon: HorizonResult): Section {
  const rows = declaredIn("spin", "scalar").flatMap((declaration) =>
    rowsOf(horizon, [declaration]).map(([label, spin, note]) => {
      const isHeadline = declaration.path === "spin.approximateKilling";
      const ratio = isHeadline
        ? horizon.dimensionlessSpin
        : dimensionlessSpinOf(horizon.area, spin as Quantity);
      return [label, spin, ratio, note];
    })
  );
  const ratios = withReasons(rows.map(([label, , ratio, note]) => [label, ratio, note]));
  return {
    title: "Spin by each method",
    header: ["method", "J", "J/M²", ""],
    rows: [...rows, ...rowsOf(horizon, declaredIn("spin", "vector"))],
    short: rows.length > 1 ? { title: "J/M² by each method", header: undefined, ...ratios } : null,
  };
}

/** Lists by l, to 8, or by n, side by side. */
function listSections(
  horizon: HorizonResult,
  table: TableName,
  index: "l" | "n",
  title: string,
): Section[] {
  const families = new Set(declaredIn(table).flatMap(({ family }) => family ?? []));
  const lists = [...families].flatMap(({ path, label }) => {
    const list = nodeAt(horizon, path) as Record<string, Quantity> | undefined;
    return list ? [{ label, list }] : [];
  });
  if (lists.length === 0) return [];
  const rows = Object.keys(lists[0].list).filter((key) => index === "n" || Number(key) <= 8)
    .map((key) => [key, ...lists.map(({ list }) => list[key] ?? "—")]);
  return [{ title, header: [index, ...lists.map(({ label }) => label)], rows, short: null }];
}

/** The first has the numbers to quote. */
export function horizonSections(horizon: HorizonResult, number: number | string): Section[] {
  const { lmax, nTheta, nPhi, stencil } = horizon.resolution;
  const resolution = `lmax ${lmax}, ${nTheta} × ${nPhi} points${
    stencil ? `, stencil of ${stencil}` : ""
  }`;
  return [
    headlineSection(horizon, titleOf(horizon, number)),
    ...rateSections(horizon),
    spinSection(horizon),
    ...listSections(
      horizon,
      "axisymmetric",
      "l",
      "Axisymmetric multipoles: dimensionless I_l and L_l, mass M_l and current J_l",
    ),
    ...listSections(
      horizon,
      "multipoles",
      "l",
      "Multipoles from the moment system, and the power of those that need no symmetry",
    ),
    ...listSections(horizon, "moments", "n", "Moments"),
    {
      title: "Checks",
      rows: [
        ...rowsOf(horizon, declaredIn("checks")),
        ["resolution", resolution],
        warningsRow(horizon),
      ],
      short: null,
    },
  ];
}

/** Symmetries as `--symmetry` takes them. */
export function symmetryList(names: readonly string[], planes: MirrorPlanes = {}): string {
  return names.flatMap((name) =>
    planes[name as keyof MirrorPlanes]?.map((plane) => `${name}=${plain(plane, 10)}`) ?? name
  ).join(",");
}

/** The order is that of a grid's stencil: horizons on elements and formulas have none. */
export function describeSource({ iteration, time, settings, horizons }: Result): string {
  const hasStencil = horizons.every(({ resolution }) => resolution.stencil);
  const { order, variables, precision, symmetry, symmetrySource } = settings;
  return [
    `Iteration ${iteration}, t = ${plain(time, 10)}`,
    `${variables} variables in ${precision} precision`,
    ...hasStencil ? [`order ${order}`] : [],
    symmetry.length > 0
      ? `symmetry ${symmetryList(symmetry, settings.mirrorPlanes)} from ${symmetrySource}`
      : "no symmetry",
  ].join("; ");
}

export const ERROR_MEANING =
  "± is the error of this analysis, not of the simulation that made the data.";

/** `numbers` has one for each horizon, where they are not simply counted. */
export function resultSections(
  result: Result,
  numbers: readonly (number | string)[] = [],
): Section[] {
  const { horizons, totals } = result;
  return [
    { title: "", lines: [describeSource(result), ERROR_MEANING] },
    ...horizons.flatMap((horizon, k) => horizonSections(horizon, numbers[k] ?? k + 1)),
    ...horizons.length === 0 ? [{ title: "", lines: ["No horizon was found."] }] : [],
    ...totals ? [admSection(totals)] : [],
  ];
}
