/**
 * Starts a one-node Slurm on loopback, runs a series as an array of three shards, and compares it with
 * one process. It needs root, and Debian's slurm-wlm and munge. A simulation may be named.
 */
import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { deno, inScratch, run } from "../shell.ts";

function configuration(folder: string): string {
  const node = hostname().split(".")[0];
  return `ClusterName=check
SlurmctldHost=${node}(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=${node} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
`;
}

async function until(ready: () => boolean, what: string): Promise<void> {
  for (let attempt = 0; !ready(); attempt++) {
    assert.ok(attempt < 120, `${what} did not start`);
    await setTimeout(250);
  }
}

/** The iteration, time, horizon, area and spin of each row. */
function rowsOf(folder: string): number[][] {
  const [header, ...rows] = readFileSync(join(folder, "series.csv"), "utf8").trim().split("\n").map(
    (line) => line.split(","),
  );
  return rows.map((row) =>
    ["iteration", "time", "horizon", "area", "spin.approximateKilling"].map((name) =>
      Number(row[header.indexOf(name)])
    )
  );
}

await inScratch(async (folder) => {
  const quasilocal = (...args: string[]): string => deno("task", "-q", "quasilocal", ...args);
  const data = Deno.args[0] ? resolve(Deno.args[0]) : join(folder, "two holes' $run");
  for (const [time, x] of Deno.args[0] ? [] : [1.6, 1.3, 1.0, 0.85, 0.7, 0.6].entries()) {
    quasilocal(
      "synth",
      "brill-lindquist",
      `--puncture=1,${x},0.1,0`,
      `--puncture=0.9,${-x},0,0`,
      "--dx=0.06",
      `--time=${time}`,
      `--out=${data}/${time}.h5`,
    );
  }
  const env = { ...Deno.env.toObject(), SLURM_CONF: join(folder, "slurm.conf") };
  const daemons: ChildProcess[] = [];
  const launch = (program: string, ...args: string[]): number =>
    daemons.push(spawn(`/usr/sbin/${program}`, args, { env, stdio: "ignore" }));
  chmodSync(folder, 0o755);
  for (const name of ["state", "spool"]) mkdirSync(join(folder, name));
  writeFileSync(env.SLURM_CONF, configuration(folder));
  writeFileSync(join(folder, "munge.key"), randomBytes(128), { mode: 0o600 });
  try {
    launch(
      "munged",
      "--foreground",
      `--socket=${folder}/munge.socket`,
      ...["key", "pid", "seed"].map((kind) => `--${kind}-file=${folder}/munge.${kind}`),
    );
    await until(() => existsSync(join(folder, "munge.socket")), "munged");
    launch("slurmctld", "-D"), launch("slurmd", "-D");
    await until(
      () => run(["sinfo", "--noheader", "--format=%t"], { env }).trim() === "idle",
      "Slurm",
    );
    writeFileSync(
      join(folder, "job.sh"),
      quasilocal("slurm", data, "--shards=3", `--out=${folder}/array`, "--sbatch=--time=10"),
    );
    run(["sbatch", "--wait", "job.sh"], { cwd: folder, env });
  } finally {
    for (const daemon of daemons.reverse()) {
      await new Promise((done) => daemon.once("exit", done).kill() || done(undefined));
    }
  }
  quasilocal("series", data, `--out=${folder}/single`);
  const [array, single] = [rowsOf(join(folder, "array")), rowsOf(join(folder, "single"))];
  assert.deepEqual(array.map((row) => row.slice(0, 3)), single.map((row) => row.slice(0, 3)));
  const difference = Math.max(
    ...array.flatMap((row, r) => [3, 4].map((c) => Math.abs(row[c] - single[r][c]) / single[r][3])),
  );
  assert.ok(single.length > 0 && difference < 1e-8, `the runs differ by ${difference}`);
  console.log(
    `ok   three shards and one process give the same ${single.length} rows, to ${
      difference.toExponential(1)
    } of the area`,
  );
});
