/**
 * Random histories of a run and of the series that follows it. The model knows only what it wrote, and
 * reads the folder as a user would. `HISTORIES=2000 SEED=7 deno task test run/series/histories_test.ts` runs more.
 */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { InputError } from "../../core/errors.ts";
import { withCatalog } from "../../io/catalog/catalog.ts";
import { QUICKLY, saveSteps, SMALL_CODES } from "../../tools/writers/small_runs.ts";
import { inScratch } from "../../tools/test_support.ts";
import { analyzeIteration } from "../slice/iteration.ts";
import { deletable } from "../deletable.ts";
import { runSeries } from "./pass.ts";

const HISTORIES = Number(Deno.env.get("HISTORIES") ?? 36);
const SEED = Number(Deno.env.get("SEED") ?? 1);
/** The masses of two branches differ by at least 0.03. */
const MASSES = [1.4, 1.43, 1.46, 1.37, 1.34];
const isMass = (result, mass) => Math.abs(result?.horizons?.[0]?.mass.value - mass) < 0.01;

const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");
const filesIn = (folder, ending) =>
  (existsSync(folder) ? readdirSync(folder) : []).filter((name) =>
    /^\d/.test(name) && name.endsWith(ending)
  )
    .map((name) => join(folder, name));
const resultsIn = (folder) =>
  filesIn(folder, ".json").map((path) => JSON.parse(readFileSync(path, "utf8"))).filter((one) =>
    one.horizons
  );
const valuesOf = ({ time, horizons }) =>
  `${time} ${horizons.map(({ area }) => area.value.toPrecision(8))}`;

const measured = new Map();

async function measure(extract) {
  const key = sha256(extract);
  if (!measured.has(key)) {
    const again = withCatalog(
      [extract],
      (catalog) => analyzeIteration(catalog, catalog.firstIteration, QUICKLY),
    );
    measured.set(key, await again.then(valuesOf, () => "unreadable"));
  }
  return measured.get(key);
}

class World {
  /** By path: its steps, whether it is cut short, and whether a series has begun or ended since it was written. */
  files = new Map();
  restart = 0;
  next = 0;
  mass = MASSES[0];
  series = 0;
  /** By series folder: the values of the deleted slices and of all results, and the times that have a horizon. */
  memory = new Map();
  hasBegunAfresh = false;

  constructor(code, root) {
    this.code = code;
    this.root = root;
    this.run = join(root, "run");
  }

  get out() {
    return join(this.root, `horizons-${this.series}`);
  }

  get remembered() {
    if (!this.memory.has(this.out)) {
      this.memory.set(this.out, { deleted: new Set(), results: new Set(), rows: new Set() });
    }
    return this.memory.get(this.out);
  }

  /** A file with many steps keeps those before this one, and the others too unless it is `cut`. */
  async write(step, mass, { isHalf = false, isCut = true } = {}) {
    const path = join(this.run, SMALL_CODES[this.code].pathOf(this.restart, step));
    const others = (this.files.get(path)?.steps ?? []).filter((one) =>
      isCut ? one.step < step : one.step !== step
    );
    const steps = [...others, { step, mass }].sort((a, b) => a.step - b.step);
    await saveSteps(this.code, path, steps);
    if (isHalf) truncateSync(path, statSync(path).size >> 1);
    this.files.set(path, { steps, isHalf, seen: "no" });
  }

  /** The process dies before its nth rename, by which every file of the folder appears. */
  async follow(renames = Infinity) {
    const rename = Deno.renameSync;
    Deno.renameSync = (...paths) => {
      if (renames-- <= 0) throw new Error("killed");
      rename(...paths);
    };
    for (const file of this.files.values()) if (file.seen === "no") file.seen = "perhaps";
    try {
      await runSeries({
        paths: [this.run],
        out: this.out,
        options: QUICKLY,
        extract: this.code !== "SpECTRE",
      });
      for (const file of this.files.values()) file.seen = "yes";
    } catch (error) {
      if (renames >= 0 && !(error instanceof InputError)) throw error;
      if (/Use another --out/.test(error.message)) {
        assert.ok(this.hasBegunAfresh, error.message);
        this.series++;
        for (const file of this.files.values()) file.seen = "no";
      }
    } finally {
      Deno.renameSync = rename;
    }
  }

  listed(finished = false) {
    if (!existsSync(join(this.out, "series.json"))) return [];
    return deletable(this.out, { finished }).then(({ paths }) => paths);
  }

  remove(path) {
    rmSync(path);
    this.files.delete(path);
  }

  async check() {
    const rows = resultsIn(join(this.out, "slices"));
    const rowOf = (step) => rows.find(({ time }) => time === step / 4);
    assert.equal(new Set(rows.map(({ time }) => time)).size, rows.length, "a time appears twice");
    for (const time of this.hasBegunAfresh ? [] : this.remembered.rows) {
      assert.ok(rowOf(4 * time)?.horizons.length > 0, `the row of t = ${time} is gone`);
    }
    for (const row of rows) {
      this.remembered.results.add(valuesOf(row));
      if (row.horizons.length > 0) this.remembered.rows.add(row.time);
    }
    for (const [out, { deleted, results }] of this.memory) {
      const kept = ["slices", "superseded"].flatMap((name) => resultsIn(join(out, name))).map(
        valuesOf,
      );
      for (const values of results) {
        assert.ok(kept.includes(values), `the result ${values} is gone`);
      }
      const again = [];
      for (const name of deleted.size > 0 ? ["data", "superseded"] : []) {
        for (const extract of filesIn(join(out, name), ".h5")) again.push(await measure(extract));
      }
      for (const values of deleted) {
        assert.ok(again.includes(values), `the data of ${values} are gone`);
      }
    }

    const isHeld = ({ step, mass }) => {
      const extract = join(this.out, "data", `${String(step).padStart(9, "0")}.h5`);
      return isMass(rowOf(step), mass) && existsSync(extract) &&
        sha256(extract) === rowOf(step).source.extract?.checksum;
    };
    const listed = await this.listed();
    const newestRow = Math.max(...rows.map(({ time }) => 4 * time));
    const newest = Math.max(
      newestRow,
      ...[...this.files.values()].flatMap(({ steps }) => steps.map(({ step }) => step)),
    );
    for (const path of listed) assert.ok(this.files.has(path), path);
    const all = [...this.files.values()];
    const isSettled = all.every(({ seen }) => seen === "yes");
    // Carpet's running job adds to its file. A file that cannot be read does not show which job that is.
    const mayGrow = (path) =>
      this.code === "Carpet" &&
      (path.includes(`output-000${this.restart}`) || this.hasBegunAfresh ||
        all.some(({ isHalf }) => isHalf));
    for (const [path, { steps, isHalf, seen }] of this.files) {
      const isSafe = !isHalf && steps.every(isHeld);
      const last = steps.at(-1).step;
      if (listed.includes(path)) {
        assert.ok(isSafe && seen !== "no" && last < newest, `${path} is listed`);
      } else if (isSettled && !mayGrow(path)) {
        assert.ok(!(isSafe && last < newestRow), `${path} is not listed`);
      }
    }
  }
}

const ACTIONS = {
  add: (world) => world.write(world.next++, world.mass),
  halfWrite: (world) => world.write(world.next, world.mass, { isHalf: true }),
  rewrite: (world, n) =>
    world.next > 1 && world.write(1 + n % (world.next - 1), MASSES[n % 5], { isCut: false }),
  blowUp: (world, n) =>
    world.next > 1 && world.write(1 + n % (world.next - 1), NaN, { isCut: false }),
  /** A job resumes from an earlier step, or goes on where the last one ended. */
  branch(world, n) {
    if (world.restart === 9) return;
    world.restart++;
    world.next = Math.max(1, world.next - n % 3);
    world.mass = n % 2 ? MASSES[n % 5] : world.mass;
    return ACTIONS.add(world);
  },
  startAfresh(world, n) {
    Object.assign(world, { restart: 0, next: 0, mass: MASSES[n % 5], hasBegunAfresh: true });
    return ACTIONS.add(world);
  },
  series: (world) => world.follow(),
  kill: (world, n) => world.follow(n % 12),
  async damage(world, n) {
    const extracts = filesIn(join(world.out, "data"), ".h5");
    const path = extracts[n % extracts.length];
    // Nothing can bring back the only copy.
    if (!path || world.remembered.deleted.has(await measure(path))) return;
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.fill(0, bytes.length >> 1, 3 * bytes.length >> 2));
  },
  async delete(world, n) {
    const rows = resultsIn(join(world.out, "slices"));
    const rowOf = ({ step }) => rows.find(({ time }) => time === step / 4);
    for (const path of await world.listed(n % 8 === 7)) {
      for (const step of world.files.get(path).steps) {
        assert.ok(isMass(rowOf(step), step.mass), `${path} was never analysed`);
        world.remembered.deleted.add(valuesOf(rowOf(step)));
      }
      world.remove(path);
    }
    const [oldest] = world.code === "SpECTRE" && world.files.size > 1 ? world.files : [];
    if (!oldest?.[1].steps.every(rowOf)) return;
    world.remove(oldest[0]);
    rmSync(dirname(oldest[0]), { recursive: true });
  },
};

const WEIGHTS = {
  add: 5,
  halfWrite: 1,
  rewrite: 2,
  blowUp: 2,
  branch: 4,
  startAfresh: 1,
  series: 8,
  kill: 2,
  damage: 1,
  delete: 6,
};

function commandOf([name, n]) {
  return {
    check: () => true,
    toString: () => `${name}(${n})`,
    async run(_, world) {
      await ACTIONS[name](world, n);
      await world.check();
    },
  };
}

const COMMANDS = Object.entries(WEIGHTS).flatMap(([name, weight]) =>
  Array(weight).fill(fc.tuple(fc.constant(name), fc.nat(119)).map(commandOf))
);

const play = (code, commands) =>
  inScratch(async (root) => {
    const world = new World(code, Deno.realPathSync(root));
    for (const name of ["add", "add"]) {
      await ACTIONS[name](world);
    }
    await fc.asyncModelRun(() => ({ model: {}, real: world }), commands);
  });

for (const code of Object.keys(SMALL_CODES)) {
  Deno.test(`no history of a run of ${code} loses data or a result`, () =>
    fc.assert(
      fc.asyncProperty(
        fc.commands(COMMANDS, { maxCommands: 24, size: "max" }),
        (commands) => play(code, commands),
      ),
      { seed: SEED, numRuns: Math.ceil(HISTORIES / 3) },
    ));
}

/** The horizons jump after the initial data, whose file is written again and then lost. */
const withLostFile = (...between) =>
  play(
    "SpECTRE",
    [["rewrite", 31], ["series"], ...between, ["halfWrite"], ["series"]].map(commandOf),
  );

Deno.test("a step whose rewriting was refused is not taken for one of an earlier run", () =>
  withLostFile(["blowUp", 0], ["series"]));

Deno.test("a kill between two notes leaves no step older than the initial data", async () => {
  for (const renames of [1, 2, 3]) await withLostFile(["add"], ["kill", renames]);
});
