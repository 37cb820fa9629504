// The built plugin, under the `prettier` command and under `prettier/standalone` in a browser.

import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { CLI, folderWith } from "../cli/support.js";
import { ROOT } from "../support.js";
import { has, onPath } from "./tools.js";

const PRETTIER = join(ROOT, "node_modules/prettier");
const executablePath = process.env.CHROMIUM || onPath("chromium", "chromium-browser", "google-chrome");

/** 100 columns, so that it shows whose default width holds. */
const SUM = `x = ${Array(25).fill("a").join(" + ")}`;
const [UNTIDY, TIDY] = [`solve{${SUM.replaceAll(" ", "")}#all\n}`, `solve {\n  ${SUM} #all\n}\n`];

test("the prettier command formats .dur files with `duress/prettier`, and points at a syntax error", () => {
  const { path, read } = folderWith({
    ".prettierrc": '{ "plugins": ["duress/prettier"] }',
    "node_modules/duress/package.json": readFileSync(join(ROOT, "package.json")),
    "a.dur": UNTIDY,
    "b.dur": "x = 1\ny = )",
  });
  cpSync(dirname(CLI), join(path, "node_modules/duress/dist"), {
    recursive: true,
    filter: (name) => !name.includes("parts/node-"),
  });
  const command = [join(PRETTIER, "bin/prettier.cjs"), "--no-color", "--write", "."];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd: path, encoding: "utf8" });
  expect(read("a.dur")).toBe(TIDY);
  expect(stderr).toContain("b.dur: SyntaxError: expected a value, but found `)` (2:5)");
  expect(status).toBe(2);
});

test.runIf(has("Chromium", executablePath))("prettier/standalone formats with it in Chromium", async () => {
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  // Every request is answered from the disk.
  await page.route("**/*", (route) => {
    const { pathname } = new URL(route.request().url());
    if (!pathname.endsWith("js")) return route.fulfill({ contentType: "text/html", body: "<!doctype html>" });
    const path = join(pathname === "/standalone.mjs" ? PRETTIER : dirname(CLI), pathname);
    return route.fulfill({ contentType: "text/javascript", path });
  });
  await page.goto("http://duress.invalid/");
  const results = await page.evaluate(`(async (text) => {
    const [prettier, duress] = await Promise.all([import("/standalone.mjs"), import("/prettier.js")]);
    return [await prettier.format(text, { parser: "duress", plugins: [duress] }), duress.format(text)];
  })(${JSON.stringify(UNTIDY)})`);
  expect(results).toEqual([TIDY, TIDY]);
});
