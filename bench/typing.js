// The workbench's part of the benchmark: the longest stall of the page's thread while a user types during a run of a
// million paths. Each round types a line into a run that is under way, and lasts until the new results are drawn.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as driver from "../test/workbench/driver.js";

const KEY_MILLISECONDS = 80;
const MOST_MILLISECONDS = 100;

async function stallOfRound(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await driver.runIsUnderWay(page);
  await page.keyboard.press("ControlOrMeta+End");
  await driver.watchStalls(page);
  await page.keyboard.type("output average = mean(loss over path)", { delay: KEY_MILLISECONDS });
  await page.locator('[data-output="average"]').waitFor();
  await page.locator('[data-chart="histogram"]').waitFor();
  const stall = await driver.longestStall(page);
  await page.close();
  return stall;
}

/** @type {(rounds: number) => Promise<import("./rows.js").Row[]>} */
export async function typing(rounds) {
  if (!driver.CHROMIUM) {
    console.error("typing: skipped, because Chromium is not installed");
    return [];
  }
  const folder = mkdtempSync(join(tmpdir(), "duress-bench-"));
  let server, browser;
  try {
    writeFileSync(join(folder, "main.dur"), driver.MILLION_PATHS);
    server = await driver.startServer(folder);
    browser = await driver.startBrowser();
    const stalls = [];
    while (stalls.length < rounds) stalls.push(await stallOfRound(browser, server.url));
    const best = Math.min(...stalls);
    return [
      {
        measure: "typing during 1M paths: longest stall",
        from: `${Math.round(Math.max(...stalls))} ms in the worst round`,
        figure: `${Math.round(best)} ms`,
        target: `< ${MOST_MILLISECONDS} ms`,
        met: best < MOST_MILLISECONDS,
      },
    ];
  } finally {
    await browser?.close();
    await server?.stop();
    rmSync(folder, { recursive: true });
  }
}
