/** Paints the bodies of one frame, and the keys to the axes and the length. */
import { cross, norm, subtract, type Vec3 } from "../../core/math/vector.ts";
import { type SceneData, shareOf, UNSTABLE_COLOUR, VIRIDIS } from "../figures/scene_data.ts";
import { type Camera, type Seen, unpacked } from "./scene_camera.ts";

export type Pen = CanvasRenderingContext2D;

export const INK = "#333";
/** Of a horizon whose curvature was not recorded. */
const PLAIN = [150, 195, 225];
/** Of a horizon through which the holes inside show. */
const OPACITY = 0.7;
/** The net of an unstable surface has one line in so many of the mesh. */
const NET_STRIDE = 2;

function viridis(share: number): number[] {
  const place = (VIRIDIS.length - 1) * Math.max(0, Math.min(1, share));
  const k = Math.min(VIRIDIS.length - 2, Math.floor(place));
  return VIRIDIS[k].map((part, i) => part + (place - k) * (VIRIDIS[k + 1][i] - part));
}

function meanOver(face: readonly number[], value: (corner: number) => number): number {
  return face.reduce((sum, corner) => sum + value(corner), 0) / face.length;
}

/** The cosine between a face's normal and the way to the viewer. The canvas's y points down. */
function facing([a, b, c]: readonly Vec3[]): number {
  const normal = cross(subtract(c, a), subtract(b, a));
  return normal[2] / norm(normal);
}

function paintSolid(pen: Pen, { body, points }: Seen, { mesh, scale }: SceneData): void {
  const ricci = body.ricci && unpacked(body.ricci);
  const faces = mesh.faces.map((face) => ({ face, height: meanOver(face, (k) => points[k][2]) }));
  for (const { face } of faces.sort((a, b) => a.height - b.height)) {
    const corners = face.map((k) => points[k]);
    const cosine = facing(corners);
    if (!(cosine > 0)) continue;
    const rgb = ricci && scale ? viridis(shareOf(scale, meanOver(face, (k) => ricci[k]))) : PLAIN;
    const lit = rgb.map((part) => Math.round((0.7 + 0.3 * cosine) * part));
    pen.fillStyle = pen.strokeStyle = `rgb(${lit})`;
    pen.beginPath();
    for (const [x, y] of corners) pen.lineTo(x, y);
    pen.closePath();
    pen.fill();
    // The stroke closes the seams between faces.
    pen.stroke();
  }
}

/** Some of the rings and meridians, on the side toward the viewer. */
function paintNet(pen: Pen, { points }: Seen, { mesh: { bands, faces } }: SceneData): void {
  pen.save();
  pen.lineWidth = 0.6;
  pen.strokeStyle = UNSTABLE_COLOUR;
  pen.beginPath();
  faces.forEach((face, k) => {
    const corners = face.map((corner) => points[corner]);
    if (!(facing(corners) > 0)) return;
    const [band, sector] = [Math.floor(k / (2 * bands)), k % (2 * bands)];
    // A face begins at its north-western corner, goes south, and ends at the north-eastern one.
    const ends = [
      ...sector % NET_STRIDE === 0 ? [corners[1]] : [],
      ...band > 0 && band % NET_STRIDE === 0 ? [corners[corners.length - 1]] : [],
    ];
    for (const [x, y] of ends) {
      pen.moveTo(corners[0][0], corners[0][1]);
      pen.lineTo(x, y);
    }
  });
  pen.stroke();
  pen.restore();
}

/** Paints on a sheet of its own first, so that overlapping faces do not add up. */
function paintTranslucent(pen: Pen, paint: (sheet: Pen) => void): void {
  const { width, height } = pen.canvas;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const sheet = canvas.getContext("2d") as Pen;
  sheet.setTransform(pen.getTransform());
  paint(sheet);
  pen.save();
  pen.resetTransform();
  pen.globalAlpha = OPACITY;
  pen.drawImage(canvas, 0, 0);
  pen.restore();
}

/**
 * Inner holes lie under the horizon around them. An unstable surface nearly meets the horizon at its
 * birth and the holes later, so it is a net on top: it hides neither, and neither hides it.
 */
export function paintBodies(pen: Pen, bodies: readonly Seen[], data: SceneData): void {
  const [inner, outermost, unstable] = ["inner", "outermost", "unstable"].map((kind) =>
    bodies.filter(({ body }) => body.kind === kind).sort((a, b) => a.center[2] - b.center[2])
  );
  const paintOutermost = (on: Pen): void => outermost.forEach((seen) => paintSolid(on, seen, data));
  for (const seen of inner) paintSolid(pen, seen, data);
  if (inner.length > 0) paintTranslucent(pen, paintOutermost);
  else paintOutermost(pen);
  for (const seen of unstable) paintNet(pen, seen, data);
}

export function paintKeys(pen: Pen, { axes, zoom, reach, height }: Camera): void {
  pen.font = "13px system-ui, sans-serif";
  pen.fillStyle = pen.strokeStyle = INK;
  const length = Number(`1e${Math.floor(Math.log10(reach))}`);
  pen.fillRect(10, height - 12, zoom * length, 2);
  pen.fillText(`${length} (code units)`, 10, height - 18);
  [..."xyz"].forEach((name, i) => {
    const tip = (
      size: number,
    ): [number, number] => [42 + size * axes[0][i], 42 - size * axes[1][i]];
    pen.beginPath();
    pen.moveTo(...tip(0));
    pen.lineTo(...tip(24));
    pen.stroke();
    pen.fillText(name, tip(33)[0] - 4, tip(33)[1] + 4);
  });
}
