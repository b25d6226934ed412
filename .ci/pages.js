// Opens pages in headless Chromium: node .ci/pages.js FOLDER...
// CHROMIUM names the browser, where it is not "chromium" on PATH.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const QUIET = "gpu quic background-networking component-update sync".split(" ").map((name) => `--disable-${name}`);
const [DESK, PHONE] = [
  { width: 1200, height: 900 },
  { width: 360, height: 740 },
];

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
assert(executablePath, "Chromium is not on PATH. Install it, or set CHROMIUM.");
const browser = await chromium.launch({ executablePath, args: [...QUIET, "--no-first-run"] });

/** Whatever `use` does, the page logs no error, asks for no other file, shows every image and fits its window. */
async function opened(folder, settings, use = async () => {}) {
  const url = pathToFileURL(join(folder, "index.html")).href;
  const context = await browser.newContext(settings);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on(
    "request",
    (request) => request.url() === url || /^data:/.test(request.url()) || faults.push(`needs ${request.url()}`),
  );
  await page.goto(url);
  const result = await use(page);
  faults.push(
    ...(await page.evaluate(() =>
      [...document.images]
        .filter((image) => image.complete && !image.naturalWidth)
        .map(({ alt }) => `broken image: ${alt}`),
    )),
  );
  if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth))
    faults.push("is wider than the window");
  assert.deepEqual(faults, [], `${folder} at ${settings.viewport.width} px`);
  await context.close();
  return result;
}

/** Each field, each plane and the slider must change the pixels on the screen. */
async function workTheControls(page) {
  if ((await page.locator("#viewer").count()) === 0) return "no picture";
  const canvas = page.locator("#viewer .view:visible .canvas");
  const pixels = async () => (await canvas.screenshot()).toString("base64");
  const choices = (id) => page.locator(`#${id} option:enabled`).evaluateAll((all) => all.map(({ value }) => value));
  const counts = [];
  for (const id of ["field", "plane"]) {
    const [values, seen] = [await choices(id), new Set()];
    counts.push(`${values.length} ${id}(s)`);
    if (values.length < 2) continue;
    for (const value of values.toReversed()) {
      await page.selectOption(`#${id}`, value);
      seen.add(await pixels());
    }
    assert.equal(seen.size, values.length, `two choices of ${id} look the same`);
  }
  if (!(await page.isVisible("#time"))) return counts.join(", ");
  const state = async () => [await pixels(), await page.textContent("output")];
  const last = await state();
  await page.press("#time", "Home");
  const first = await state();
  assert(first[0] !== last[0] && first[1] !== last[1], "the slider does not change the frame and its time");
  await page.press("#time", "End");
  assert((await state()).join() === last.join(), "the slider does not come back to the last frame");
  return `${counts.join(", ")}, a slider`;
}

try {
  for (const folder of process.argv.slice(2)) {
    const found = await opened(folder, { viewport: DESK }, workTheControls);
    await opened(folder, { viewport: PHONE, javaScriptEnabled: false }, async (page) => {
      if (found === "no picture") return;
      assert((await page.isVisible("#answer")) && !(await page.isVisible(".controls")), "it needs scripts");
      assert((await page.locator(".view:visible img").count()) > 1, "without scripts it lacks the other fields");
    });
    await opened(folder, { viewport: PHONE });
    console.log(`${folder}: ${found}`);
  }
} finally {
  await browser.close();
}
