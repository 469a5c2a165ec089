/** Whether a request continues the series that a folder holds: the same settings, on the same run. */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError, orMistake } from "../core/errors.ts";
import type { Catalog, ReadOptions } from "../io/catalog/catalog.ts";
import { differenceOf } from "../io/catalog/runs.ts";
import { restartOf } from "../io/listing.ts";
import type { Manifest } from "../io/store/folder.ts";
import { listOf } from "../io/text.ts";
import type { Finished, Ledger } from "./ledger.ts";

/** The latest slices show where the next will come: in an output, or among the checkpoints. */
const MOST_PLACES = 4;

function runAround(path: string): string {
  return resolve(restartOf(path + sep)?.run ?? path);
}

/** The digits of .h5, .bp5 and .3d.hdf5 are no iteration. */
const NUMBER = /(?<!\.h|\.hdf|\.bp|\d)\d+(?!\d|d\.)/g;

/** Where the run writes its slices, with # for their iteration. It holds however they were named. */
export function placesOf(catalog: Catalog): string[] {
  const places = catalog.iterations.slice(-MOST_PLACES).flatMap((iteration) => {
    const { path } = catalog.saved(iteration);
    const name = basename(path).replace(
      NUMBER,
      (digits) => Number(digits) === iteration ? "#" : digits,
    );
    return existsSync(dirname(path)) ? runAround(join(realpathSync(dirname(path)), name)) : [];
  });
  return [...new Set(places)];
}

export interface Comparison {
  earlier: Manifest;
  manifest: Manifest;
  ledger: Ledger;
  catalog: Catalog;
  options: ReadOptions;
}

function isInitial({ iteration, time }: Finished): boolean {
  return iteration === 0 || time === 0;
}

/** A restart may rewrite any slice but the initial data, unless those were caught half written. */
function whyNotInPlace({ ledger }: Comparison): string | undefined {
  const slices = [...ledger.finished.values()];
  const initial = slices.find(isInitial);
  if (!initial || (slices.length === 1 && !initial.isSound)) return undefined;
  if (ledger.fateOf(initial.iteration) !== "changed") return undefined;
  return `iteration ${initial.iteration}, with which the run began, is not the same`;
}

/** In another place the data must show it. Runs can share their initial data, so those are not enough. */
function whyNotMoved(
  { earlier: { mark }, ledger, catalog, options }: Comparison,
): string | undefined {
  let sharesInitial = false;
  let changed: number | undefined;
  for (const slice of ledger.finished.values()) {
    const fate = ledger.fateOf(slice.iteration);
    if (fate === "same" && !isInitial(slice)) return undefined;
    if (fate === "same") sharesInitial = true;
    if (fate === "changed") changed ??= slice.iteration;
  }
  if (mark && ledger.isPresent(mark.iteration) && !ledger.finished.has(mark.iteration)) {
    const fingerprint = orMistake(() => catalog.saved(mark.iteration).fingerprint(options));
    if (fingerprint === mark.fingerprint) return undefined;
    if (typeof fingerprint === "string") changed ??= mark.iteration;
  }
  if (changed !== undefined) return `iteration ${changed} is not the same`;
  return sharesInitial ? undefined : "no slice in common shows that the run has moved";
}

function whyAnotherRun(comparison: Comparison): string | undefined {
  const { earlier, manifest } = comparison;
  const places = ({ places = [], inputs }: Manifest): Set<string> =>
    new Set([...places, ...inputs.map(runAround)]);
  const before = places(earlier);
  const isInPlace = [...places(manifest)].some((place) => before.has(place));
  return differenceOf(earlier.record ?? {}, manifest.record ?? {}) ?? whyNotInPlace(comparison) ??
    (isInPlace ? undefined : whyNotMoved(comparison));
}

/** The settings of a folder from a release that had no choice in them. */
const UNRECORDED: Manifest["settings"] = { frame: "spin" };

export function requireSameSeries(out: string, comparison: Comparison): void {
  const { earlier, manifest } = comparison;
  const refusal = (cause: string): InputError =>
    new InputError(`Cannot continue the series in ${out}: ${cause}. Use another --out`);
  for (const [name, value] of Object.entries(manifest.settings)) {
    const before = earlier.settings[name] ?? UNRECORDED[name] ?? null;
    if (before === value) continue;
    throw refusal(`it was made with ${name} = ${before}, and now that is ${value}`);
  }
  const why = whyAnotherRun(comparison);
  if (why) throw refusal(`it was made from other data, at ${listOf(earlier.inputs, 3)}: ${why}`);
}
