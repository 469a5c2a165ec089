/** Three Cartesian components. Products in this file are those of flat space. */
export type Vec3 = readonly [number, number, number];

export const AXES: readonly [Vec3, Vec3, Vec3] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

export function vec3(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

/** The vector number `index` of a flat list x, y, z, x, y, z, … */
export function vectorAt(list: ArrayLike<number>, index: number): Vec3 {
  return [list[3 * index], list[3 * index + 1], list[3 * index + 2]];
}

/** a + factor · b */
export function add(a: Vec3, b: Vec3, factor = 1): Vec3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function subtract(a: Vec3, b: Vec3): Vec3 {
  return add(a, b, -1);
}

export function scale(a: Vec3, factor: number): Vec3 {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vec3): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: Vec3, b: Vec3): number {
  const x = a[0] - b[0];
  const y = a[1] - b[1];
  const z = a[2] - b[2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function unit(a: Vec3): Vec3 {
  return scale(a, 1 / norm(a));
}

export function fromAngles(theta: number, phi: number): Vec3 {
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
}

/** The x, y and z axes of a right-handed orthonormal frame. */
export type Axes = readonly [Vec3, Vec3, Vec3];

/** The frame with the given z axis. Its x axis leans toward coordinate x, or y if `near` is close to x. */
export function frameAbout(z: Vec3, near: Vec3 = z): Axes {
  const seed = Math.abs(near[0]) < 0.9 ? AXES[0] : AXES[1];
  const x = unit(add(seed, z, -dot(seed, z)));
  return [x, cross(z, x), z];
}

export function formatVector(a: Vec3): string {
  return `(${a.map((x) => Number(x.toPrecision(6))).join(", ")})`;
}
