/** The ranges and ticks of a chart's axes. */
import type * as Plot from "@observablehq/plot";
import { extent } from "../../core/math/arrays.ts";
import { plain } from "../tables/format.ts";

export type Domain = [number, number];

/** A linear axis spans at least this share of its values' size. Less would magnify round-off. */
export const RESOLVED = 1e-7;

export function tickFormat(value: number): string {
  return plain(value, 10);
}

/** Whole decades. */
export function logScale(values: readonly number[]): Plot.ScaleOptions & { domain: Domain } {
  const [least, greatest] = extent(values).map(Math.log10);
  const first = Math.floor(least);
  const last = Math.max(Math.ceil(greatest), first + 1);
  const step = Math.ceil((last - first) / 8);
  const ticks: number[] = [];
  for (let power = last; power >= first; power -= step) {
    ticks.push(Number(`1e${power}`));
  }
  return {
    type: "log",
    domain: [10 ** first, 10 ** last],
    ticks,
    tickFormat: (value: number) => value.toExponential(0),
  };
}

/** The range of some values, widened about its middle to `leastSpan`, and beyond their round-off. */
export function linearDomain(values: readonly number[], leastSpan = 0): Domain {
  const [least, greatest] = values.length > 0 ? extent(values) : [0, 0];
  const span = Math.max(leastSpan, RESOLVED * Math.max(-least, greatest));
  if (greatest - least > span) return [least, greatest];
  const middle = (least + greatest) / 2;
  const half = span / 2 || 1;
  return [middle - half, middle + half];
}

/** Domains about these, on one scale, for a frame that is `ratio` times as wide as high. */
export function equalDomains(xs: Domain, ys: Domain, ratio: number): [Domain, Domain] {
  const half = 0.53 * Math.max((xs[1] - xs[0]) / ratio, ys[1] - ys[0]);
  const about = ([lo, hi]: Domain, reach: number): Domain => {
    const middle = (lo + hi) / 2;
    return [middle - reach, middle + reach];
  };
  return [about(xs, half * ratio), about(ys, half)];
}
