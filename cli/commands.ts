/** The code of each command, which is loaded only when it runs. */
export const COMMANDS = {
  analyze: (): Promise<typeof import("./analyze.ts")> => import("./analyze.ts"),
  series: (): Promise<typeof import("./series.ts")> => import("./series.ts"),
  deletable: (): Promise<typeof import("./deletable.ts")> => import("./deletable.ts"),
  converge: (): Promise<typeof import("./converge.ts")> => import("./converge.ts"),
  slurm: (): Promise<typeof import("./slurm.ts")> => import("./slurm.ts"),
  report: (): Promise<typeof import("./report.ts")> => import("./report.ts"),
  info: (): Promise<typeof import("./info.ts")> => import("./info.ts"),
  synth: (): Promise<typeof import("./synth.ts")> => import("./synth.ts"),
  validate: (): Promise<typeof import("./validate.ts")> => import("./validate.ts"),
  python: (): Promise<typeof import("./python/server.ts")> => import("./python/server.ts"),
  worker: (): Promise<typeof import("../run/series/threads.ts")> =>
    import("../run/series/threads.ts"),
};
