import type { Expr, Operation } from "./expression.ts";

/** Points evaluated together: each instruction is then one tight loop. */
const BATCH = 64;

interface Instruction {
  operation: Operation;
  value: number;
  /** Where the result and the arguments begin in the registers. */
  to: number;
  a: number;
  b: number;
}

/** A list of formulas, compiled for evaluation at many points. Variables 0 to 2 are x, y, z; t is 0. */
export class Tape {
  readonly #program: Instruction[] = [];
  readonly #registers: Float64Array;
  readonly #outputs: number[];

  constructor(outputs: readonly Expr[]) {
    const { nodes } = outputs[0].graph;
    const lastUse = new Float64Array(nodes.length).fill(-1);
    for (const { id } of outputs) lastUse[id] = Infinity;
    for (let id = nodes.length - 1; id >= 0; id--) {
      if (lastUse[id] < 0) continue;
      for (const arg of nodes[id].args) lastUse[arg.id] = Math.max(lastUse[arg.id], id);
    }
    // A register is used again once its value is dead, which keeps them all in the cache.
    const registerOf = new Int32Array(nodes.length);
    const free: number[] = [];
    const constants: Expr[] = [];
    let count = 0;
    for (const node of nodes.filter(({ id }) => lastUse[id] >= 0)) {
      const { operation, value, args, id } = node;
      for (const arg of new Set(args)) {
        if (lastUse[arg.id] === id && !arg.isConstant) free.push(registerOf[arg.id]);
      }
      const to = registerOf[id] = (node.isConstant ? undefined : free.pop()) ?? BATCH * count++;
      const [a = 0, b = 0] = args.map((arg) => registerOf[arg.id]);
      if (node.isConstant) constants.push(node);
      else this.#program.push({ operation, value, to, a, b });
    }
    this.#registers = new Float64Array(BATCH * count);
    for (const { id, value } of constants) {
      this.#registers.fill(value, registerOf[id], registerOf[id] + BATCH);
    }
    this.#outputs = outputs.map(({ id }) => registerOf[id]);
  }

  /** The formulas at the points x, y, z, x, y, z, …, with each point's results together. */
  evaluate(points: Float64Array): Float64Array {
    const count = points.length / 3;
    const outputs = this.#outputs;
    const registers = this.#registers;
    const out = new Float64Array(count * outputs.length);
    for (let first = 0; first < count; first += BATCH) {
      const n = Math.min(BATCH, count - first);
      this.#run(points, first, n);
      for (let i = 0, at = first * outputs.length; i < n; i++) {
        for (let k = 0; k < outputs.length; k++) out[at++] = registers[outputs[k] + i];
      }
    }
    return out;
  }

  #run(points: Float64Array, first: number, n: number): void {
    const r = this.#registers;
    for (const { operation, value, to, a, b } of this.#program) {
      if (operation === "*") { for (let i = 0; i < n; i++) r[to + i] = r[a + i] * r[b + i]; }
      else if (operation === "+") { for (let i = 0; i < n; i++) r[to + i] = r[a + i] + r[b + i]; }
      else if (operation === "-") { for (let i = 0; i < n; i++) r[to + i] = r[a + i] - r[b + i]; }
      else if (operation === "/") { for (let i = 0; i < n; i++) r[to + i] = r[a + i] / r[b + i]; }
      else if (operation === "sqrt") {
        for (let i = 0; i < n; i++) r[to + i] = Math.sqrt(r[a + i]);
      } else if (typeof operation === "object") {
        for (let i = 0; i < n; i++) r[to + i] = operation.value(r[a + i], r[b + i]);
      } else {for (let i = 0; i < n; i++) {
          r[to + i] = value < 3 ? points[3 * (first + i) + value] : 0;
        }}
    }
  }
}
