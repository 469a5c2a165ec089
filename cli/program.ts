/** The commands and their flags. Each command's code is loaded only when it runs. */
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "../core/limits.ts";
import { HIGHEST_OVERTONE } from "../core/series/ringdown/quasinormal.ts";
import manifest from "../package.json" with { type: "json" };
import { SPACETIMES } from "../synthetic/catalog.ts";
import * as parse from "./arguments.ts";
import type { COMMANDS } from "./commands.ts";
import { isClosedPipe, lineFor } from "./output_error.ts";
import type { Self } from "./self.ts";
import { table } from "./text_table.ts";

type Commands = typeof COMMANDS;

/** What an entry point supplies. */
export interface EntryPoint extends Self {
  commands(): Promise<Commands>;
}

function withReadFlags(command: Command): Command {
  return command
    .option(
      "--symmetry <list>",
      "add reflections (x, y, z, or z=3.2 with a plane), rot180, rot90, parity or periodic; or none",
    )
    .addOption(
      new Option(
        "--conformal-factor <name>",
        "the evolved conformal factor, where it is not on record",
      ).choices(["phi", "W", "chi"]),
    )
    .addOption(
      new Option(
        "--centring <where>",
        "where GR-Athena++ stores its values, if the data do not show it",
      )
        .choices(["vertex", "cell"]),
    );
}

function withAnalysisFlags(command: Command): Command {
  return withReadFlags(command)
    .addOption(
      new Option("--iteration <n>", "the iteration to analyse").argParser(parse.whole(0)).conflicts(
        "time",
      ),
    )
    .option("--time <t>", "the time to analyse", parse.real)
    .addOption(
      new Option(
        "--shape <file>",
        "measure this surface, or those of a result's JSON, as it is (repeatable)",
      ).argParser(
        parse.repeated(String),
      ).conflicts("center"),
    )
    .option("--refine", "move each --shape to the horizon first")
    .option(
      "--center <x,y,z>",
      "look for a horizon around this point (repeatable)",
      parse.repeated(parse.vector),
    )
    .option("--radius <r>", "the coordinate radius of the guesses", parse.positive)
    .option("--unstable", "also report the unstable marginal surface under a common horizon")
    .option(
      "--order <4|6|8>",
      "the order of convergence; the stencil has two points more (default: 4)",
      parse.order,
    )
    .option(
      "--lmax <n>",
      "a fixed l_max of the surface (default: adaptive)",
      parse.whole(2, LIMITS.lmax),
    )
    .option(
      "--quick",
      "area, masses, the headline spin, moments, multipoles and constraints",
    )
    .addOption(
      new Option(
        "--frame <axes>",
        "the axes of the general multipoles (default: spin, where J/M² is 0.01 or more)",
      ).choices(["spin", "coordinates"]),
    )
    .addOption(
      new Option("--moment-system <name>", "the solver of the paper's moment system").choices([
        "recommended",
        "printed",
      ]),
    );
}

function withSeriesFlags(command: Command): Command {
  return withQuotingFlags(
    withAnalysisFlags(command)
      .requiredOption(
        "--out <dir>",
        "the folder for the results; a second run continues it",
        parse.output,
      )
      .option("--from <n>", "the first iteration", parse.whole(0))
      .option("--to <n>", "the last iteration", parse.whole(0))
      .option("--jobs <n>", "threads (default: up to 4, where they pay off)", parse.whole(1, 256))
      .option("--extract", "keep the data around the horizons, as slice files in <dir>/data")
      .option(
        "--strict",
        "also exit 1 for a slice that is pending, undecided, or not safely extracted",
      )
      .addOption(exportOption()),
  );
}

/** What is made of finished slices. */
function withQuotingFlags(command: Command): Command {
  return command
    .option(
      "--reference-time <t>",
      "when the black holes and the binary are quoted (default: the first slice)",
      parse.real,
    )
    .option(
      "--ringdown-window <t0,t1>",
      "the times of the ring-down fits (default: 10 M to 70 M after the remnant's first slice)",
      interval,
    )
    .option(
      "--overtones <n>",
      "also fit the amplitudes of the overtones 0 to n, at Kerr's frequencies",
      parse.whole(0, HIGHEST_OVERTONE),
    );
}

function interval(text: string): number[] {
  const times = parse.numbers(text, [2], "t0,t1");
  if (times[0] < times[1]) return times;
  throw new InvalidArgumentError("Expected t0,t1, with t0 before t1.");
}

function allOption(): Option {
  return new Option("--all", "every table, in a terminal too");
}

function exportOption(): Option {
  return new Option("--export <list>", "also write ahfinder, latex, metadata, qlm, sxs, vtk or all")
    .argParser(
      parse.exportList,
    );
}

function spacetimeHelp(): string {
  const rows = Object.entries(SPACETIMES).flatMap(([name, { description, parameters }]) => [
    [name, description],
    ["", parameters.map((key) => `--${key}`).join(" ")],
  ]);
  return [
    "",
    "Spacetimes:",
    ...table([...rows, ["FILE.json", "a metric typed as formulas; see docs/formats.md"], [
      "",
      "--set",
    ]]),
  ].join("\n");
}

export function buildProgram(self: EntryPoint, finish: (status: number) => void): Command {
  const load = async <K extends keyof Commands>(
    name: K,
  ): Promise<Awaited<ReturnType<Commands[K]>>> =>
    await (await self.commands())[name]() as Awaited<ReturnType<Commands[K]>>;
  const program = new Command("quasilocal").description(manifest.description).version(
    manifest.version,
  )
    .exitOverride().showHelpAfterError("(--help lists the options)");

  withAnalysisFlags(
    program.command("analyze").description("find and measure the horizons of one slice"),
  )
    .argument("<path...>", "a simulation's folder or files, a slice file, or a typed metric")
    .option("--totals", "also the energy, momentum and angular momentum of the whole slice")
    .addOption(allOption())
    .option("--json", "print the result as JSON")
    .action(async (paths, flags) =>
      finish(await (await load("analyze")).analyzeCommand(paths, flags))
    );

  withSeriesFlags(
    program.command("series").description("follow the horizons through every saved iteration"),
  )
    .argument("<path...>", "a simulation's folder or files")
    .option(
      "--shard <i/n>",
      "do only part i of n, counted from 0; merge joins the parts",
      parse.shard,
    )
    .addOption(allOption())
    .action(async (paths, flags) =>
      finish(await (await load("series")).seriesCommand(paths, flags, self))
    );

  withQuotingFlags(
    program.command("merge").description(
      "join the finished slices of a series folder into its tables",
    )
      .argument("<dir>", "the folder that series wrote")
      .addOption(allOption())
      .addOption(exportOption()),
  )
    .action(async (folder, flags) =>
      finish(await (await load("series")).mergeCommand(folder, flags))
    );

  program.command("deletable").description("list the input files that a series no longer needs")
    .argument("<dir>", "the folder that series --extract wrote")
    .option("-0, --null", "end each path with NUL, for xargs -0")
    .option("--finished", "the run has ended, so the files of its newest slice may go too")
    .option(
      "--discard <name,...>",
      "variables that may be lost with the files, or all",
      parse.names,
    )
    .action(async (folder, flags) =>
      finish(await (await load("deletable")).deletableCommand(folder, flags))
    );

  program.command("converge").description("find the error of a simulation from several resolutions")
    .argument("<path...>", "results or series folders of one system, in any order")
    .option(
      "--spacing <h1,h2,...>",
      "the grid spacing of each path, where its results lack it",
      (text) => parse.numbers(text),
    )
    .option(
      "--expected-order <p>",
      "the order of the simulation's scheme; two runs need it",
      parse.positive,
    )
    .option("--time <t>", "compare at this time only", parse.real)
    .option("--json", "print every measure as JSON")
    .option("--out <file.html>", "also draw the scaled differences", parse.output)
    .action(async (paths, flags) =>
      finish(await (await load("converge")).convergeCommand(paths, flags))
    );

  withSeriesFlags(
    program.command("slurm").description(
      "print a batch script that runs series as a Slurm job array",
    ),
  )
    .argument("<path...>", "a simulation's folder or files")
    .requiredOption("--shards <n>", "the tasks of the array", parse.whole(1, 10000))
    .option(
      "--sbatch <option>",
      "a further #SBATCH line, such as --sbatch=--time=10 (repeatable)",
      parse.repeated(String),
    )
    .action(async (paths, flags) =>
      finish(await (await load("slurm")).slurmCommand(paths, flags, self))
    );

  withQuotingFlags(
    withAnalysisFlags(program.command("report").description("write one self-contained HTML file"))
      .argument("<path...>", "a result of analyze --json, a series folder, or a simulation")
      .requiredOption("--out <file.html>", "the file to write", parse.output)
      .option("--title <text>", "the heading")
      .option("--figures <dir>", "also write each figure there, as an SVG file", parse.output),
  )
    .action(async (paths, flags) =>
      finish(await (await load("report")).reportCommand(paths, flags, self))
    );

  withReadFlags(
    program.command("info").description("show what the files contain, and whether analyze can run"),
  )
    .argument("<path...>", "a simulation's folder or files")
    .option("--json", "print the description as JSON")
    .action(async (paths, flags) => finish(await (await load("info")).infoCommand(paths, flags)));

  program.command("synth").description("write an analytic spacetime to a slice file")
    .argument("<name>", "one of the spacetimes below")
    .requiredOption("--dx <h>", "the spacing, in coordinate units", parse.positive)
    .requiredOption("--out <file.h5>", "the file to write", parse.output)
    .option("--mass <m>", "the mass, or the bare mass (default: 1)", parse.positive)
    .option("--spin <a/M>", "the dimensionless spin (default: 0)", parse.real)
    .option(
      "--axis <theta,phi>",
      "the direction of the spin or the tide, in radians (default: z)",
      parse.direction,
    )
    .option("--center <x,y,z>", "the position of the hole", parse.vector)
    .option("--boost <vx,vy,vz>", "the velocity of the hole", parse.vector)
    .option(
      "--distortion <e>",
      "the displacement of the coordinates, in M (default: 0.2)",
      parse.real,
    )
    .option("--momentum <px,py,pz>", "the Bowen-York momentum", parse.vector)
    .option(
      "--perturb <l,m,a>",
      "add a·(m/2r)^(l+1)·Y_lm to the conformal factor (repeatable)",
      parse.repeated(parse.perturbation),
    )
    .option(
      "--puncture <m,x,y,z,...>",
      "a bare mass and position, then optionally Sx,Sy,Sz and Px,Py,Pz (repeatable)",
      parse.repeated(parse.puncture),
    )
    .option(
      "--tide <c1,c2,...>",
      "the potential Σ c_n χⁿ on the horizon (default: -0.05,0.1,0.05)",
      (text) => parse.numbers(text),
    )
    .option(
      "--set <name=value>",
      "change a parameter of a typed metric (repeatable)",
      parse.repeated(parse.assignment),
    )
    .option("--time <t>", "the time with which the file is labelled", parse.real)
    .option("--iteration <n>", "the iteration with which the file is labelled", parse.whole(0))
    .addOption(
      new Option("--precision <name>", "how the values are stored").choices(["single", "double"]),
    )
    .addHelpText("after", spacetimeHelp)
    .action(async (name, flags) => finish(await (await load("synth")).synthCommand(name, flags)));

  program.command("validate").description("check the numbers against exact answers")
    .option("--filter <text>", "run only the checks whose name contains this")
    .option("--data <dir>", "also check the reference simulations in this folder")
    .option("--full", "run every random hole and every close pair; it takes some twenty minutes")
    .option("--json", "print the outcome as JSON")
    .option("--report <file.html>", "also write the convergence plots", parse.output)
    .action(async (flags) => finish(await (await load("validate")).validateCommand(flags)));

  return program;
}

/** Runs a command line and gives its exit status: 0, 1 for no horizon or a failed check, 2 for bad input. */
export async function main(args: readonly string[], self: EntryPoint): Promise<number> {
  let status = 0;
  try {
    await buildProgram(self, (result) => status = result).parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (isClosedPipe(error)) return status;
    const line = lineFor(error);
    if (!line) throw error;
    console.error(line);
    return 2;
  }
}
