/** GR-Athena++: its mesh blocks, and its interpolated boxes. */
import { basename, dirname, join } from "node:path";
import { orNone } from "../../../core/errors.ts";
import { groupBy } from "../../../core/math/arrays.ts";
import { once } from "../../../core/math/memo.ts";
import { wordFor } from "../../catalog/domain.ts";
import type { Hdf5Reader } from "../../containers/hdf5/reader.ts";
import { AthenaInput } from "../athinput.ts";
import type { Code, RunRecord, Version } from "../code.ts";
import { readHdf5Files } from "../hdf5_files.ts";
import { type Dialect, type ParameterSearch, parameterSearch } from "../parm_parse.ts";
import { combinationsOf, extrasAmong, namedBy } from "../versions.ts";
import { type AthenaFile, readAthenaFile } from "./file.ts";
import { GAUGES, snapshotOf, VARIABLES } from "./snapshot.ts";

const COUNT = /\.(\d{5,})\.athdf$/;

type Input = { path: string; input: AthenaInput };

/** A restart file begins with the parameters that applied, and so comes before the input file. */
const DIALECT: Dialect<Input> = {
  heads: /\.rst$/,
  read: (path, text) =>
    /^\s*<mesh>/m.test(text)
      ? { path, input: new AthenaInput(text.split("<par_end>")[0], path) }
      : undefined,
  names: ({ input }, data) => basename(data).startsWith(`${input.text("job/problem_id")}.`),
  narrow(files) {
    const records = files.filter(({ path }) => path.endsWith(".rst"));
    return records.length > 0 ? records : files;
  },
  boundaries: ({ input }) => [
    orNone(() => [input.domain]).map(({ symmetries, cell }) => [symmetries.map(wordFor), cell]),
    input.number("z4c/chi_psi_power", -4),
  ],
};

/** The file's name without its output's id and count. */
function runOf(path: string): string {
  return join(dirname(path), basename(path).replace(/\.[^.]+\.\d+\.\w+$/, ""));
}

/** A job's last step is cut short, so across restarts one cycle may have two times. The later takes the next number. */
function byIteration(files: readonly AthenaFile[]): [number, AthenaFile[]][] {
  const steps: [number, AthenaFile[]][] = [];
  for (const file of files.toSorted((a, b) => a.time - b.time || (b.cycle ?? 0) - (a.cycle ?? 0))) {
    const [iteration, own] = steps.at(-1) ?? [-1];
    if (own && file.time - own[0].time <= 2e-7 * file.time) own.push(file);
    else steps.push([Math.max(file.cycle ?? 0, iteration + 1), [file]]);
  }
  return steps;
}

function versionsOf(
  hdf5: Hdf5Reader,
  search: ParameterSearch<Input>,
  [iteration, files]: [number, AthenaFile[]],
): Version[] {
  const holders = files.map((file) => ({ ...file, traits: basename(file.path).split(".") }));
  return [...groupBy(holders, ({ path, root }) => `${!root} ${dirname(path)}`).values()].flatMap((
    own,
  ) =>
    (["adm", "z4c"] as const).flatMap((set) =>
      combinationsOf(own, () => VARIABLES[set]).flatMap((chosen): Version[] => {
        const used = VARIABLES[set].flatMap((name) => chosen.get(name) ?? []);
        if (used.length === 0) return [];
        const [{ path, time, root }] = used;
        return [{
          iteration,
          path,
          files: () => [...new Set(used.map((file) => file.path))],
          stream: runOf(path),
          form: `${set} ${path}`,
          isCounted: true,
          isCheckpoint: false,
          lacking: 1 - used.length / VARIABLES[set].length,
          record: (): RunRecord =>
            root
              ? { "the root grid": `${root.total} cells from ${root.box.lo} to ${root.box.hi}` }
              : {},
          accuracy: () => [Number(Boolean(root)), Number(set === "adm")],
          time: () => time,
          read(options) {
            const warnings: string[] = [];
            return snapshotOf(hdf5, {
              set,
              holders: chosen,
              parameters: search(path, warnings)?.input,
              warnings,
            }, options);
          },
        }];
      })
    )
  );
}

export const grAthena: Code = {
  name: "GR-Athena++",
  whatToSave: [
    "A GR-Athena++ run saves what is needed, with the lapse and the shift, by a block like this in its input file:",
    "  <output9>",
    "  file_type = hdf5",
    "  variable = geom.adm  # z4c in versions before December 2024",
    "  dt = 1.0",
    "  ghost_zones = false",
  ],
  async open(listing) {
    const { hdf5, files, unreadable } = await readHdf5Files(listing, readAthenaFile, () => true);
    const search = parameterSearch(listing, DIALECT);
    const steps = byIteration(files.filter(({ dimensions }) => dimensions === 3));
    const versions = once(() => steps.flatMap((step) => versionsOf(hdf5, search, step)));
    return {
      paths: files.map(({ path }) => path),
      unreadable,
      // A file's count is no cycle, but the cycles of its neighbours go evenly with theirs.
      nameOf(path) {
        const name = namedBy(COUNT, path);
        const [a, b] = files.flatMap((file) => {
          const other = namedBy(COUNT, file.path);
          return name && other?.stream === name.stream
            ? { cycle: file.cycle ?? 0, gap: other.iteration - name.iteration }
            : [];
        }).sort((one, other) => Math.abs(one.gap) - Math.abs(other.gap));
        const iteration = b && Math.round(a.cycle - a.gap * (b.cycle - a.cycle) / (b.gap - a.gap));
        return iteration >= 0 ? { stream: runOf(path), iteration } : undefined;
      },
      versions,
      files: () =>
        files.map(({ path, root, dimensions, variables }) => ({
          path,
          format: `GR-Athena++ ${root ? "mesh" : "box"}`,
          dimensions,
          variables,
        })),
      extrasIn: extrasAmong(
        files,
        (name) => /^(adm\.([gK]..|psi4)|z4c\.(chi|[gA]..|Khat|Theta|Gam.))$/.test(name),
        GAUGES,
      ),
      close: () => hdf5.close(),
    };
  },
};
