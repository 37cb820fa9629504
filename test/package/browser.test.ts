// The browser bundle in headless Chromium gives the same bits as Node, with threads and without.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { chromium, type Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { compile, run, toJson } from "../../api/node.js";
import { CLI } from "../cli/support.js";
import { bytesOf } from "../report/results.js";
import { SIMULATION } from "./simulation.js";
import { has, onPath } from "./tools.js";

const executablePath = process.env.CHROMIUM || onPath("chromium", "chromium-browser", "google-chrome");
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const PAGE = `<!doctype html><script type="module">
import { compile, run, toFile, toJson } from "/browser.js";
window.simulate = async (files) => {
  const result = await run(await compile("main.dur", { files }), { threads: 3 });
  const written = {};
  for (const format of ["xlsx", "parquet"]) {
    written[format] = [];
    for await (const block of toFile(result, format)) written[format].push(...block);
  }
  return { json: toJson(result), written, isolated: crossOriginIsolated };
};
</script>`;

describe.runIf(has("Chromium", executablePath))("in Chromium", () => {
  let browser: Browser;
  const server = createServer(async ({ url = "" }, response) => {
    const script = url.endsWith(".js") ? await readFile(join(dirname(CLI), url)) : undefined;
    response.writeHead(200, {
      "Content-Type": script ? "text/javascript" : "text/html",
      ...(url !== "/plain" && ISOLATION),
    });
    response.end(script ?? PAGE);
  });

  beforeAll(async () => {
    await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  test.each([
    ["plain", 0],
    ["isolated", 2],
  ])("the %s page, with %i workers, agrees with Node", async (name, workers) => {
    const page = await browser.newPage();
    let started = 0;
    page.on("worker", () => started++);
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${name}`);
    const { json, written, isolated } = await page.evaluate(`simulate(${JSON.stringify(SIMULATION)})`);
    expect({ isolated, started }).toEqual({ isolated: workers > 0, started: workers });

    const result = await run(await compile("main.dur", { files: SIMULATION }), { threads: 1 });
    expect(json).toEqual({ ...toJson(result), timings: json.timings });
    for (const format of ["xlsx", "parquet"] as const)
      expect(written[format]).toEqual([...(await bytesOf(result, format))]);
  });
});
