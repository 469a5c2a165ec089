/** Shares slices among threads. Each takes the next free one, and writes its own result. */
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { InputError } from "../../core/errors.ts";
import { shareDescriptors } from "../../io/containers/hdf5/reader.ts";
import { type Catalog, openCatalog } from "../../io/catalog/catalog.ts";
import { SeriesFolder } from "../../io/store/folder.ts";
import { allowedCores, threadsFor } from "./cores.ts";
import { type Assignment, type Objection, sliceWorker } from "./slice.ts";

export interface Threads {
  /** The number of threads, this one included. By default, as many as pay off. */
  jobs?: number;
  /** A module that calls `serveWorker` when it runs in a worker thread. */
  worker(): URL;
}

/** `next` counts the iterations that are taken, across threads. */
async function work(
  catalog: Catalog,
  assignment: Assignment,
  next: Int32Array,
  done: (objection?: Objection) => void,
): Promise<void> {
  const { jobs } = assignment;
  const finish = sliceWorker(catalog, assignment);
  for (let index = Atomics.add(next, 0, 1); index < jobs.length; index = Atomics.add(next, 0, 1)) {
    done(await finish(jobs[index]));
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
    const catalog = await openCatalog(assignment.paths, new SeriesFolder(assignment.out).ownData);
    await work(
      catalog,
      assignment,
      next,
      (objection) => parentPort?.postMessage({ kind: "slice", objection }),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    parentPort?.postMessage({ kind: "error", message: error.message });
  }
}

/** `opening` is the milliseconds that the catalog took, which each further thread spends again. */
export async function analyzeAll(
  catalog: Catalog,
  assignment: Assignment,
  done: (objection?: Objection) => void,
  threads?: Threads & { opening: number },
): Promise<void> {
  const total = assignment.jobs.length;
  if (total === 0) return;
  const next = new Int32Array(new SharedArrayBuffer(4));
  const workers: Worker[] = [];
  try {
    // It ends with the last slice, and waits for no thread that is still starting.
    await new Promise<void>((resolve, reject) => {
      let finished = 0;
      const count = (objection?: Objection): void => {
        done(objection);
        if (++finished === total) resolve();
      };
      const employ = (jobs: number): void => {
        while (threads && workers.length + 1 < Math.min(jobs, total - Atomics.load(next, 0))) {
          const worker = new Worker(threads.worker(), {
            workerData: { assignment, next, jobs },
            env: { ...process.env, QUASILOCAL_WORKER: "1" },
          });
          worker.on("error", reject).on("message", ({ kind, message, objection }) => {
            if (kind === "slice") count(objection);
            else reject(new InputError(message));
          });
          workers.push(worker);
        }
      };
      employ(threads?.jobs ?? 1);
      const cores = threads && threads.jobs === undefined ? allowedCores() : 1;
      let last = performance.now();
      work(catalog, assignment, next, (objection) => {
        // The first slice is slow while the code is compiled, and counts for a third.
        const pace = (performance.now() - last) / (finished === 0 ? 3 : 1);
        const left = pace * (total - Atomics.load(next, 0));
        employ(threadsFor({ left, opening: threads?.opening ?? 0 }, cores));
        count(objection);
        last = performance.now();
      }).catch(reject);
    });
  } finally {
    Atomics.store(next, 0, total);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
