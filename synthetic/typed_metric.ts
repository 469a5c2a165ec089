/** A metric that the user types, as formulas in a JSON file; `docs/formats.md` gives the format. */
import stripJsonComments from "strip-json-comments";
import { InputError } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { COMPONENT_NAMES } from "../core/math/symmetric.ts";
import { vec3 } from "../core/math/vector.ts";
import { analyticSlice, type SliceFormulas, splitFourMetric } from "./formula/analytic_slice.ts";
import type { Expr } from "./formula/expression.ts";
import type { Exprs } from "./formula/functions.ts";
import { type FormulaParser, loadFormulaParser, type Scope } from "./formula/parser.ts";
import { cubeAround, type Spacetime } from "./spacetime.ts";

const FORMAT = 1;
const KEYS = [
  "format",
  "description",
  "parameters",
  "definitions",
  "metric",
  "extrinsicCurvature",
  "fourMetric",
  "center",
  "halfWidth",
];

type JsonObject = Record<string, unknown>;

export interface TypedMetricOptions {
  /** What to call the text in messages. */
  name?: string;
  /** Values that replace those of the file's parameters. */
  parameters?: Readonly<Record<string, number>>;
}

/** Reads the text of a metric file. */
export async function typedMetric(
  text: string,
  options: TypedMetricOptions = {},
): Promise<Spacetime> {
  const { name = "the metric file", parameters = {} } = options;
  if (text.length > LIMITS.metricFileLength) {
    throw new InputError(
      `Cannot read ${name}: it is longer than ${LIMITS.metricFileLength} characters`,
    );
  }
  const file = new MetricFile(name, parseJson(text, name), await loadFormulaParser());
  return file.spacetime(parameters);
}

function parseJson(text: string, name: string): unknown {
  // Comments and trailing commas become blanks, so that positions in messages stay true.
  const bare = stripJsonComments(text.replace(/\r(?!\n)/g, "\n"), { trailingCommas: true });
  // Tabs and line breaks inside a formula are harmless, although JSON forbids them.
  const flat = bare.replace(/[\t\r\n\u00a0]/g, " ");
  try {
    const parsed = JSON.parse(flat);
    const repeated = repeatedKey(flat);
    if (repeated) {
      throw new SyntaxError(`the key ${repeated[1]} is repeated at position ${repeated.index}`);
    }
    return parsed;
  } catch (error) {
    const message = (error as Error).message.replace(/ \(line.*\)$/, "").replace(
      /at position (\d+)/,
      (_, at) => {
        const lines = text.slice(0, Number(at)).split(/\r\n|\r|\n/);
        return `at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
      },
    );
    throw new InputError(`Cannot read ${name} as JSON: ${message}`);
  }
}

/** JSON.parse would silently keep the last of two equal keys. */
function repeatedKey(json: string): RegExpExecArray | undefined {
  const open: Set<string>[] = [];
  for (const token of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token[0] === "{") open.push(new Set());
    else if (token[0] === "}") open.pop();
    else if (token[2] && open[open.length - 1].has(token[1])) return token;
    else if (token[2]) open[open.length - 1].add(token[1]);
  }
  return undefined;
}

class MetricFile {
  readonly #name: string;
  readonly #root: JsonObject;
  readonly #parse: FormulaParser;

  constructor(name: string, root: unknown, parse: FormulaParser) {
    this.#name = name;
    this.#parse = parse;
    this.#root = this.#section(root, "the file", KEYS);
    const { format = FORMAT, metric, fourMetric, extrinsicCurvature } = this.#root;
    if (format !== FORMAT && format !== String(FORMAT)) {
      throw this.#fail(`it has format ${JSON.stringify(format)}, and this version reads ${FORMAT}`);
    }
    if (
      fourMetric === undefined ? metric === undefined : (metric ?? extrinsicCurvature) !== undefined
    ) {
      throw this.#fail(
        'expected either "metric", with an optional "extrinsicCurvature", or "fourMetric"',
      );
    }
  }

  spacetime(overrides: Readonly<Record<string, number>>): Spacetime {
    let box = cubeAround([0, 0, 0], 1);
    const slice = analyticSlice((x, t) => {
      const scope = this.#scope(x, t, overrides);
      const { center = [0, 0, 0], halfWidth } = this.#root;
      if (!Array.isArray(center) || center.length !== 3) {
        throw this.#fail('"center" must be a list of three numbers');
      }
      const constant = (value: unknown, key: string): number => {
        const result = this.#formula(value, key, scope);
        if (result.isConstant && Number.isFinite(result.value)) return result.value;
        throw this.#fail(`"${key}" must be a number, or a formula in the parameters`);
      };
      const reach = constant(halfWidth, "halfWidth");
      if (!(reach > 0)) throw this.#fail('"halfWidth" must be positive');
      box = cubeAround(vec3((i) => constant(center[i], "center")), reach);
      return this.#fields(scope, x, t);
    }, this.#name);
    return { slice, box, exact: {} };
  }

  #fields(scope: Scope, x: Exprs, t: Expr): SliceFormulas {
    // A missing off-diagonal component is zero; a missing diagonal one of a metric is a mistake.
    const tensor = (key: string, components: readonly string[], isMetric: boolean): Exprs => {
      const section = this.#section(this.#root[key] ?? {}, `"${key}"`, components);
      return components.map((c) =>
        this.#formula(
          section[c] ?? (isMetric && c[0] === c[1] ? undefined : 0),
          `${key}.${c}`,
          scope,
        )
      );
    };
    if (this.#root.fourMetric === undefined) {
      return {
        metric: tensor("metric", COMPONENT_NAMES, true),
        k: tensor("extrinsicCurvature", COMPONENT_NAMES, false),
      };
    }
    const [tt, ...rest] = tensor("fourMetric", ["tt", "tx", "ty", "tz", ...COMPONENT_NAMES], true);
    return splitFourMetric({ tt, ti: rest.slice(0, 3), ij: rest.slice(3) }, x, t);
  }

  #scope([x, y, z]: Exprs, t: Expr, overrides: Readonly<Record<string, number>>): Scope {
    const known = new Map(Object.entries({ x, y, z, pi: x.graph.of(Math.PI) }));
    if (this.#root.fourMetric !== undefined) known.set("t", t);
    const parameters = this.#section(this.#root.parameters ?? {}, '"parameters"');
    const unknown = Object.keys(overrides).find((key) => !Object.hasOwn(parameters, key));
    if (unknown) throw this.#fail(`it has no parameter "${unknown}"`);
    const sources = new Map<string, { value: unknown; key: string }>();
    const pending = new Set<string>();
    const definitions = this.#section(this.#root.definitions ?? {}, '"definitions"');
    for (
      const [section, entries] of Object.entries({
        parameters: { ...parameters, ...overrides },
        definitions,
      })
    ) {
      for (const [name, value] of Object.entries(entries)) {
        if (known.has(name) || sources.has(name)) throw this.#fail(`"${name}" is defined twice`);
        sources.set(name, { value, key: `${section}.${name}` });
      }
    }
    const scope: Scope = {
      names: [...known.keys(), ...sources.keys()],
      constant: (value) => x.graph.of(value),
      lookUp: (name) => {
        const source = sources.get(name);
        if (known.has(name) || !source) return known.get(name);
        if (pending.has(name)) throw this.#fail(`"${name}" is defined in terms of itself`);
        if (pending.add(name).size > LIMITS.formulaDepth / 25) {
          throw this.#fail(
            `"${name}" is used long before it is defined; put definitions before their use`,
          );
        }
        known.set(name, this.#formula(source.value, source.key, scope));
        pending.delete(name);
        return known.get(name);
      },
    };
    for (const name of sources.keys()) scope.lookUp(name);
    return scope;
  }

  #formula(value: unknown, key: string, scope: Scope): Expr {
    if (typeof value === "number") return scope.constant(value);
    if (typeof value === "string") return this.#parse(value, `${key} in ${this.#name}`, scope);
    throw this.#fail(
      `"${key}" ${value === undefined ? "is missing" : "must be a number or a formula in quotes"}`,
    );
  }

  #section(value: unknown, what: string, keys?: readonly string[]): JsonObject {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      throw this.#fail(`${what} must be an object in { }`);
    }
    const stray = keys && Object.keys(value).find((key) => !keys.includes(key));
    if (stray !== undefined) {
      throw this.#fail(`${what} has the unknown key "${stray}"; expected ${keys?.join(", ")}`);
    }
    return value as JsonObject;
  }

  #fail(cause: string): InputError {
    return new InputError(`Cannot read ${this.#name}: ${cause}`);
  }
}
