/** Writes known data in the layout of SpECTRE's volume files, so that the reader can be checked. */
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import type { Nodes } from "../../core/elements/axis.ts";
import type { StoredElement } from "../../core/elements/element.ts";
import { writeHdf5 } from "../../io/containers/hdf5/library.ts";
import { Graph } from "../../synthetic/formula/expression.ts";
import { Tape } from "../../synthetic/formula/tape.ts";
import { type KerrHole, kerrSchildMetric } from "../../synthetic/kerr.ts";
import { fieldsIn, type Values } from "../../validate/element_meshes.ts";

/** Datasets, and their values at any points. */
export interface Variables {
  names: readonly string[];
  values: Values;
}

export interface SavedObservation extends Variables {
  elements: readonly StoredElement[];
  time?: number;
  subfile?: string;
  isSingle?: boolean;
  /** Without compression, whose checksum would reveal any damage. */
  isPlain?: boolean;
  /** Before June 2024 the dictionaries did not begin with `Uninitialized`. */
  hasOldCodes?: boolean;
  /** Spoils the lists of integers. */
  alter?(lists: Record<"total_extents" | "bases" | "quadratures", number[]>): void;
}

const BASES = ["Chebyshev", "Legendre", "FiniteDifference", "SphericalHarmonic", "Fourier"];
const QUADRATURES = ["Gauss", "GaussLobatto", "CellCentered", "FaceCentered", "Equiangular"];
const KINDS: Record<Nodes, string[]> = {
  "lobatto": ["Legendre", "GaussLobatto"],
  "gauss": ["Legendre", "Gauss"],
  "chebyshev-lobatto": ["Chebyshev", "GaussLobatto"],
  "chebyshev-gauss": ["Chebyshev", "Gauss"],
  "cells": ["FiniteDifference", "CellCentered"],
};
const ANGLES = [["SphericalHarmonic", "Gauss"], ["SphericalHarmonic", "Equiangular"]];
const CHUNK_BYTES = 131072;

const SPATIAL = ["xx", "yx", "zx", "yy", "zy", "zz"];

/** From the twelve values γ_ij and K_ij. */
export function admVariables(values: Values): Variables {
  const tensors = ["SpatialMetric", "ExtrinsicCurvature"];
  return { names: tensors.flatMap((name) => SPATIAL.map((ij) => `${name}_${ij}`)), values };
}

/** g_ab, Π_ab = −n^c ∂_c g_ab and Φ_iab = ∂_i g_ab. Kerr-Schild has g^ab = η^ab − (g − η)^ab. */
export function harmonicVariables(hole: KerrHole): Variables {
  const graph = new Graph();
  const [x, y, z, t] = [0, 1, 2, 3].map((i) => graph.variable(i));
  const { tt, ti, ij } = kerrSchildMetric(hole, [x, y, z], t);
  const metric = [tt, ...ti, ...ij];
  const lapse = tt.plus(2).pow(-0.5);
  const pi = metric.map((g) =>
    [x, y, z].reduce(
      (sum, axis, i) => sum.plus(g.derivative(axis).times(ti[i], lapse)),
      g.derivative(t).over(lapse).times(-1),
    )
  );
  const phi = [x, y, z].flatMap((axis) => metric.map((g) => g.derivative(axis)));
  const tape = new Tape([...metric, ...pi, ...phi]);
  return {
    names: ["SpacetimeMetric_", "Pi_", "Phi_x", "Phi_y", "Phi_z"].flatMap((prefix) =>
      ["tt", "xt", "yt", "zt", ...SPATIAL].map((ab) => prefix + ab)
    ),
    values: (points) => tape.evaluate(points),
  };
}

type Group = ReturnType<Parameters<Parameters<typeof writeHdf5>[1]>[0]["create_group"]>;

export function writeVolumeFile(
  path: string,
  observations: readonly SavedObservation[],
  inputFile = "",
): Promise<void> {
  mkdirSync(dirname(path), { recursive: true });
  return writeHdf5(path, (file) => {
    file.create_attribute("header.hdr", ["# SECRET_TOKEN=not-for-results"]);
    file.create_attribute("InputSource.yaml", [`# a test\n${inputFile}`]);
    observations.forEach((observation, k) => {
      const name = `${observation.subfile ?? "VolumeData"}.vol`;
      if (!file.get(name)) {
        file.create_group(name).create_attribute("dimension", BigUint64Array.of(3n), []);
      }
      // The names say nothing of the order.
      const group = file.create_group(`${name}/ObservationId${2n ** 64n - BigInt(k + 1)}`);
      writeObservation(group, observation);
    });
  });
}

function writeObservation(group: Group, observation: SavedObservation): void {
  const { elements, names, values, time = 0, isSingle, hasOldCodes } = observation;
  const [bases, quadratures] = [BASES, QUADRATURES].map((words) =>
    hasOldCodes ? words : ["Uninitialized", ...words]
  );
  group.create_attribute("observation_value", time, [], "<d");
  group.create_attribute("Basis dictionary", bases);
  group.create_attribute("Quadrature dictionary", quadratures);
  const store = (
    name: string,
    data: Int8Array | Int32Array | BigUint64Array | Float32Array | Float64Array,
  ): void => {
    const chunks = [Math.min(data.length, CHUNK_BYTES / data.BYTES_PER_ELEMENT)];
    const packing = { chunks, compression: "gzip", compression_opts: 5 } as const;
    group.create_dataset({ name, data, ...observation.isPlain ? {} : packing });
  };
  const kinds = elements.flatMap(({ nodes }) =>
    [...nodes.map((kind) => KINDS[kind]), ...ANGLES].slice(0, 3)
  );
  const lists = {
    total_extents: elements.flatMap(({ extents }) => extents),
    bases: kinds.map(([basis]) => bases.indexOf(basis)),
    quadratures: kinds.map(([, quadrature]) => quadratures.indexOf(quadrature)),
  };
  observation.alter?.(lists);
  const ids = elements.map(({ name }) => name).join(":");
  store("grid_names", Int8Array.from(new TextEncoder().encode(ids)));
  store("total_extents", BigUint64Array.from(lists.total_extents, BigInt));
  store("bases", Int32Array.from(lists.bases));
  store("quadratures", Int32Array.from(lists.quadratures));
  const fields = elements.map((element) => [...element.coordinates, ...fieldsIn(element, values)]);
  const count = fields.reduce((sum, [x]) => sum + x.length, 0);
  [..."xyz"].map((axis) => `InertialCoordinates_${axis}`).concat(names).forEach((name, d) => {
    const data = isSingle ? new Float32Array(count) : new Float64Array(count);
    let at = 0;
    for (const own of fields) {
      data.set(own[d], at);
      at += own[d].length;
    }
    store(name, data);
  });
}
