// Starts `duress edit` and Chromium, and works the page as a user does. The tests and the benchmark share it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export const CHROMIUM =
  process.env.CHROMIUM ||
  ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export const startBrowser = () =>
  chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

export async function startServer(folder, port = "0") {
  const child = spawn(process.execPath, [CLI, "edit", folder, "--no-open", "--port", port]);
  let said = "";
  child.stderr.on("data", (text) => (said += text));
  const closed = once(child, "close");
  const [line] = await Promise.race([once(child.stdout, "data"), closed.then(() => Promise.reject(new Error(said)))]);
  return { url: String(line).trim(), stop: () => (child.kill(), closed) };
}

/** Waits until the run is in this state. */
export const runIs = (page, state) => page.locator(`.results[data-state="${state}"]`).waitFor();

/** Waits until a run has reported progress, so that its kernels are at work. */
export const runIsUnderWay = (page) => page.locator('.progress[style*="--share"]').waitFor({ state: "attached" });

/** From now on, notes the longest time for which the page's thread was kept from a timer. */
export const watchStalls = (page) =>
  page.evaluate(() => {
    let last = performance.now();
    globalThis.longestStall = 0;
    setInterval(() => {
      globalThis.longestStall = Math.max(globalThis.longestStall, performance.now() - last);
      last = performance.now();
    }, 4);
  });

export const longestStall = (page) => page.evaluate(() => globalThis.longestStall);

/** A million paths, with an output that holds them all. */
export const MILLION_PATHS = `time 2026Q1..2035Q4
simulate 1_000_000 paths seed 1
dim sector = 1..4
z ~ normal(0, 1) over (sector, t)
init x = 0
x = 0.8 * x[t-1] + 0.2 * z
output loss = sum(logistic(x - 4) over (sector, t))
output tail = quantile(loss over path, 99%)
`;
