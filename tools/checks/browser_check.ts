/** Opens each kind of report in Chromium, which must be on the PATH or named by $CHROMIUM. Further reports may be named. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { range } from "../../core/math/arrays.ts";
import { converge } from "../../core/series/convergence/convergence.ts";
import { convergencePage } from "../../report/pages/convergence.ts";
import { ringdownOf } from "../../core/series/ringdown/ringdown_summary.ts";
import { summaryOf } from "../../core/series/summary.ts";
import { ringdownFigures } from "../../report/figures/history.ts";
import { figures, page as pageText, sections } from "../../report/pages/page.ts";
import { ringdownSections } from "../../report/tables/ringdown.ts";
import { plantedSeries } from "../../validate/planted_series.ts";
import {
  checkLayout,
  checkOpening,
  checkQuick,
  figureNamed,
  readingOf,
  readingsByKeys,
  unfold,
  WIDE,
} from "./page_check.ts";
import { checkBack, checkPrinted, checkScene } from "./scene_check.ts";
import { deno, inScratch, run, SAMPLE } from "../shell.ts";

const TITLE = '<img src="x" onerror="alert(1)"> & co';
/** Round-off in a number without an error, such as a time, or a value that is missing. */
const BLEMISH = /\d(0{9}|9{9})\d+(?!\d| ±)|NaN|undefined/;

/** The table and the figure of a planted ring-down, which a series of slices would take minutes to give. */
function ringdownPage(): string {
  const histories = plantedSeries(range(0, 70), (time) => {
    const I2 = 0.05 * Math.exp(-0.088 * time) * Math.cos(0.375 * time);
    const others = { "multipoles.axisymmetric.I.2": I2 };
    return [{ area: 50, spin: 0.2, center: [0, 0, 0], others }];
  });
  const ringdown = ringdownOf(histories[0], summaryOf(histories));
  const fits = figures(ringdownFigures(histories[0], ringdown));
  return pageText("Ring-down", [sections(ringdownSections(ringdown)), fits]);
}

/** Writes a page of each kind into the folder, and the series' figures. */
function writePages(folder: string): void {
  const quasilocal = (...args: string[]): string => deno("task", "-q", "quasilocal", ...args);
  const out = (name: string): string => `--out=${join(folder, name)}.html`;
  const data = join(folder, "run");
  [1.2, 0.9, 0.6].forEach((x, time) => {
    const punctures = [`--puncture=1,${x},0.1,0`, `--puncture=0.9,${-x},0,0`];
    const labels = [`--time=${time}`, `--out=${data}/${time}.h5`];
    quasilocal("synth", "brill-lindquist", ...punctures, "--dx=0.08", ...labels);
  });
  quasilocal("report", SAMPLE, `--title=${TITLE}`, out("slice"));
  quasilocal("report", SAMPLE, "--quick", out("quick-slice"));
  quasilocal("report", data, "--unstable", out("series"), `--figures=${folder}/figures`);
  quasilocal("report", data, "--quick", out("quick-series"));
  quasilocal("validate", "--filter=pointwise", `--report=${folder}/harness.html`);
  const runs = [0.1, 0.15, 0.2].map((spacing) => ({
    name: `/scratch/a_long_name_without_a_blank/binary_at_the_spacing_${spacing}/series`,
    spacing,
    histories: plantedSeries([0, 1, 2], (time) => [
      { area: 50 + time + 9 * spacing ** 4, spin: 0.2 + spacing ** 4, center: [0, 0, 0] },
    ]),
  }));
  const study = convergencePage(converge(runs, {}));
  writeFileSync(join(folder, "convergence.html"), pageText("Convergence", study));
  writeFileSync(join(folder, "ringdown.html"), ringdownPage());
}

async function savedBy(page: Page, name: string): Promise<string> {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    figureNamed(page, name).getByRole("button").click(),
  ]);
  assert.equal(download.suggestedFilename(), `${name}.svg`);
  return readFileSync(await download.path(), "utf8");
}

/** The first error in parsing an SVG file, or else its text. */
function textOf(page: Page, svg: string): Promise<string> {
  return page.evaluate(`{
    const file = new DOMParser().parseFromString(${JSON.stringify(svg)}, "image/svg+xml");
    (file.querySelector("parsererror") ?? file.documentElement).textContent;
  }`);
}

async function checkSeries(page: Page, folder: string): Promise<void> {
  assert.deepEqual(await checkScene(page), { numbers: [1, 2, 3, 1001], mergers: 1 });

  // The punctures are 1.8 apart at t = 1, and their horizons' centers nearly so.
  const symbols = figureNamed(page, "orbit-separation").locator('[aria-label="dot"] > *');
  const reading = await readingOf(symbols.nth(1));
  assert.match(reading, /^t = 1\nseparation: 1\.[78]\d+ ± \d[\d.e-]+$/);
  const keys = ["Home", "ArrowRight", "ArrowDown", "ArrowLeft"];
  const readings = await readingsByKeys(figureNamed(page, "masses"), keys);
  assert.deepEqual(
    readings.map((text) => /^t = (\d)\nhorizon (\d): [\d.]+ ± /.exec(text)?.slice(1).join()),
    ["0,1", "1,1", "1,2", "0,2"],
  );

  const names = await page.locator("button[data-name]").evaluateAll((buttons) =>
    buttons.map(({ dataset }) => `${dataset.name}.svg`)
  );
  assert.deepEqual(readdirSync(folder).sort(), names.sort());
  for (const name of names) {
    const text = await textOf(page, readFileSync(join(folder, name), "utf8"));
    const number = /^horizon(\d+)/.exec(name)?.[1];
    assert.match(text, number ? new RegExp(`(Horizon|surface) ${number}\\b`) : /code units/, name);
  }
  assert.equal(
    await textOf(page, await savedBy(page, "horizon2-area")),
    await textOf(page, readFileSync(join(folder, "horizon2-area.svg"), "utf8")),
  );
}

/** `checkOwn` gets the page with its folds open. */
async function check(
  browser: Browser,
  path: string,
  checkOwn?: (page: Page) => Promise<unknown>,
): Promise<void> {
  const page = await browser.newPage({ viewport: WIDE });
  const url = pathToFileURL(path).href;
  const problems: string[] = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => {
    if (request.url() !== url && !/^(data|blob):/.test(request.url())) problems.push(request.url());
  });
  await page.goto(url);
  if (await page.locator("#scene").count() > 0) {
    await checkOpening(page);
    await checkPrinted(page);
    await checkBack(page);
  }
  await unfold(page);
  await checkLayout(page);
  const first = await page.locator("button[data-name]").first().getAttribute("data-name");
  assert.match(
    await savedBy(page, first ?? ""),
    /^<svg[^>]* xmlns="http:\/\/www.w3.org\/2000\/svg"/,
  );
  await checkOwn?.(page);
  assert.doesNotMatch(await page.locator("body").innerText(), BLEMISH);
  assert.deepEqual(problems, []);
  assert.ok(statSync(path).size < 3e6);
  console.log(`ok   ${path}: ${await page.locator("figure > svg").count()} figures`);
  await page.close();
}

await inScratch(async (folder) => {
  writePages(folder);
  const browser = await chromium.launch({
    executablePath: Deno.env.get("CHROMIUM") ?? run(["which", "chromium"]).trim(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  const pathOf = (name: string): string => join(folder, `${name}.html`);
  try {
    await check(browser, pathOf("slice"), async (page) => {
      assert.equal(await page.locator("h1").textContent(), TITLE);
      const symbol = figureNamed(page, "horizon1-spins").locator('[aria-label="dot"] > *').first();
      assert.match(await readingOf(symbol), /^t = [\d.]+\napproximate Killing: .* ± /);
    });
    await check(browser, pathOf("quick-slice"), checkQuick);
    await check(browser, pathOf("series"), (page) => checkSeries(page, join(folder, "figures")));
    await check(browser, pathOf("quick-series"), checkQuick);
    await check(browser, pathOf("convergence"));
    await check(browser, pathOf("ringdown"), async (page) => {
      assert.match(await page.locator("figure > svg").textContent() ?? "", /Kerr: ω = 0\.37/);
    });
    await check(browser, pathOf("harness"));
    for (const path of Deno.args) {
      await check(browser, resolve(path), async (page) => {
        if (await page.locator("#scene").count() > 0) await checkScene(page);
      });
    }
  } finally {
    await browser.close();
  }
});
