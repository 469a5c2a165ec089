/** Pointing at a chart shows the nearest point's value, its error and its time. */
import type { Readings } from "../figures/readings.ts";

/** Points this close to the nearest, in the SVG's units, hide behind it and are listed with it. */
const OVERLAP = 2;

/** The point nearest to a place, and a line of text for it and for each that it hides. */
function readingAt(
  { places, curves }: Readings,
  { x, y }: DOMPoint,
): [DOMPoint, string] | undefined {
  const all = curves.flatMap(({ label, points }) =>
    points.map(([x, y, place, value]) => ({ label, x, y, place, value }))
  );
  if (all.length === 0) return;
  const nearest = all.reduce((a, b) =>
    Math.hypot(b.x - x, b.y - y) < Math.hypot(a.x - x, a.y - y) ? b : a
  );
  const lines = all
    .filter((point) => point.place === nearest.place)
    .filter((point) => Math.hypot(point.x - nearest.x, point.y - nearest.y) <= OVERLAP)
    .map(({ label, value }) => `${label}: ${value.replaceAll(" ", "\u00a0")}`);
  return [new DOMPoint(nearest.x, nearest.y), [places[nearest.place], ...lines].join("\n").trim()];
}

function overlay(className: string): HTMLElement {
  return Object.assign(document.createElement("div"), { className });
}

export function offerReadings(): void {
  // Both lie over the SVG and not in it, so that a saved one is free of them.
  const ring = overlay("ring");
  const box = overlay("reading");
  box.role = "status";
  const hide = (): void => [ring, box].forEach((element) => element.remove());
  for (const script of document.querySelectorAll("script.readings")) {
    const figure = script.closest("figure");
    const chart = figure?.querySelector("svg");
    if (!figure || !chart) continue;
    let readings: Readings | undefined;
    const show = ({ clientX, clientY }: PointerEvent): void => {
      readings ??= JSON.parse(script.textContent ?? "") as Readings;
      const toScreen = chart.getScreenCTM() ?? new DOMMatrix();
      const pointed = new DOMPoint(clientX, clientY).matrixTransform(toScreen.inverse());
      const reading = readingAt(readings, pointed);
      if (!reading) return hide();
      const onScreen = reading[0].matrixTransform(toScreen);
      const frame = figure.getBoundingClientRect();
      const x = onScreen.x - frame.left;
      const y = onScreen.y - frame.top;
      box.textContent = reading[1];
      figure.append(ring, box);
      const left = Math.max(0, Math.min(x - box.offsetWidth / 2, frame.width - box.offsetWidth));
      const above = y - 14 - box.offsetHeight;
      Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
      Object.assign(box.style, { left: `${left}px`, top: `${above > 0 ? above : y + 14}px` });
    };
    chart.onpointermove = show;
    chart.onpointerdown = show;
    // A finger leaves as soon as it lifts, and its reading stays until the next touch.
    chart.onpointerleave = ({ pointerType }) => pointerType !== "touch" && hide();
  }
  document.addEventListener("pointerdown", hide, { capture: true });
  addEventListener("resize", hide);
}
