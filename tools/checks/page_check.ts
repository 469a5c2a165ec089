/** What must be true of every page, for `browser_check.ts`. The quoted scripts run in the browser. */
import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";

export const WIDE = { width: 1280, height: 800 };
const WIDTHS = [390, 640, 780, 1000, 1150];
/** In pixels: A4 paper within a browser's margins. */
const PAPER = 718;

/** Elements that reach beyond the window, or that scroll sideways themselves. */
const OVERFLOWS = `[...document.querySelectorAll("html, body :not(svg *)")].filter((element) =>
  element.getBoundingClientRect().right > innerWidth + 0.5 ||
  element.scrollWidth > element.clientWidth &&
    (element === document.documentElement || /auto|scroll/.test(getComputedStyle(element).overflowX))
).map((element) => element.tagName + " " + element.textContent.slice(0, 40))`;

/** Numbers, with any error and exponent, whose letters lie on more than one line. */
const BROKEN_NUMBERS = String
  .raw`[...document.querySelectorAll("h2, h3, p, li, td, summary, figcaption")]
  .flatMap((block) => {
    const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
    const letters = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      for (let k = 0; k < node.length; k++) letters.push([node, k]);
    }
    const numbers = /(?<=^|[\s(])-?\d+(\.\d+)?(e[-+]?\d+)?(\)? ± [\d.]+(\)?e[-+]?\d+)?)?/g;
    return [...block.textContent.matchAll(numbers)].filter(({ 0: text, index }) => {
      const range = new Range();
      const [last, offset] = letters[index + text.length - 1];
      range.setStart(...letters[index]);
      range.setEnd(last, offset + 1);
      const tops = [...range.getClientRects()].map(({ top }) => top);
      return Math.max(...tops) - Math.min(...tops) > 5;
    }).map(([text]) => text);
  })`;

/** Texts that reach beyond their SVG, and error estimates and symbols beyond its frame. */
const CUT_OFF = `[...document.querySelectorAll("figure > svg")].flatMap((svg) => {
  const beyond = (selector, holder) => [...svg.querySelectorAll(selector)].filter((element) => {
    const [a, b] = [element, holder].map((one) => one.getBoundingClientRect());
    return Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 2;
  }).map((element) => svg.ariaLabel + ": " + (element.textContent || element.tagName));
  const frame = svg.querySelector('[aria-label="frame"]');
  return [...beyond("text", svg), ...beyond('[aria-label="rule"] line', frame)];
})`;

/**
 * Values whose order of convergence or Kerr value, which is the next text, lacks its label or stands
 * neither beside nor directly under them.
 */
const PARTED =
  `[...document.querySelectorAll("td[data-label] > .number:first-child")].filter((value) => {
  const label = /^(frequency|damping)/.test(value.parentNode.dataset.label)
    ? /Kerr/
    : value.closest(".widest") && /order/;
  if (!label || /^all l/.test(value.closest("tr").textContent)) return false;
  const walker = document.createTreeWalker(value.closest("tr"), NodeFilter.SHOW_TEXT);
  walker.currentNode = value.firstChild;
  while (walker.nextNode() && !walker.currentNode.data.trim());
  const next = walker.currentNode;
  const range = new Range();
  range.selectNode(next);
  const [a, b] = [value, range].map((one) => one.getBoundingClientRect());
  const isBeside = Math.abs(b.top - a.top) < 5 && b.left >= a.right;
  const isUnder = Math.abs(b.left - a.left) < 2 && Math.abs(b.top - a.bottom) < 10;
  return !(isBeside || isUnder) || !label.test(next.data + next.parentNode.dataset.label);
}).map((value) => value.parentNode.dataset.label + " " + value.textContent)`;

export async function unfold(page: Page): Promise<void> {
  for (const summary of await page.locator("details > summary").all()) await summary.click();
}

/** The folds must be open. */
export async function checkLayout(page: Page): Promise<void> {
  for (const width of [PAPER, ...WIDTHS]) {
    await page.emulateMedia({ media: width === PAPER ? "print" : null });
    await page.setViewportSize({ width, height: 844 });
    const where = width === PAPER ? "on paper" : `at ${width} px`;
    assert.deepEqual(await page.evaluate(OVERFLOWS), [], `These overflow ${where}`);
    assert.deepEqual(await page.evaluate(BROKEN_NUMBERS), [], `These break ${where}`);
    assert.deepEqual(await page.evaluate(PARTED), [], `These pairs are parted ${where}`);
  }
  await page.setViewportSize(WIDE);
  assert.deepEqual(await page.evaluate(CUT_OFF), []);
  const headless = page.locator(".warnings, .notes").and(page.locator(":not(h2 + *, h3 + *)"));
  assert.equal(await headless.count(), 0);
}

export function figureNamed(page: Page, name: string): Locator {
  return page.locator("figure", { has: page.locator(`button[data-name="${name}"]`) });
}

async function shownReading(page: Page): Promise<string> {
  return (await page.locator(".reading").innerText({ timeout: 5000 })).replaceAll("\u00a0", " ");
}

/** What the page says when the pointer is on a symbol. */
export async function readingOf(symbol: Locator): Promise<string> {
  await symbol.hover({ force: true });
  return await shownReading(symbol.page());
}

/** What the page says after each of these keys, once the Tab key has reached the figure. */
export async function readingsByKeys(figure: Locator, keys: readonly string[]): Promise<string[]> {
  const page = figure.page();
  await page.mouse.move(0, 0);
  await figure.getByRole("button").press("Shift+Tab");
  const readings = [];
  for (const key of keys) {
    await page.keyboard.press(key);
    readings.push(await shownReading(page));
  }
  return readings;
}

/** The first screen has the simulation's name, the numbers and the picture, and the rest is folded. */
export async function checkOpening(page: Page): Promise<void> {
  for (const part of await page.locator("h1, .opening").all()) {
    const box = await part.boundingBox();
    assert.ok(box && box.y + box.height <= WIDE.height, "The opening is longer than a screen");
  }
  assert.match(
    await page.locator(".opening").innerText(),
    /mass M.*\s+\d\.\d[^]*in the \w\w plane/,
  );
  for (const media of ["print", null] as const) {
    await page.emulateMedia({ media });
    assert.equal(await page.locator("details figure:visible").count(), 0);
    assert.equal(await page.locator("button:visible").count() > 0, media === null);
  }
  assert.ok(await page.locator("details figure").count() > 0);
  assert.equal(
    await page.locator(".notes:visible").count(),
    0,
    "Notes on the physics are not folded",
  );
}

export async function checkQuick(page: Page): Promise<void> {
  const text = await page.locator("body").innerText();
  assert.match(text.slice(0, 600), /This is a quick analysis/);
  assert.match(text, /mass M.*\s+\d\.\d+ ± /);
}
