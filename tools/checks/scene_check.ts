/** Drives the 3D scene of a series' report, for `browser_check.ts`. */
import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";
import { type SceneData, UNSTABLE_COLOUR } from "../../report/figures/scene_data.ts";

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

async function boxesOf(locator: Locator): Promise<Box[]> {
  return await Promise.all(
    (await locator.all()).map(async (one) => await one.boundingBox() as Box),
  );
}

/** Each element lies within the frame, and covers no other. */
async function assertLegible(elements: Locator, frame: Locator): Promise<void> {
  const [[whole], boxes] = [await boxesOf(frame), await boxesOf(elements)];
  const shared = (a: Box, b: Box): number =>
    Math.max(0, Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x)) *
    Math.max(0, Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y));
  const texts = await elements.allTextContents();
  boxes.forEach((box, k) => {
    assert.ok(shared(box, whole) > 0.99 * box.width * box.height, `${texts[k]} is cut off`);
    assert.ok(boxes.slice(0, k).every((other) => shared(box, other) === 0), `${texts[k]} collides`);
  });
}

/** The slider, a drag and the play button must each change the picture. */
async function checkControls(scene: Locator, { frames }: SceneData): Promise<void> {
  const [canvas, slider, time] = ["canvas", "[type=range]", "output"].map((selector) =>
    scene.locator(selector)
  );
  const pictures = new Set<string>();
  const look = async (): Promise<unknown> =>
    pictures.add((await canvas.screenshot()).toString("base64"));
  await slider.fill("0");
  await look();
  await slider.fill(String(frames.length - 1));
  await look();
  await canvas.dragTo(canvas, {
    sourcePosition: { x: 150, y: 200 },
    targetPosition: { x: 270, y: 120 },
  });
  await look();
  assert.equal(pictures.size, 3);
  await slider.fill(String(Math.max(0, frames.length - 3)));
  const end = `t = ${frames[frames.length - 1].time}`;
  assert.notEqual(await time.textContent(), end);
  await scene.getByRole("button", { name: "Play" }).click();
  await time.getByText(end, { exact: true }).waitFor();
  assert.equal(await slider.getAttribute("aria-valuetext"), end);
}

async function checkScale(scene: Locator, { frames }: SceneData): Promise<void> {
  const labels = await scene.locator(".tick").allTextContents();
  const ticks = labels.map((text) => Number(text.replace("−", "-")));
  const values = frames.flatMap(({ bodies }) => bodies.flatMap(({ ricci }) => ricci?.range ?? []));
  assert.ok(ticks.length >= 4, `the ticks are ${labels}`);
  assert.ok(ticks[0] <= Math.min(...values) && ticks[ticks.length - 1] >= Math.max(...values));
  await assertLegible(scene.locator(".tick"), scene);
}

/** The numbers, on each frame where they change. */
async function checkNumbers(scene: Locator, { frames }: SceneData): Promise<void> {
  const numbers = frames.map(({ bodies }) => bodies.map(({ number }) => String(number)));
  for (const [k, expected] of numbers.entries()) {
    if (String(expected) === String(numbers[k - 1])) continue;
    await scene.locator("[type=range]").fill(String(k));
    assert.deepEqual(await scene.locator(".number").allTextContents(), expected);
    await assertLegible(scene.locator(".number"), scene.locator("canvas"));
  }
}

/** A merger's mark lies between the knob's places before and at the birth, and leads there. */
async function checkMergers(scene: Locator): Promise<void> {
  const slider = scene.locator("[type=range]");
  await assertLegible(scene.locator(".merger button"), scene);
  for (const mark of await scene.locator(".merger").all()) {
    const [, into] = /into horizon (\d+)/.exec(await mark.textContent() ?? "") ?? [];
    const hasRemnant = async (): Promise<boolean> =>
      (await scene.locator(".number").allTextContents()).includes(into);
    await mark.getByRole("button").click();
    assert.ok(await hasRemnant());
    const birth = Number(await slider.inputValue());
    await slider.fill(String(birth - 1));
    assert.ok(!await hasRemnant());
    const [[track], [arrow]] = [await boxesOf(slider), await boxesOf(mark.locator("i"))];
    await slider.click({ position: { x: arrow.x + arrow.width / 2 - track.x, y: 5 } });
    assert.ok([birth - 1, birth].includes(Number(await slider.inputValue())));
  }
}

/** The shares of the painted pixels that have an unstable surface's colour, and one of viridis. */
function coloursOn(page: Page): Promise<{ net: number; horizons: number }> {
  // This is text, as only the browser's source has the types of the DOM.
  return page.evaluate(`(() => {
    const canvas = document.querySelector("#scene canvas");
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const red = ${parseInt(UNSTABLE_COLOUR.slice(1, 3), 16)};
    let [net, horizons] = [0, 0];
    for (let k = 0; k < data.length; k += 4) {
      const [r, g, b] = data.subarray(k, k + 3);
      if (r > 0.7 * red && r > 2 * g && r > 1.3 * b) net++;
      else if (Math.max(r, g, b) - Math.min(r, g, b) > 20) horizons++;
    }
    return { net: net / (net + horizons), horizons: horizons / (net + horizons) };
  })()`);
}

/** An unstable surface shows, leaves most of the horizon in sight, and can be switched off. */
async function checkUnstable(page: Page, scene: Locator, { frames }: SceneData): Promise<void> {
  const frame = frames.findIndex(({ bodies }) => bodies.some(({ kind }) => kind === "unstable"));
  if (frame < 0) return;
  await scene.locator("[type=range]").fill(String(frame));
  const { net, horizons } = await coloursOn(page);
  assert.ok(net > 0.005 && horizons > 0.7, `the net covers a share of ${net}`);
  await scene.getByRole("checkbox").uncheck();
  assert.equal((await coloursOn(page)).net, 0);
  assert.equal(await scene.locator(".number.unstable").count(), 0);
  await scene.getByRole("checkbox").check();
}

/** The canvas's width, its proportions, and the middle of each number in shares of it. */
const PROPORTIONS = `(() => {
  const { x, y, width, height } = document.querySelector("#scene canvas").getBoundingClientRect();
  const middles = [...document.querySelectorAll("#scene .number")]
    .map((number) => number.getBoundingClientRect())
    .flatMap((box) => [(box.x + box.width / 2 - x) / width, (box.y + box.height / 2 - y) / height]);
  return [width, width / height, ...middles];
})()`;

/** Real printing lays the page out again without redrawing the canvas, unlike emulated print media. */
export async function checkPrinted(page: Page): Promise<void> {
  const [width, ...onScreen] = await page.evaluate<number[]>(PROPORTIONS);
  await page.evaluate(`void matchMedia("print").addEventListener("change", ({ matches }) => {
    if (matches) globalThis.printed = ${PROPORTIONS};
  })`);
  await page.pdf({ format: "A4" });
  const [printedWidth, ...printed] = await page.evaluate<number[]>("printed");
  assert.ok(printedWidth < 0.9 * width, "The scene was not measured on paper");
  assert.ok(
    onScreen.every((share, k) => Math.abs(printed[k] - share) < 0.01),
    `The scene has the proportions ${onScreen} on the screen, and ${printed} on paper`,
  );
}

/** After Back, the scene shows what its controls say. */
export async function checkBack(page: Page): Promise<void> {
  const scene = page.locator("#scene");
  const [slider, box] = ["range", "checkbox"].map((type) => scene.locator(`[type=${type}]`));
  const { frames }: SceneData = JSON.parse(await scene.locator("script").textContent() ?? "");
  await slider.fill(await slider.inputValue() === "0" ? "1" : "0");
  const hasBox = await box.count() > 0;
  if (hasBox) await box.uncheck();
  await page.goto("about:blank");
  await page.goBack();
  const { time, bodies } = frames[Number(await slider.inputValue())];
  assert.equal(
    await scene.locator("output").textContent(),
    `t = ${time}`,
    "Back parts the slider from the scene",
  );
  const showsAll = hasBox && await box.isChecked();
  const shown = bodies.filter(({ kind }) => showsAll || kind === "outermost");
  assert.equal(await scene.locator(".number").count(), shown.length);
}

/** Checks the scene on a phone and on a desk, and gives the numbers that it shows. */
export async function checkScene(page: Page): Promise<{ numbers: number[]; mergers: number }> {
  const scene = page.locator("#scene");
  const data: SceneData = JSON.parse(await scene.locator("script").textContent() ?? "");
  const before = page.viewportSize() ?? { width: 1280, height: 720 };
  for (const size of [{ width: 390, height: 844 }, before]) {
    await page.setViewportSize(size);
    const [box] = await boxesOf(scene);
    assert.ok(box.x >= 0 && box.x + box.width <= size.width);
    await checkScale(scene, data);
    await checkNumbers(scene, data);
    await checkMergers(scene);
    await checkUnstable(page, scene, data);
  }
  await checkControls(scene, data);
  const numbers = data.frames.flatMap(({ bodies }) => bodies.map(({ number }) => number));
  return { numbers: [...new Set(numbers)], mergers: await scene.locator(".merger").count() };
}
