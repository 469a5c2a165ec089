/** From the simulation's coordinates to the canvas. */
import {
  add,
  type Axes,
  distance,
  dot,
  subtract,
  type Vec3,
  vec3,
} from "../../core/math/vector.ts";
import type { Body, Packed, SceneData } from "../figures/scene_data.ts";

/** The sphere that contains the bodies of all times, so that one view shows them all. */
export interface Bounds {
  middle: Vec3;
  reach: number;
}

export interface Camera extends Bounds {
  /** To the right, upward, and toward the viewer. */
  axes: Axes;
  /** Pixels to a unit of length. */
  zoom: number;
  width: number;
  height: number;
}

/** A body as it is seen. A point is x and y on the canvas, and the height toward the viewer, in pixels. */
export interface Seen {
  body: Body;
  center: Vec3;
  points: Vec3[];
}

export function unpacked({ range: [lo, hi], bytes }: Packed): number[] {
  return Array.from(atob(bytes), (byte) => lo + (hi - lo) * byte.charCodeAt(0) / 255);
}

export function boundsOf(bodies: readonly Body[]): Bounds {
  const middle = vec3((i) => {
    const ends = bodies.flatMap(({ center, radius: { range } }) => [
      center[i] - range[1],
      center[i] + range[1],
    ]);
    return (Math.min(...ends) + Math.max(...ends)) / 2;
  });
  const reaches = bodies.map(({ center, radius }) => distance(center, middle) + radius.range[1]);
  return { middle, reach: Math.max(...reaches) };
}

export function axesAt(azimuth: number, elevation: number): Axes {
  const [cos, sin] = [Math.cos(azimuth), Math.sin(azimuth)];
  const [up, out] = [Math.cos(elevation), Math.sin(elevation)];
  return [[-sin, cos, 0], [-out * cos, -out * sin, up], [up * cos, up * sin, out]];
}

export function seenBy(camera: Camera, { directions }: SceneData["mesh"], body: Body): Seen {
  const { axes, zoom, middle, width, height } = camera;
  const projected = (position: Vec3): Vec3 => {
    const [right, up, out] = axes.map((axis) => zoom * dot(axis, subtract(position, middle)));
    return [width / 2 + right, height / 2 - up, out];
  };
  const points = unpacked(body.radius)
    .map((radius, k) => projected(add(body.center, directions[k], radius)));
  return { body, center: projected(body.center), points };
}
