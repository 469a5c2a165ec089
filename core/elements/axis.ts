/** Interpolation along one logical axis of an element, ξ ∈ [−1, 1]. */
import { inverse, Matrix } from "ml-matrix";
import { tabulate } from "../math/arrays.ts";
import { cached } from "../math/memo.ts";
import { gaussLegendre, legendrePolynomials } from "../sphere/legendre.ts";
import { type Line, newLine } from "./basis.ts";

/** Where the points of an axis lie. `cells` are the centers of equal cells. */
export type Nodes = "lobatto" | "gauss" | "chebyshev-lobatto" | "chebyshev-gauss" | "cells";

/** One polynomial through many equally spaced points is unstable, so cells use a local stencil. */
const STENCIL = 6;

const SCRATCH = newLine();

/** ±1 and the roots of P′_{n−1}, which are those of ξ P_{n−1} − P_{n−2}. */
function lobattoNode(n: number, i: number): number {
  let x = -Math.cos(Math.PI * i / (n - 1));
  for (let step = 0; step < 10; step++) {
    const p = legendrePolynomials(n - 1, x);
    x -= (x * p[n - 1] - p[n - 2]) / (n * p[n - 1]);
  }
  return x;
}

const NODE: Record<Nodes, (n: number, i: number) => number> = {
  "lobatto": lobattoNode,
  "gauss": (n, i) => -gaussLegendre(n).nodes[i],
  "chebyshev-lobatto": (n, i) => -Math.cos(Math.PI * i / (n - 1)),
  "chebyshev-gauss": (n, i) => -Math.cos(Math.PI * (i + 0.5) / n),
  "cells": (n, i) => -1 + (2 * i + 1) / n,
};

export class Axis {
  /** In ascending order. */
  readonly nodes: Float64Array;
  /** The points through which one polynomial passes. */
  readonly width: number;
  /** Row k turns the values at those points into the coefficient of P_k. */
  readonly toModes: Float64Array;

  constructor(kind: Nodes, size: number) {
    this.nodes = tabulate(size, (i) => NODE[kind](size, i));
    this.width = kind === "cells" ? Math.min(STENCIL, size) : size;
    const rows = Array.from(
      { length: this.width },
      (_, i) => legendrePolynomials(this.width - 1, NODE[kind](this.width, i)),
    );
    this.toModes = Float64Array.from(inverse(new Matrix(rows)).to1DArray());
  }

  /** The index of the node that is nearest to ξ. */
  nearest(xi: number): number {
    const { nodes } = this;
    let i = 0;
    while (i + 1 < nodes.length && 2 * xi > nodes[i] + nodes[i + 1]) i++;
    return i;
  }

  /**
   * The interpolant at ξ without its `dropped` highest Legendre modes. The linear mode always stays.
   */
  weightsAt(xi: number, dropped = 0, weights: Line = SCRATCH): Line {
    const { width, toModes, nodes: { length: size } } = this;
    const value = weights.of[0];
    const slope = weights.of[1];
    const bend = weights.of[2];
    const first = Math.max(0, Math.min(size - width, Math.round(((xi + 1) * size - width) / 2)));
    const stretch = size / width;
    const x = width === size ? xi : (xi + 1) * stretch - 2 * first / width - 1;
    for (let i = 0; i < width; i++) {
      value[i] = toModes[i];
      slope[i] = bend[i] = 0;
    }
    // Bonnet's recurrence, with P′_k = ξ P′_{k−1} + k P_{k−1} and its derivative.
    let lower = 0;
    let p = 1;
    let dp = 0;
    let ddp = 0;
    for (let k = 1; k < Math.max(2, width - dropped); k++) {
      const next = ((2 * k - 1) * x * p - (k - 1) * lower) / k;
      ddp = x * ddp + (k + 1) * dp;
      dp = x * dp + k * p;
      lower = p;
      p = next;
      for (let i = 0; i < width; i++) {
        const share = toModes[k * width + i];
        value[i] += p * share;
        slope[i] += dp * stretch * share;
        bend[i] += ddp * stretch * stretch * share;
      }
    }
    weights.first = first;
    weights.count = width;
    return weights;
  }
}

const axes = new Map<string, Axis>();

export function axisOf(kind: Nodes, size: number): Axis {
  return cached(axes, `${kind} ${size}`, () => new Axis(kind, size));
}
