/** Runs Observable Plot ahead of time, without a browser. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { type Drawing, WIDTH } from "./drawing.ts";

export function draw(options: Plot.PlotOptions & { height: number }): Drawing {
  const { document } = parseHTML(
    "<!doctype html><html><body></body></html>",
  ) as unknown as Required<Plot.PlotOptions>;
  const svg = Plot.plot({ document, width: WIDTH, ...options });
  const [x, y] = [svg.scale("x"), svg.scale("y")];
  const markup = String(svg)
    .replace(/^<svg[^>]*>(<style>[^<]*<\/style>)?|<\/svg>$/g, "")
    .replace(/(\d\.\d\d)\d{3,}(?=[^<>]*>)/g, "$1");
  return {
    markup,
    height: options.height,
    place: (axis, value) => Math.round({ x, y }[axis]?.apply(value)),
  };
}
