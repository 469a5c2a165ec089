import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors.ts";
import { birthChecks } from "./birth_checks.ts";
import type { Check } from "./check.ts";
import { coarseDataChecks } from "./coarse_data_checks.ts";
import { convergenceChecks } from "./convergence_checks.ts";
import { criticalPairChecks } from "./critical_pair_checks.ts";
import { athenakChecks } from "./data/athenak_checks.ts";
import { carpetxChecks } from "./data/carpetx_checks.ts";
import { extractChecks } from "./data/extract_checks.ts";
import { tidalBulgeChecks } from "./data/frame_checks.ts";
import { grchomboChecks } from "./data/grchombo_checks.ts";
import { grteclynChecks } from "./data/grteclyn_checks.ts";
import { initialDataChecks } from "./data/initial_data_checks.ts";
import { octreeChecks } from "./data/octree_checks.ts";
import { orbitChecks } from "./data/orbit_checks.ts";
import { publicFileChecks } from "./data/public_file_checks.ts";
import { dataRateChecks } from "./data/rate_checks.ts";
import { ReferenceRuns } from "./data/reference_runs.ts";
import { resolutionChecks } from "./data/resolution_checks.ts";
import { ringdownChecks } from "./data/ringdown_checks.ts";
import { spectreSurfaceChecks } from "./data/spectre_surface_checks.ts";
import { spectreChecks } from "./data/spectre_checks.ts";
import { dataAdmChecks } from "./data/adm_checks.ts";
import { unstableSurfaceChecks } from "./data/unstable_surface_checks.ts";
import { dynamicsChecks } from "./dynamics_checks.ts";
import { elementChecks } from "./element_checks.ts";
import { errorEstimateChecks } from "./error_estimate_checks.ts";
import { finderChecks } from "./finder_checks.ts";
import { frameChecks } from "./frame_checks.ts";
import { hiddenHoleChecks } from "./hidden_hole_checks.ts";
import { interpolationChecks } from "./interpolation_checks.ts";
import { kerrChecks } from "./kerr_checks.ts";
import { matterChecks } from "./matter_checks.ts";
import { momentChecks } from "./moment_checks.ts";
import { plainSliceChecks } from "./plain_slice_checks.ts";
import { quasinormalChecks } from "./quasinormal_checks.ts";
import { rateChecks } from "./rate_checks.ts";
import { convergenceCoverageChecks } from "./series/convergence_checks.ts";
import { orbitCoverageChecks } from "./series/orbit_checks.ts";
import { ringdownCoverageChecks } from "./series/ringdown_checks.ts";
import { severalHoleChecks } from "./several_hole_checks.ts";
import { spacetimeChecks } from "./spacetime_checks.ts";
import { spectralChecks } from "./spectral_checks.ts";
import { sphereChecks } from "./sphere_checks.ts";
import { admChecks } from "./adm_checks.ts";
import { subsetChecks } from "./subset_checks.ts";

function dataChecks(folder: string): Check[] {
  if (!existsSync(join(folder, "kerr-tilted"))) {
    throw new InputError(
      `Cannot use ${folder}: it does not hold the reference runs, such as kerr-tilted`,
    );
  }
  const runs = new ReferenceRuns(folder);
  return [
    ...initialDataChecks(runs),
    ...ringdownChecks(runs),
    ...grchomboChecks(runs),
    ...tidalBulgeChecks(runs),
    ...orbitChecks(runs),
    ...dataAdmChecks(runs),
    ...extractChecks(runs),
    ...grteclynChecks(runs),
    ...unstableSurfaceChecks(runs),
    ...athenakChecks(join(folder, "athenak")),
    ...octreeChecks(runs),
    ...dataRateChecks(runs),
    ...carpetxChecks(runs),
    ...spectreChecks(join(folder, "spectre")),
    ...resolutionChecks(join(folder, "resolutions")),
    ...publicFileChecks(join(folder, "public")),
    ...spectreSurfaceChecks(join(folder, "spectre")),
  ];
}

/** Every check, from the foundations upward. */
export function allChecks({ data, full = false }: { data?: string; full?: boolean } = {}): Check[] {
  return [
    ...sphereChecks,
    ...interpolationChecks,
    ...kerrChecks,
    ...momentChecks,
    ...spacetimeChecks,
    ...frameChecks,
    ...spectralChecks,
    ...finderChecks,
    ...severalHoleChecks,
    ...subsetChecks(full),
    ...hiddenHoleChecks,
    ...criticalPairChecks(full),
    ...dynamicsChecks,
    ...rateChecks,
    ...matterChecks,
    ...coarseDataChecks,
    ...quasinormalChecks,
    ...birthChecks,
    ...convergenceChecks,
    ...errorEstimateChecks(full),
    ...plainSliceChecks(full),
    ...elementChecks(full),
    ...admChecks(full),
    ...orbitCoverageChecks(full),
    ...ringdownCoverageChecks(full),
    ...convergenceCoverageChecks(full),
    ...data === undefined ? [] : dataChecks(data),
  ];
}
