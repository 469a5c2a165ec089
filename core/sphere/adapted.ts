/**
 * The paper's adapted spherical coordinates (appendix B): directions n′ as seen from the midpoint d
 * of the chord between two chosen poles, n = r′ n′ + d. These formulas solve that equation exactly;
 * the printed ones do not.
 */
import { add, dot, frameAbout, scale, subtract, unit, type Vec3 } from "../math/vector.ts";

export class AdaptedCoordinates {
  /** The axes x′, y′, z′; z′ runs from the south pole to the north pole. */
  readonly axes: readonly [Vec3, Vec3, Vec3];
  readonly #midpoint: Vec3;

  constructor(north: Vec3, south: Vec3) {
    this.axes = frameAbout(unit(subtract(north, south)));
    this.#midpoint = scale(add(north, south), 0.5);
  }

  /** The original direction n of the adapted direction n′. */
  toOriginal(adapted: Vec3): Vec3 {
    const ray = this.#rotate(adapted);
    return add(this.#midpoint, ray, this.#reach(ray));
  }

  /** n′ = (n − d)/|n − d| */
  fromOriginal(n: Vec3): Vec3 {
    const ray = unit(subtract(n, this.#midpoint));
    const [x, y, z] = this.axes;
    return [dot(ray, x), dot(ray, y), dot(ray, z)];
  }

  /** The change of n for a change of n′: dn = r′ dn′ + n′ dr′, with dr′ such that n·dn = 0. */
  pushForward(adapted: Vec3, change: Vec3): Vec3 {
    const ray = this.#rotate(adapted);
    const turn = this.#rotate(change);
    const reach = this.#reach(ray);
    const n = add(this.#midpoint, ray, reach);
    return scale(add(turn, ray, -dot(n, turn) / dot(n, ray)), reach);
  }

  #rotate(v: Vec3): Vec3 {
    return add(add(scale(this.axes[0], v[0]), this.axes[1], v[1]), this.axes[2], v[2]);
  }

  /** r′ = −d·n′ + √(1 − d² + (d·n′)²) */
  #reach(ray: Vec3): number {
    const along = dot(this.#midpoint, ray);
    return Math.sqrt(1 - dot(this.#midpoint, this.#midpoint) + along * along) - along;
  }
}
