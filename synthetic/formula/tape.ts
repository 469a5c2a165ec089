import { InputError } from "../../core/errors.ts";
import { heap, reserve, simd } from "../../core/simd/kernels.ts";
import type { Expr, Operation } from "./expression.ts";

/** Up to so many points are evaluated together: each instruction is then one tight loop. */
const BATCH = 128;
/** Every tape has its registers here, while it runs. */
const ROOM = reserve(2 ** 20);
const FIRST = ROOM.byteOffset / 8;
const ARITHMETIC: readonly Operation[] = ["*", "+", "-", "/", "sqrt"];

interface Instruction {
  operation: Operation;
  /** Its place in `ARITHMETIC`, or −1. */
  code: number;
  value: number;
  /** The registers of the result and the arguments. */
  to: number;
  a: number;
  b: number;
}

/** The arrays are given by their addresses in the heap. */
export function plainArithmetic(
  code: number,
  to: number,
  a: number,
  b: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    const x = heap[a / 8 + i];
    const y = heap[b / 8 + i];
    heap[to / 8 + i] = code === 0
      ? x * y
      : code === 1
      ? x + y
      : code === 2
      ? x - y
      : code === 3
      ? x / y
      : Math.sqrt(x);
  }
}

const arithmetic = simd?.arithmetic ?? plainArithmetic;

/** A list of formulas, compiled for evaluation at many points. Variables 0 to 2 are x, y, z; t is 0. */
export class Tape {
  readonly #program: Instruction[] = [];
  readonly #constants: Instruction[] = [];
  readonly #batch: number;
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
    let count = 0;
    for (const node of nodes.filter(({ id }) => lastUse[id] >= 0)) {
      const { operation, value, args, id } = node;
      for (const arg of new Set(args)) {
        if (lastUse[arg.id] === id && !arg.isConstant) free.push(registerOf[arg.id]);
      }
      const to = registerOf[id] = (node.isConstant ? undefined : free.pop()) ?? count++;
      const [a = 0, b = 0] = args.map((arg) => registerOf[arg.id]);
      const list = node.isConstant ? this.#constants : this.#program;
      list.push({ operation, code: ARITHMETIC.indexOf(operation), value, to, a, b });
    }
    this.#batch = Math.min(BATCH, 2 * Math.floor(ROOM.length / count / 2));
    if (this.#batch === 0) throw new InputError("Cannot evaluate the formulas: they are too long");
    this.#outputs = outputs.map(({ id }) => registerOf[id]);
  }

  /** The formulas at the points x, y, z, x, y, z, …, with each point's results together. */
  evaluate(points: Float64Array): Float64Array {
    const count = points.length / 3;
    const outputs = this.#outputs;
    const batch = Math.min(this.#batch, count + count % 2);
    const out = new Float64Array(count * outputs.length);
    for (const { value, to } of this.#constants) ROOM.fill(value, batch * to, batch * (to + 1));
    for (let first = 0; first < count; first += batch) {
      const n = Math.min(batch, count - first);
      this.#run(points.subarray(3 * first), n, batch);
      for (let i = 0, at = first * outputs.length; i < n; i++) {
        for (let k = 0; k < outputs.length; k++) out[at++] = ROOM[batch * outputs[k] + i];
      }
    }
    return out;
  }

  #run(points: Float64Array, n: number, batch: number): void {
    for (const instruction of this.#program) {
      const { operation, code, value } = instruction;
      const to = FIRST + batch * instruction.to;
      const a = FIRST + batch * instruction.a;
      const b = FIRST + batch * instruction.b;
      if (code >= 0) arithmetic(code, 8 * to, 8 * a, 8 * b, n);
      else if (typeof operation === "object") {
        for (let i = 0; i < n; i++) heap[to + i] = operation.value(heap[a + i], heap[b + i]);
      } else for (let i = 0; i < n; i++) heap[to + i] = value < 3 ? points[3 * i + value] : 0;
    }
  }
}
