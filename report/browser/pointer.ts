/** Shows the value, error and time of the point of a chart that the pointer or the arrow keys select. */
import { once } from "../../core/math/memo.ts";
import type { Readings } from "../figures/readings.ts";

/** Points this close to the nearest, in the SVG's units, hide behind it and are listed with it. */
const OVERLAP = 2;

interface Mark {
  curve: number;
  label: string;
  x: number;
  y: number;
  place: string;
  value: string;
}

function marksOf({ places, curves }: Readings): Mark[] {
  return curves.filter(({ points }) => points.length > 0).flatMap(({ label, points }, curve) =>
    points.map(([x, y, place, value]) => ({ curve, label, x, y, place: places[place], value }))
  );
}

function nearest(marks: readonly Mark[], distance: (mark: Mark) => number): Mark | undefined {
  return marks.reduce((a, b) => distance(b) < distance(a) ? b : a, marks[0]);
}

/** A line for the point, and for each that it hides. */
function textOf(marks: readonly Mark[], { place, x, y }: Mark): string {
  const lines = marks
    .filter((mark) => mark.place === place && Math.hypot(mark.x - x, mark.y - y) <= OVERLAP)
    .map(({ label, value }) => `${label}: ${value.replaceAll(" ", "\u00a0")}`);
  return [place, ...lines].join("\n").trim();
}

/** Left and right go along a curve, and up and down between curves. Undefined for any other key. */
function markAfter(key: string, marks: readonly Mark[], from: Mark): Mark | undefined {
  const on = (step: number): Mark[] => marks.filter(({ curve }) => curve === from.curve + step);
  const own = on(0);
  const index = own.indexOf(from);
  const along = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: own.length - 1 }[key];
  if (along !== undefined) return own[along] ?? from;
  const across = { ArrowUp: -1, ArrowDown: 1 }[key];
  return across ? nearest(on(across), ({ x }) => Math.abs(x - from.x)) ?? from : undefined;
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
    const marks = once(() => marksOf(JSON.parse(script.textContent ?? "")));
    const toScreen = (): DOMMatrix => chart.getScreenCTM() ?? new DOMMatrix();
    let selected: Mark | undefined;
    const show = (mark?: Mark): void => {
      selected = mark;
      if (!mark) return hide();
      const onScreen = new DOMPoint(mark.x, mark.y).matrixTransform(toScreen());
      const frame = figure.getBoundingClientRect();
      const x = onScreen.x - frame.left;
      const y = onScreen.y - frame.top;
      // A screen reader announces only changes to an element that stays in the page.
      if (box.parentNode !== figure) figure.append(ring, box);
      box.textContent = textOf(marks(), mark);
      const left = Math.max(0, Math.min(x - box.offsetWidth / 2, frame.width - box.offsetWidth));
      const above = y - 14 - box.offsetHeight;
      Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
      Object.assign(box.style, { left: `${left}px`, top: `${above > 0 ? above : y + 14}px` });
    };
    chart.onpointermove = chart.onpointerdown = ({ clientX, clientY }) => {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toScreen().inverse());
      show(nearest(marks(), (mark) => Math.hypot(mark.x - x, mark.y - y)));
    };
    figure.tabIndex = 0;
    figure.ariaLabel = chart.ariaLabel;
    figure.onfocus = () => figure.matches(":focus-visible") && show(selected ?? marks()[0]);
    figure.onblur = hide;
    figure.onkeydown = (event) => {
      if (event.key === "Escape") hide();
      // Alt with an arrow is the browser's Back or Forward.
      const next = selected && !event.altKey && markAfter(event.key, marks(), selected);
      if (!next) return;
      event.preventDefault();
      show(next);
    };
    // A finger leaves as soon as it lifts, and its reading stays until the next touch.
    chart.onpointerleave = ({ pointerType }) => pointerType !== "touch" && hide();
  }
  document.addEventListener("pointerdown", hide, { capture: true });
  addEventListener("resize", hide);
}
