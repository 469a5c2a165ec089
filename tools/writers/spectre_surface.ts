/** Writes small files in the layout of SpECTRE's horizons, for tests. */
import type { Group } from "h5wasm/node";
import { range } from "../../core/math/arrays.ts";
import { add, fromAngles, type Vec3 } from "../../core/math/vector.ts";
import { gaussLegendre } from "../../core/sphere/legendre.ts";
import { writeHdf5 } from "../../io/containers/hdf5/library.ts";

/** The points of a surface on SpECTRE's grid of degree `lmax`, θ varying fastest. */
export function gridPoints(center: Vec3, radius: (n: Vec3) => number, lmax: number): Vec3[] {
  return range(0, 2 * lmax).flatMap((j) =>
    Array.from(gaussLegendre(lmax + 1).nodes, (cosine) => {
      const n = fromAngles(Math.acos(cosine), 2 * Math.PI * j / (2 * lmax + 1));
      return add(center, n, radius(n));
    })
  );
}

export interface PointsSubfile {
  lmax: number;
  observations: { time: number; points: Vec3[] }[];
  precision?: "single" | "double";
}

export interface TableSubfile {
  frame: string;
  /** The degree for which there are columns. */
  lmax: number;
  /** Time, center, Lmax and coefficients; zeros fill the rest. */
  rows: number[][];
}

export const HEADER = "PASSWORD=a secret of the user's environment";

function writePoints(subfile: Group, { lmax, observations, precision }: PointsSubfile): void {
  subfile.create_attribute("dimension", 2, [], "<I");
  observations.forEach(({ time, points }, k) => {
    const group = subfile.create_group(`ObservationId${(k + 1) * 7919 % 101}`);
    group.create_attribute("observation_value", time, [], "<d");
    const extents = BigUint64Array.of(BigInt(lmax + 1), BigInt(2 * lmax + 1));
    group.create_dataset({ name: "total_extents", data: extents });
    ["x", "y", "z"].forEach((axis, i) => {
      const values = points.map((point) => point[i]);
      const data = precision === "single" ? Float32Array.from(values) : Float64Array.from(values);
      group.create_dataset({ name: `InertialCoordinates_${axis}`, data, chunks: [data.length] });
    });
  });
}

function writeTable(parent: Group, name: string, { frame, lmax, rows }: TableSubfile): void {
  const legend = [
    "Time",
    ...["x", "y", "z"].map((axis) => `${frame}ExpansionCenter_${axis}`),
    "Lmax",
    ...range(0, lmax).flatMap((l) => range(-l, l).map((m) => `coef(${l},${m})`)),
  ];
  const data = Float64Array.from(rows.flatMap((row) => legend.map((_, k) => row[k] ?? 0)));
  const shape = [rows.length, legend.length];
  parent.create_dataset({ name, data, shape, chunks: [4, shape[1]], maxshape: [null, shape[1]] })
    .create_attribute("Legend", legend);
}

/** The subfiles are given by their paths, such as `AhA.vol` or `AhA/Coefficients.dat`. */
export function writeSpectreHorizons(
  path: string,
  subfiles: Record<string, PointsSubfile | TableSubfile>,
): Promise<void> {
  return writeHdf5(path, (file) => {
    file.create_attribute("header.hdr", [HEADER]);
    for (const [name, subfile] of Object.entries(subfiles)) {
      const [folder] = name.split("/");
      if (folder !== name && !file.keys().includes(folder)) file.create_group(folder);
      if ("rows" in subfile) writeTable(file, name, subfile);
      else writePoints(file.create_group(name), subfile);
    }
  });
}
