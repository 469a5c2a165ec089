/** Shares slices among threads. Each takes the next free one, and writes its own result. */
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { InputError } from "../core/errors.ts";
import { shareDescriptors, withLibraryAtNeed } from "../io/containers/hdf5/reader.ts";
import { SeriesFolder } from "../io/series/folder.ts";
import { type Catalog, openCatalog } from "../io/catalog/catalog.ts";
import type { IterationOptions } from "./analyze_iteration.ts";
import { SeriesAnalyst } from "./series_analyst.ts";

export interface Assignment {
  paths: readonly string[];
  out: string;
  options: IterationOptions;
  iterations: readonly number[];
}

export interface Threads {
  /** The number of threads, this one included. */
  jobs: number;
  /** A module that calls `serveWorker` when it runs in a worker thread. */
  worker(): URL;
}

/** `next` counts the iterations that are taken, across threads. */
async function work(
  catalog: Catalog,
  { out, options, iterations }: Assignment,
  next: Int32Array,
  done: () => void,
): Promise<void> {
  const analyst = new SeriesAnalyst(catalog, options), folder = new SeriesFolder(out);
  for (
    let index = Atomics.add(next, 0, 1);
    index < iterations.length;
    index = Atomics.add(next, 0, 1)
  ) {
    folder.writeSlice(await withLibraryAtNeed(() => analyst.analyze(iterations[index])));
    done();
    await setImmediate(); // lets the other threads' progress through
  }
}

export async function serveWorker(): Promise<void> {
  const { assignment, next, jobs } = workerData as {
    assignment: Assignment;
    next: Int32Array;
    jobs: number;
  };
  shareDescriptors(jobs);
  try {
    await work(
      await openCatalog(assignment.paths),
      assignment,
      next,
      () => parentPort?.postMessage({ kind: "slice" }),
    );
    parentPort?.postMessage({ kind: "end" });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    parentPort?.postMessage({ kind: "error", message: error.message });
  }
}

export async function analyzeAll(
  catalog: Catalog,
  assignment: Assignment,
  done: () => void,
  threads?: Threads,
): Promise<void> {
  const next = new Int32Array(new SharedArrayBuffer(4)),
    helpers = Math.min(threads?.jobs ?? 1, assignment.iterations.length) - 1;
  const workers = threads
    ? Array.from(
      { length: Math.max(0, helpers) },
      () =>
        new Worker(threads.worker(), {
          workerData: { assignment, next, jobs: helpers + 1 },
          env: { ...process.env, QUASILOCAL_WORKER: "1" },
        }),
    )
    : [];
  const ends = workers.map((worker) =>
    new Promise<void>((resolve, reject) => {
      worker.on("error", reject).on("message", ({ kind, message }) => {
        if (kind === "slice") done();
        else if (kind === "end") resolve();
        else reject(new InputError(message));
      });
    })
  );
  try {
    await Promise.all([...ends, work(catalog, assignment, next, done)]);
  } finally {
    Atomics.store(next, 0, assignment.iterations.length);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
