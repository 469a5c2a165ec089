/** GRTeclyn's plot files and checkpoints: AMReX's folders, each with one time and all levels. */
import { readdirSync } from "node:fs";
import { parseFolderName } from "../../containers/amrex/folders.ts";
import { readLevels } from "../../containers/amrex/header.ts";
import { GAUGE, isGeometry, missingIn, VARIABLES } from "../chombo_variables.ts";
import type { Code, FileSummary, Version } from "../code.ts";
import { type ParameterSearch, parameterSearch } from "../parm_parse.ts";
import { extrasAmong } from "../versions.ts";
import { readFolders, type Saved, streamOf } from "./folders.ts";
import { DIALECT, type Parameters } from "./parameters.ts";
import { domainIn, latticeOf, PLOT_LINE, snapshotOf } from "./snapshot.ts";

export const grteclyn: Code = {
  name: "GRTeclyn",
  whatToSave: [
    "GRTeclyn's checkpoints contain what is needed. So do its plot files, with these lines in the parameter file:",
    `  ${PLOT_LINE}`,
    "  amr.plot_int = 1  # called plot_interval in versions of 2024",
  ],
  open(listing) {
    const { all, current, unreadable } = readFolders(listing);
    const search = parameterSearch(listing, DIALECT);
    const variablesIn = extrasAmong(all.map(summaryOf), isGeometry, [GAUGE]);
    return Promise.resolve({
      paths: all.map(({ header }) => header.folder),
      unreadable,
      nameOf(path) {
        const name = parseFolderName(path);
        return name && { stream: streamOf(path), iteration: name.step };
      },
      versions: () => current.map((saved) => versionOf(saved, search)),
      files: () => all.map(summaryOf),
      // The particles of an output lie in its folder, and so may anything else.
      extrasIn: (path, kept) => [
        ...variablesIn(path, kept),
        ...readdirSync(path).filter((name) => !/^(Header|Level_\d+|job_info)$/.test(name)),
      ],
      close() {},
    });
  },
};

function versionOf(saved: Saved, search: ParameterSearch<Parameters>): Version {
  const { folder, step, time, isCheckpoint, domain: { lo, hi }, spacings } = saved.header;
  return {
    path: folder,
    iteration: step,
    isCheckpoint,
    stream: streamOf(folder),
    lacking: missingIn(saved).length / VARIABLES.length,
    record: () => ({
      "the domain in cells": spacings[0].map((dx, i) => Math.round((hi[i] - lo[i]) / dx)).join(
        " × ",
      ),
      dx: String(spacings[0][0]),
    }),
    time: () => time,
    layout: (warnings) => ({
      boxes: readLevels(saved.header).flatMap((own) =>
        own.boxes.map((cells) => ({ ...latticeOf(saved.header, own, cells), level: own.level }))
      ),
      domain: domainIn(saved.header, search, warnings),
    }),
    read: () => snapshotOf(saved, search),
  };
}

/** Other codes write AMReX's folders too, so only the variables point to GRTeclyn. */
function summaryOf(saved: Saved): FileSummary {
  const { header: { folder, isCheckpoint }, variables, isReplaced } = saved;
  const writer = missingIn(saved).length < VARIABLES.length ? "GRTeclyn" : "AMReX";
  const kind = isCheckpoint ? "checkpoint" : "plot file";
  const format = `${writer} ${kind}${isReplaced ? ", replaced" : ""}`;
  return { path: folder, format, dimensions: 3, variables };
}
