/** Opens each kind of report in Chromium, which must be on the PATH or named by $CHROMIUM. Further reports may be named. */
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { checkScene } from "./scene_check.ts";
import { deno, inScratch, run, SAMPLE } from "./shell.ts";

const TITLE = '<img src="x" onerror="alert(1)"> & co';

await inScratch(async (folder) => {
  const quasilocal = (...args: string[]): string => deno("task", "-q", "quasilocal", ...args);
  const [slice, series, harness] = ["slice", "series", "harness"].map((name) =>
    join(folder, `${name}.html`)
  );
  quasilocal("report", SAMPLE, `--title=${TITLE}`, `--out=${slice}`);
  [1.2, 0.9, 0.6].forEach((x, time) => {
    const punctures = [`--puncture=1,${x},0.1,0`, `--puncture=0.9,${-x},0,0`];
    const labels = [`--time=${time}`, `--out=${folder}/run/${time}.h5`];
    quasilocal("synth", "brill-lindquist", ...punctures, "--dx=0.08", ...labels);
  });
  quasilocal("report", join(folder, "run"), "--unstable", `--out=${series}`);
  quasilocal("validate", "--filter=pointwise", `--report=${harness}`);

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
  try {
    for (const path of [slice, series, harness, ...Deno.args.map((arg) => resolve(arg))]) {
      const page = await browser.newPage(), url = pathToFileURL(path).href, problems: string[] = [];
      page.on("console", (message) => problems.push(message.text())).on(
        "pageerror",
        (error) => problems.push(error.message),
      );
      page.on(
        "request",
        (request) =>
          request.url() !== url && !/^(data|blob):/.test(request.url()) &&
          problems.push(request.url()),
      );
      await page.goto(url);
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.locator("button[data-name]").first().click(),
      ]);
      assert.match(
        readFileSync(await download.path(), "utf8"),
        /^<svg[^>]* xmlns="http:\/\/www.w3.org\/2000\/svg"/,
      );
      if (path === slice) assert.equal(await page.locator("h1").textContent(), TITLE);
      if (path === series) {
        assert.deepEqual(await checkScene(page), { numbers: [1, 2, 3, 1001], mergers: 1 });
      } else if (await page.locator("#scene").count() > 0) await checkScene(page);
      assert.doesNotMatch(
        String(await page.locator("h2, td").allTextContents()),
        /\d(0{9}|9{9})\d/,
      );
      assert.deepEqual(problems, []);
      assert.ok(statSync(path).size < 3e6);
      console.log(
        `ok   ${path.replace(`${folder}/`, "")}: ${await page.locator("figure svg")
          .count()} figures, no request, no console message`,
      );
    }
  } finally {
    await browser.close();
  }
});
