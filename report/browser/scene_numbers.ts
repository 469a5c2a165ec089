/** Gives each body its number, at the end of a line from its outline, where it covers no other. */
import { add, distance, dot, subtract, type Vec3 } from "../../core/math/vector.ts";
import { UNSTABLE_COLOUR } from "../figures/scene_data.ts";
import type { Camera, Seen } from "./scene_camera.ts";
import { INK, type Pen } from "./scene_paint.ts";

/** In pixels: from the outline to the middle of a number. */
const LEAD = 22;
/** From the best direction, in steps of 30°. */
const TURNS = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6];

interface Place {
  /** On the body's outline. */
  from: Vec3;
  to: Vec3;
}

function flat([x, y]: Vec3): Vec3 {
  return [x, y, 0];
}

function outermostAlong({ points }: Seen, way: Vec3): Vec3 {
  return flat(points.reduce((best, point) => dot(point, way) > dot(best, way) ? point : best));
}

/** The horizon around a body, or else the body itself. */
function holderOf(seen: Seen, all: readonly Seen[]): Seen {
  const apart = (other: Seen): number => distance(other.center, seen.center);
  const outermost = all.filter(({ body }) => body.kind === "outermost");
  return outermost.sort((a, b) => apart(a) - apart(b))[0] ?? seen;
}

/** A horizon's number goes above it, an unstable surface's below, and an inner hole's on its side. */
function placesFor(seen: Seen, holder: Seen): Place[] {
  const [dx, dy] = subtract(seen.center, holder.center);
  const best = { outermost: -Math.PI / 2, unstable: Math.PI / 2, inner: Math.atan2(dy, dx) };
  return TURNS.map((turn) => {
    const angle = best[seen.body.kind] + turn * Math.PI / 6;
    const way: Vec3 = [Math.cos(angle), Math.sin(angle), 0];
    const from = outermostAlong(seen, way);
    const toOutside = Math.max(0, dot(subtract(outermostAlong(holder, way), from), way));
    return { from, to: add(from, way, toOutside + LEAD) };
  });
}

/** The numbers are text in the `stage`, over the canvas. */
export function showNumbers(pen: Pen, stage: Element, all: readonly Seen[], camera: Camera): void {
  for (const old of stage.querySelectorAll(".number")) old.remove();
  const taken: { to: Vec3; size: number[] }[] = [];
  for (const seen of all) {
    const { number, kind } = seen.body;
    const label = stage.appendChild(document.createElement("span"));
    label.className = `number ${kind}`;
    label.textContent = String(number);
    const size = [label.offsetWidth, label.offsetHeight];
    const isWithin = ({ to }: Place): boolean =>
      [camera.width, camera.height].every((end, i) => Math.abs(2 * to[i] - end) <= end - size[i]);
    const isFree = ({ to }: Place): boolean =>
      taken.every((other) =>
        [0, 1].some((i) => 2 * Math.abs(to[i] - other.to[i]) > size[i] + other.size[i] + 2)
      );
    const places = placesFor(seen, holderOf(seen, all));
    const { from, to } = places.filter(isWithin).find(isFree) ?? places[0];
    taken.push({ to, size });
    // As shares of the stage, they stay in place where printing scales it.
    label.style.left = `${100 * to[0] / camera.width}%`;
    label.style.top = `${100 * to[1] / camera.height}%`;
    pen.strokeStyle = pen.fillStyle = kind === "unstable" ? UNSTABLE_COLOUR : INK;
    pen.beginPath();
    pen.arc(from[0], from[1], 2, 0, 2 * Math.PI);
    pen.fill();
    pen.beginPath();
    pen.moveTo(from[0], from[1]);
    pen.lineTo(to[0], to[1]);
    pen.stroke();
  }
}
