/** Opens each kind of report in Chromium, which must be on the PATH or named by $CHROMIUM. Further reports may be named. */
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { deno, inScratch, run, SAMPLE } from "./shell.ts";

const TITLE = '<img src="x" onerror="alert(1)"> & co';

await inScratch(async (folder) => {
  const quasilocal = (...args: string[]): string => deno("task", "-q", "quasilocal", ...args);
  const [slice, series, harness] = ["slice", "series", "harness"].map((name) =>
    join(folder, `${name}.html`)
  );
  quasilocal("report", SAMPLE, `--title=${TITLE}`, `--out=${slice}`);
  for (const time of [0, 1, 2]) {
    quasilocal(
      "synth",
      "kerr",
      `--spin=0.${time + 4}`,
      "--dx=0.25",
      `--time=${time}`,
      `--out=${folder}/run/${time}.h5`,
    );
  }
  quasilocal("report", join(folder, "run"), `--out=${series}`);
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
        page.locator("figure button").first().click(),
      ]);
      assert.match(
        readFileSync(await download.path(), "utf8"),
        /^<svg[^>]* xmlns="http:\/\/www.w3.org\/2000\/svg"/,
      );
      if (path === slice) assert.equal(await page.locator("h1").textContent(), TITLE);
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
