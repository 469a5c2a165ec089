import assert from "node:assert/strict";
import { quotaOf, threadsFor } from "./cores.ts";

const quotaIn = (files) => quotaOf((path) => files[path] ?? "");

Deno.test("quotaOf() takes the tightest limit of a group and its parents, in both versions", () => {
  assert.equal(quotaIn({}), Infinity);
  const unified = {
    "/proc/self/cgroup": "0::/job/step\n",
    "/sys/fs/cgroup/job/step/cpu.max": "max 100000\n",
  };
  assert.equal(quotaIn(unified), Infinity);
  assert.equal(quotaIn({ ...unified, "/sys/fs/cgroup/job/cpu.max": "250000 100000\n" }), 2.5);
  const split = (quota) => ({
    "/proc/self/cgroup": "5:cpuset:/other\n4:cpu,cpuacct:/job\n",
    "/sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us": `${quota}\n`,
    "/sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us": "50000\n",
  });
  assert.deepEqual([-1, 150000].map((quota) => quotaIn(split(quota))), [Infinity, 3]);
});

Deno.test("threadsFor() gives a short series one thread, and a long one up to four", () => {
  assert.equal(threadsFor({ left: 1000, opening: 10 }, 64), 1);
  assert.equal(threadsFor({ left: 60_000, opening: 40_000 }, 64), 1);
  const long = { left: 60_000, opening: 10 };
  assert.deepEqual([1, 2, 64].map((cores) => threadsFor(long, cores)), [1, 2, 4]);
});
