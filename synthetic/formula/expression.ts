/**
 * Formulas as graphs, with exact derivatives by automatic differentiation. Equal subexpressions are
 * one node, so a derivative costs a small multiple of the formula itself.
 */
import { cached } from "../../core/math/memo.ts";

export type Operand = Expr | number;

/** A function of one or two arguments, with its partial derivatives as formulas. */
export interface Primitive {
  readonly name: string;
  value(a: number, b: number): number;
  /** The derivative of `result` with respect to its argument number `index`. */
  partial(result: Expr, index: number): Operand;
}

export type Operation = "constant" | "variable" | "+" | "-" | "*" | "/" | "sqrt" | Primitive;

/** Owns the nodes of one family of formulas. A node's arguments always precede it. */
export class Graph {
  readonly nodes: Expr[] = [];
  readonly #known = new Map<string, Expr>();

  node(operation: Operation, args: readonly Expr[], value = NaN): Expr {
    const name = typeof operation === "string" ? operation : operation.name;
    const key = args.length > 0 ? `${name} ${args[0].id} ${args[1]?.id}` : `${name} ${value}`;
    return cached(this.#known, key, () => {
      this.nodes.push(new Expr(this, operation, args, value));
      return this.nodes[this.nodes.length - 1];
    });
  }

  of(operand: Operand): Expr {
    return typeof operand === "number" ? this.node("constant", [], operand) : operand;
  }

  /** Input number `index`. */
  variable(index: number): Expr {
    return this.node("variable", [], index);
  }
}

const ARITHMETIC = {
  "+": (a: number, b: number): number => a + b,
  "-": (a: number, b: number): number => a - b,
  "*": (a: number, b: number): number => a * b,
  "/": (a: number, b: number): number => a / b,
};

export class Expr {
  readonly graph: Graph;
  readonly id: number;
  readonly operation: Operation;
  readonly args: readonly Expr[];
  /** A constant's value, or a variable's index. */
  readonly value: number;
  /** By the index of the variable. */
  readonly #derivatives: (Expr | undefined)[] = [];

  constructor(graph: Graph, operation: Operation, args: readonly Expr[], value: number) {
    this.graph = graph;
    this.id = graph.nodes.length;
    this.operation = operation;
    this.args = args;
    this.value = value;
  }

  get isConstant(): boolean {
    return this.operation === "constant";
  }

  plus(other: Operand): Expr {
    return this.#binary("+", this.graph.of(other));
  }

  minus(other: Operand): Expr {
    return this.#binary("-", this.graph.of(other));
  }

  times(...factors: Operand[]): Expr {
    return factors.reduce<Expr>((product, f) => product.#binary("*", this.graph.of(f)), this);
  }

  over(other: Operand): Expr {
    return this.#binary("/", this.graph.of(other));
  }

  sqrt(): Expr {
    return this.isConstant ? this.graph.of(Math.sqrt(this.value)) : this.graph.node("sqrt", [this]);
  }

  /** Whole and half powers become products, which hold for a negative base too. */
  pow(exponent: number): Expr {
    if (!Number.isInteger(2 * exponent) || Math.abs(exponent) > 1024) {
      return this.apply({
        name: `^${exponent}`,
        value: (a) => a ** exponent,
        partial: () => this.pow(exponent - 1).times(exponent),
      });
    }
    if (exponent < 0) return this.graph.of(1).over(this.pow(-exponent));
    if (exponent < 1) return exponent === 0 ? this.graph.of(1) : this.sqrt();
    const half = Math.floor(exponent / 2);
    const root = this.pow(half);
    const rest = exponent - 2 * half;
    return root.times(root, rest >= 1 ? this : 1, Number.isInteger(rest) ? 1 : this.sqrt());
  }

  apply(primitive: Primitive, second?: Expr): Expr {
    const args = second ? [this, second] : [this];
    return args.every((arg) => arg.isConstant)
      ? this.graph.of(primitive.value(this.value, second?.value ?? NaN))
      : this.graph.node(primitive, args);
  }

  derivative(variable: Expr): Expr {
    const index = variable.value;
    const pending: Expr[] = [this];
    // An explicit stack: a long typed formula would overflow the call stack.
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const waiting = node.args.filter((arg) => !arg.#derivatives[index]);
      if (waiting.length > 0) pending.push(...waiting);
      else pending.pop(), node.#derivatives[index] ??= node.#chainRule(variable);
    }
    return this.#derivatives[index] as Expr;
  }

  #chainRule(variable: Expr): Expr {
    const { operation, graph, args } = this;
    const [a, b] = args;
    const [da, db] = args.map((arg) => arg.#derivatives[variable.value] as Expr);
    if (operation === "constant" || operation === "variable") {
      return graph.of(Number(this === variable));
    }
    if (operation === "+" || operation === "-") return da.#binary(operation, db);
    if (operation === "*") return da.times(b).plus(a.times(db));
    if (operation === "/") return da.minus(this.times(db)).times(b.pow(-1));
    if (operation === "sqrt") return da.times(graph.of(0.5).over(this));
    const first = da.times(operation.partial(this, 0));
    return b ? first.plus(db.times(operation.partial(this, 1))) : first;
  }

  #binary(operation: keyof typeof ARITHMETIC, other: Expr): Expr {
    const a = this.isConstant ? this.value : NaN;
    const b = other.isConstant ? other.value : NaN;
    if (this.isConstant && other.isConstant) return this.graph.of(ARITHMETIC[operation](a, b));
    const scales = operation === "*" || operation === "/";
    const commutes = operation === "*" || operation === "+";
    if (b === (scales ? 1 : 0) || (scales && a === 0)) return this;
    if ((commutes && a === (scales ? 1 : 0)) || (operation === "*" && b === 0)) return other;
    return this.graph.node(
      operation,
      commutes && other.id < this.id ? [other, this] : [this, other],
    );
  }
}
