/**
 * SpECTRE's tables of Y_lm coefficients, with a row for each time:
 * r = Σ_l [½ coef(l,0) P_l0 + Σ_{m>0} P_lm (coef(l,m) cos mφ − coef(l,−m) sin mφ)], where ∫ P_lm² d cos θ = 1.
 */
import { InputError } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import { vec3 } from "../../core/math/vector.ts";
import { harmonicCount, harmonicIndex } from "../../core/sphere/harmonics.ts";
import type { Shape } from "../../core/surface/shape.ts";
import { Attributes, type Hdf5File } from "../containers/hdf5/file.ts";

/** Time, the center and Lmax come before the coefficients. */
const LEADING = 5;
const MOST_ROWS = 4e6;

/** The names arrive joined by commas, and those of the coefficients hold one too. */
function legendOf(file: Hdf5File, table: string): string[] {
  return new Attributes(file, table).text("Legend")?.split(/,(?!\s*-?\d+\))/) ?? [];
}

/** The frame of a table of coefficients, such as "Inertial"; undefined for any other table. */
export function frameOf(file: Hdf5File, table: string): string | undefined {
  return /^(\w{1,40})ExpansionCenter_x$/.exec(legendOf(file, table)[1] ?? "")?.[1];
}

export function rowTimesOf(file: Hdf5File, table: string, name: string): number[] {
  const { shape, floatBytes } = file.info(table);
  const columns = legendOf(file, table).length;
  if (!floatBytes || shape.length !== 2 || shape[1] !== columns || shape[0] > MOST_ROWS) {
    throw new InputError(`Cannot read ${name}: it is no table of its legend's ${columns} columns`);
  }
  return shape[0] === 0 ? [] : Array.from(file.read(table, [[0, shape[0], 1], [0, 1, 1]]));
}

export function shapeFromRow(file: Hdf5File, table: string, row: number, name: string): Shape {
  const fail = (cause: string): InputError => new InputError(`Cannot read ${name}: ${cause}`);
  const legend = legendOf(file, table);
  const values = file.read(table, [[row, row + 1, 1], [0, legend.length, 1]]);
  const valueAt = (column: number, expected: string): number => {
    if (legend[column] !== expected) throw fail(`column ${column + 1} is not ${expected}`);
    if (!Number.isFinite(values[column])) throw fail(`${expected} is ${values[column]}`);
    return values[column];
  };
  const center = vec3((i) => valueAt(1 + i, `InertialExpansionCenter_${"xyz"[i]}`));
  const lmax = valueAt(LEADING - 1, "Lmax");
  const most = Math.min(LIMITS.lmax, Math.floor(Math.sqrt(legend.length - LEADING)) - 1);
  if (!Number.isInteger(lmax) || lmax < 0 || lmax > most) {
    throw fail(`Lmax is ${lmax}; expected a whole number from 0 to ${most}`);
  }
  // Our Y_l0 is P_l0/√2π, and for m > 0 our Y_lm is P_lm cos mφ/√π.
  const coefficients = new Float64Array(harmonicCount(lmax));
  for (let l = 0; l <= lmax; l++) {
    for (let m = -l; m <= l; m++) {
      const index = harmonicIndex(l, m);
      const factor = Math.sqrt(Math.PI) * (m === 0 ? Math.SQRT1_2 : Math.sign(m));
      coefficients[index] = factor * valueAt(LEADING + index, `coef(${l},${m})`);
    }
  }
  return { center, coefficients };
}
