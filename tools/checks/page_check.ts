/** What must hold on every page, for `browser_check.ts`. The quoted scripts run in the browser. */
import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";

export const WIDE = { width: 1280, height: 800 };
const WIDTHS = [390, 780, 1150];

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

export async function unfold(page: Page): Promise<void> {
  for (const summary of await page.locator("details > summary").all()) await summary.click();
}

/** The folds must be open. */
export async function checkLayout(page: Page): Promise<void> {
  for (const width of WIDTHS) {
    await page.setViewportSize({ width, height: 844 });
    assert.deepEqual(await page.evaluate(OVERFLOWS), [], `These overflow at ${width} px`);
    assert.deepEqual(await page.evaluate(BROKEN_NUMBERS), [], `These break at ${width} px`);
  }
  await page.setViewportSize(WIDE);
  assert.deepEqual(await page.evaluate(CUT_OFF), []);
  const headless = page.locator(".warnings, .notes").and(page.locator(":not(h2 + *, h3 + *)"));
  assert.equal(await headless.count(), 0);
}

export function figureNamed(page: Page, name: string): Locator {
  return page.locator("figure", { has: page.locator(`button[data-name="${name}"]`) });
}

/** What the page says when the pointer is on a symbol. */
export async function readingOf(symbol: Locator): Promise<string> {
  await symbol.hover({ force: true });
  const text = await symbol.page().locator(".reading").innerText();
  return text.replaceAll("\u00a0", " ");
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
  for (const media of ["print", "screen"] as const) {
    await page.emulateMedia({ media });
    assert.equal(await page.locator("details figure:visible").count(), 0);
    assert.equal(await page.locator("button:visible").count() > 0, media === "screen");
  }
  assert.ok(await page.locator("details figure").count() > 0);
}

/** The folds must be open. Only the time of a merger has a ±, which comes from the slices' spacing. */
export async function checkQuick(page: Page): Promise<void> {
  const text = await page.locator("body").innerText();
  assert.match(text.slice(0, 600), /This is a quick analysis/);
  assert.doesNotMatch(text, /± (is|holds)/);
  assert.equal(await page.locator('[aria-label="rule"]:not([stroke-dasharray]) line').count(), 0);
}
