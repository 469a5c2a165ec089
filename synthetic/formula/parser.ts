/** Turns a typed formula into an expression. mathjs only parses it; nothing typed is ever run. */
import type { MathNode } from "mathjs";
import { InputError } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import type { Expr } from "./expression.ts";
import { atan2, ELEMENTARY, exp, log } from "./functions.ts";

/** The names that a formula may use. */
export interface Scope {
  names: readonly string[];
  lookUp(name: string): Expr | undefined;
  constant(value: number): Expr;
}

/** `where` names the formula in messages. */
export type FormulaParser = (text: string, where: string, scope: Scope) => Expr;

/** The parts of mathjs's nodes that matter here. */
interface Node {
  type: string;
  value?: unknown;
  name?: string;
  op?: string;
  implicit?: boolean;
  isPercentage?: boolean;
  content?: Node;
  args?: Node[];
}

export async function loadFormulaParser(): Promise<FormulaParser> {
  const { create, parseDependencies } = await import("mathjs/number");
  const { parse } = create({ parseDependencies });
  return (text, where, scope) => translate(text, where, scope, parse);
}

function power(base: Expr, exponent: Expr): Expr {
  return exponent.isConstant ? base.pow(exponent.value) : exp(log(base).times(exponent));
}

const BINARY = new Map<string, (a: Expr, b: Expr) => Expr>(Object.entries({
  "+": (a: Expr, b: Expr): Expr => a.plus(b),
  "-": (a: Expr, b: Expr): Expr => a.minus(b),
  "*": (a: Expr, b: Expr): Expr => a.times(b),
  "/": (a: Expr, b: Expr): Expr => a.over(b),
  "^": power,
  "pow": power,
  atan2,
}));

function translate(
  typed: string,
  where: string,
  scope: Scope,
  parse: (text: string) => MathNode,
): Expr {
  if (typed.length > LIMITS.formulaLength) {
    throw new InputError(
      `Cannot read ${where}: it is longer than ${LIMITS.formulaLength} characters`,
    );
  }
  // Fortran's 1d-3 and **, a typeset minus and any white space; every column stays where it was.
  const text = typed.replace(/(?<![\w.])(\d+\.?\d*|\.\d+)[dD](?=[+-]?\d)/g, "$1e").replaceAll(
    "**",
    "^ ",
  )
    .replaceAll("−", "-").replace(/\s/g, " ");
  const fail = (cause: string, column: number): InputError => {
    const at = Math.max(0, column);
    const from = Math.max(0, at - 40);
    const excerpt = typed.slice(from, at + 40).replace(/\s/g, " ");
    return new InputError(
      `Cannot read ${where}, column ${at + 1}: ${cause}\n  ${excerpt}\n  ${" ".repeat(at - from)}^`,
    );
  };
  const columnOf = (name: string): number =>
    [...text.matchAll(/[\p{L}_][\p{L}\w]*/gu)].find(([word]) => word === name)?.index ?? 0;
  const tooDeep =
    `it is nested more than ${LIMITS.formulaDepth} deep; name its parts under "definitions"`;

  const visit = (node: Node, depth: number): Expr => {
    if (depth > LIMITS.formulaDepth) throw fail(tooDeep, 0);
    const { type, name = "", op = "" } = node;
    if (type === "ParenthesisNode" && node.content) return visit(node.content, depth + 1);
    if (type === "ConstantNode" && Number.isFinite(node.value)) {
      return scope.constant(node.value as number);
    }
    if (type === "SymbolNode") {
      const known = scope.lookUp(name);
      if (known) return known;
      throw fail(
        `"${name}" is not defined; the names are ${scope.names.join(", ")}`,
        columnOf(name),
      );
    }
    if (node.implicit) {
      throw fail(
        "a product needs a *",
        text.search(/(?<=[\w.)]) +[\w(]|(?<=\))[\w(]|(?<=\b[\d.]+)[a-df-zA-DF-Z(]/),
      );
    }
    if (type !== "OperatorNode" && type !== "FunctionNode") {
      throw fail(
        "expected a number, a name, arithmetic or an elementary function",
        text.search(/[^\s(]/),
      );
    }
    // a + b + c + … comes as a tree that is as deep as it is long, and is no nesting.
    const links: Node[] = [];
    let head = node;
    for (
      ;
      head.type === "OperatorNode" && !head.implicit && head.args?.length === 2 &&
      BINARY.has(head.op ?? "");
      head = head.args[0]
    ) {
      links.push(head);
    }
    if (links.length > 0) {
      return links.reduceRight(
        (left, { op = "", args = [] }) => BINARY.get(op)?.(left, visit(args[1], depth + 1)) as Expr,
        visit(head, depth + 1),
      );
    }
    const key = type === "OperatorNode" ? op : name;
    const count = node.args?.length ?? 0;
    const one = ELEMENTARY.get(key);
    const two = BINARY.get(key);
    if (!one && !two) {
      const allowed = [...ELEMENTARY.keys(), "pow", "atan2"].join(", ");
      throw fail(`"${key}" is not allowed; there are + - * / ^ and ${allowed}`, columnOf(key));
    }
    const [a, b] = (node.args ?? []).map((arg) => visit(arg, depth + 1));
    if (count === 1 && type === "OperatorNode") return a.times(op === "-" ? -1 : 1);
    if (count === 1 && one) return one(a);
    if (count === 2 && two) return two(a, b);
    throw fail(
      `${key} takes ${one ? "one argument" : "two arguments"}, not ${count}`,
      columnOf(key),
    );
  };

  const stray = text.search(/[^\p{L}\w .,+\-*/^()]/u);
  if (stray >= 0) throw fail(`"${text[stray]}" is not allowed in a formula`, stray);
  let tree: MathNode;
  try {
    tree = parse(text);
  } catch (error) {
    if (error instanceof RangeError) throw fail(tooDeep, 0);
    const { message, char = 1 } = error as Error & { char?: number };
    throw fail(message.replace(/ \(char \d+\)$/, ""), char - 1);
  }
  return visit(tree as unknown as Node, 0);
}
