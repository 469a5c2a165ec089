/** Runs the 3D scene whose markup and data `../scene.ts` writes. */
import type { SceneData } from "../figures/scene_data.ts";
import { axesAt, boundsOf, seenBy } from "./scene_camera.ts";
import { showNumbers } from "./scene_numbers.ts";
import { paintBodies, paintKeys, type Pen } from "./scene_paint.ts";

/** In pixels: the room around the bodies for their numbers, and the drag that turns them by a radian. */
const MARGIN = 24;
const DRAG = 150;
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-0.1, 0],
  ArrowRight: [0.1, 0],
  ArrowUp: [0, -0.1],
  ArrowDown: [0, 0.1],
};

function part<T extends Element>(selector: string): T {
  return document.querySelector(`#scene ${selector}`) as T;
}

const data: SceneData = JSON.parse(part("script").textContent ?? "");
const canvas = part<HTMLCanvasElement>("canvas");
const slider = part<HTMLInputElement>("input[type=range]");
const play = part<HTMLButtonElement>(".play");
const inside = document.querySelector<HTMLInputElement>("#scene input[type=checkbox]");
const bounds = boundsOf(data.frames.flatMap(({ bodies }) => bodies));
let azimuth = -1.2;
let elevation = 0.9;
let timer: number | undefined;

function draw(): void {
  const { time, bodies } = data.frames[slider.valueAsNumber];
  part("output").textContent = slider.ariaValueText = `t = ${time}`;
  const { clientWidth: width, clientHeight: height } = canvas;
  const zoom = (Math.min(width, height) / 2 - MARGIN) / bounds.reach;
  if (zoom <= 0) return;
  // Setting the size also clears the canvas.
  canvas.width = Math.round(devicePixelRatio * width);
  canvas.height = Math.round(devicePixelRatio * height);
  const pen = canvas.getContext("2d") as Pen;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  const camera = { ...bounds, axes: axesAt(azimuth, elevation), zoom, width, height };
  const seen = bodies.filter(({ kind }) => inside?.checked || kind === "outermost")
    .map((body) => seenBy(camera, data.mesh, body));
  paintBodies(pen, seen, data);
  paintKeys(pen, camera);
  showNumbers(pen, part(".stage"), seen, camera);
}

function turn(across: number, down: number): void {
  azimuth -= across;
  elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation + down));
  draw();
}

function show(frame: number): void {
  slider.valueAsNumber = frame;
  draw();
}

function pause(): void {
  clearInterval(timer);
  timer = undefined;
  play.textContent = "Play";
}

function start(): void {
  if (slider.value === slider.max) show(0);
  play.textContent = "Pause";
  timer = setInterval(() => {
    show(slider.valueAsNumber + 1);
    if (slider.value === slider.max) pause();
  }, Math.max(60, Math.min(400, 6000 / data.frames.length)));
}

canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event) => {
  if (event.buttons) turn(event.movementX / DRAG, event.movementY / DRAG);
};
canvas.onkeydown = (event) => {
  const step = ARROWS[event.key];
  if (!step) return;
  event.preventDefault();
  turn(...step);
};
slider.oninput = () => {
  pause();
  draw();
};
for (const mark of document.querySelectorAll<HTMLButtonElement>("#scene .merger button")) {
  mark.onclick = () => {
    pause();
    show(Number(mark.value));
  };
}
play.onclick = () => timer === undefined ? start() : pause();
inside?.addEventListener("change", draw);
new ResizeObserver(draw).observe(canvas);
draw();
