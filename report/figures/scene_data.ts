/** What `scene.ts` hands to the browser, and the colours that both use. */

type Triple = readonly [number, number, number];

/** A field at the mesh's corners, as one byte each between its least and greatest value. */
export interface Packed {
  range: [number, number];
  /** In base64. */
  bytes: string;
}

export interface Body {
  number: number;
  kind: "outermost" | "inner" | "unstable";
  center: Triple;
  radius: Packed;
  ricci?: Packed;
}

export interface Frame {
  time: number;
  bodies: Body[];
}

/** Linear within `width` of R̂ = 1, and logarithmic beyond. */
export interface ColourScale {
  least: number;
  greatest: number;
  width: number;
}

export interface SceneData {
  /** The mesh that all bodies share: the poles, and between them rings of 2 · `bands` corners. */
  mesh: { bands: number; directions: Triple[]; faces: number[][] };
  frames: Frame[];
  scale?: ColourScale;
}

export const VIRIDIS: readonly Triple[] = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

/** Of the net that stands for an unstable surface. Viridis has nothing like it. */
export const UNSTABLE_COLOUR = "#c2185b";

/** Where a value of R̂ lies on the scale, from 0 to 1. */
export function shareOf({ least, greatest, width }: ColourScale, value: number): number {
  const stretched = (x: number): number => Math.asinh((x - 1) / width);
  return (stretched(value) - stretched(least)) / (stretched(greatest) - stretched(least));
}
