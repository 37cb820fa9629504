// The workbench in headless Chromium, on `duress edit`. Each test has a folder of its own in the one that is served,
// and a browser profile of its own.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { read as readWorkbook } from "@e965/xlsx";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { CLI } from "../cli/support.js";
import { SIMULATION } from "../package/simulation.js";
import { has } from "../package/tools.js";
import { CHROMIUM, MILLION_PATHS, runIs, runIsUnderWay, startBrowser, startServer } from "./driver.js";

const PATIENCE = 60_000;
const poll = (look) => expect.poll(look, { timeout: PATIENCE });

const MODEL = `time 2026..2028
# The share that is lost each year.
param rate = 10%
init stock = 1000
output stock = stock[t-1] * (1 - rate)
output left = stock[2028]
scenario severe {
  rate += 10pp
}
`;

describe.runIf(has("Chromium", CHROMIUM))("the workbench", () => {
  let [root, browser, server] = [];
  let count = 0;

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), "duress-workbench-"));
    server = await startServer(root);
    browser = await startBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    await server?.stop();
    rmSync(root, { recursive: true, force: true });
  });

  /** Opens a page on these files. The test fails if the page throws, or asks anything of another host. */
  async function open(files, prepare = undefined) {
    const folder = `case${++count}`;
    const pathOf = (name) => join(root, folder, name);
    mkdirSync(pathOf(""));
    for (const [name, content] of Object.entries(files)) writeFileSync(pathOf(name), content);
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
    context.setDefaultTimeout(PATIENCE);
    const page = await context.newPage();
    const faults = [];
    page.on("pageerror", (failure) => faults.push(failure.stack));
    page.on("request", (request) => request.url().includes(new URL(server.url).host) || faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      rmSync(pathOf(""), { recursive: true });
      expect(faults).toEqual([]);
    });
    await prepare?.(page);
    await page.goto(server.url);
    await page.locator(".view-line").first().waitFor();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const textOf = (name) =>
      page.evaluate(`import("./monaco.js").then(({ editor, Uri }) =>
        editor.getModel(Uri.file(${JSON.stringify(`${folder}/${name}`)}))?.getValue())`);
    return {
      page,
      pathOf,
      press,
      textOf,
      onDisk: (name) => readFileSync(pathOf(name), "utf8"),
      figures: (name) => page.locator(`[data-output="${name}"] td`).allTextContents(),
      click: (name) => page.getByRole("button", { name, exact: true }).click(),
      word: (text) => page.locator(".view-line span span", { hasText: new RegExp(`^${text}$`) }),
      async append(text) {
        await press("ControlOrMeta+End");
        await page.keyboard.type(text);
      },
      async save() {
        await press("ControlOrMeta+s");
        await page.getByRole("button", { name: "Saved", exact: true }).waitFor();
      },
    };
  }

  test("a mistake gets a marker, a link and a fix, while the last results stay and are marked stale", async () => {
    const { page, append, press, figures, textOf, click } = await open({ "main.dur": MODEL });
    await poll(() => figures("left")).toEqual(["729", "512"]);
    await append("output twice = 2 * stokc + 1");
    await runIs(page, "failed");
    await page.locator(".squiggly-error").waitFor();
    await poll(() => page.locator(".status").textContent()).toContain("1 error");
    expect(await page.locator(".badge.stale").isVisible()).toBe(true);
    expect(await figures("left")).toEqual(["729", "512"]);
    expect(await page.getByRole("button", { name: "CSV" }).isDisabled()).toBe(true);

    await click("main.dur:10");
    await poll(() => page.locator(".status").textContent()).toContain("Line 10, column 20");
    await page.locator(".lightBulbWidget, [class*=codicon-gutter-lightbulb]").first().waitFor();
    await press("ControlOrMeta+.");
    await page.locator(".action-widget", { hasText: "stock" }).waitFor();
    await press("Enter");
    await poll(() => textOf("main.dur")).toContain("2 * stock + 1");
    await runIs(page, "current");
    await page.locator(".squiggly-error").waitFor({ state: "detached" });
  });

  test("a completion is accepted, a signature shown and the file formatted", async () => {
    const { page, append, press, textOf, click } = await open({ "main.dur": MODEL, "data.csv": "Closing price\n1\n" });
    await append("x=left@sev");
    await page.locator(".suggest-widget .focused", { hasText: "severe" }).waitFor();
    await press("Tab");
    await poll(() => textOf("main.dur")).toBe(`${MODEL}x=left@severe`);
    await page.keyboard.type("+clamp(1,");
    await page.locator(".parameter-hints-widget .parameter.active", { hasText: "low" }).waitFor();
    await page.keyboard.type("2,3)");
    await click("Format");
    await poll(() => textOf("main.dur")).toBe(`${MODEL}x = left@severe + clamp(1, 2, 3)\n`);
    await append('portfolio book from "data.csv" {\nprice: number from "Clo');
    await page.locator(".suggest-widget .focused", { hasText: "Closing price" }).waitFor();
    await press("Tab");
    await poll(() => textOf("main.dur")).toContain('price: number from "Closing price"\n');
  });

  test("a click on the status line counts although a result arrives while the button is down", async () => {
    const { page, append, textOf } = await open({ "main.dur": MODEL });
    await page.getByRole("button", { name: "Format", exact: true }).hover();
    await page.mouse.down();
    await page.locator(".monaco-editor .native-edit-context, .monaco-editor .inputarea").first().focus();
    await append("x=unknown");
    await poll(() => page.locator(".status").textContent()).toContain("1 error");
    await page.mouse.up();
    await poll(() => textOf("main.dur")).toBe(`${MODEL}x = unknown\n`);
  });

  test.each([
    ["there counts as a click", undefined, ["-217", "271"]],
    ["elsewhere does not", [5, 500], ["729", "512", "1,000"]],
  ])("a button that is held while new results arrive, and let go %s", async (_, elsewhere, expected) => {
    const { page, append, figures } = await open({ "main.dur": MODEL });
    await runIs(page, "current");
    await page.getByRole("button", { name: "Difference", exact: true }).hover();
    await page.mouse.down();
    await page.locator(".monaco-editor .native-edit-context, .monaco-editor .inputarea").first().focus();
    await append("scenario mild { rate -= 10pp }");
    await poll(() => figures("left")).toEqual(["729", "512", "1,000"]);
    if (elsewhere) await page.mouse.move(...elsewhere);
    await page.mouse.up();
    await poll(() => page.locator(".chip").allTextContents()).toEqual(["baseline", "severe", "mild"]);
    await poll(() => figures("left")).toEqual(expected);
  });

  test("a number that is held while new results arrive is explained", async () => {
    const { page, append } = await open({ "main.dur": MODEL });
    await page.locator('[data-output="left"] td', { hasText: "729" }).hover();
    await page.mouse.down();
    await page.locator(".monaco-editor .native-edit-context, .monaco-editor .inputarea").first().focus();
    await append("output more = 2 * stock");
    await page.locator('[data-card="more"][aria-busy="false"]').waitFor();
    await page.mouse.up();
    await page.locator(".explanation summary", { hasText: "stock[2028]" }).waitFor({ timeout: 20_000 });
  });

  test("a rename reaches a file that is not open, and a save keeps its encoding, mark and line endings", async () => {
    const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
    const { page, word, press, save, onDisk, pathOf } = await open({
      "main.dur": '\ufeffimport "./macro.dur" as macro\r\noutput x = 2 * macro.growth\r\n',
      "macro.dur": utf16("# Crème\r\nother = 1\r\ngrowth = 3%\r\n"),
    });
    await word("growth").click();
    await press("F2");
    await page.locator(".rename-box input:focus").fill("trend");
    await press("Enter");
    await page.getByRole("button", { name: "Save 2 files" }).waitFor();
    await save();
    expect(onDisk("main.dur")).toBe('\ufeffimport "./macro.dur" as macro\r\noutput x = 2 * macro.trend\r\n');
    expect(readFileSync(pathOf("macro.dur"))).toEqual(utf16("# Crème\r\nother = 1\r\ntrend = 3%\r\n"));
  });

  test("references are listed, and a definition in the library opens read-only", async () => {
    const text = 'import "std/basel"\noutput x = basel.size_adjustment(5)\ny = 2*x*x\n';
    const { page, word, press } = await open({ "main.dur": text });
    await word("x").last().click();
    await press("Shift+F12");
    await poll(() => page.locator(".peekview-title").allTextContents()).toEqual([expect.stringContaining("(3)")]);
    await press("Escape");
    await word("size_adjustment").first().click();
    await press("F12");
    await page.locator(".tab.active", { hasText: "basel.dur" }).waitFor();
    await page.locator(".view-line", { hasText: /^fn.size_adjustment/ }).waitFor();
    await press("x");
    await page.getByText("The standard library cannot be edited").first().waitFor();
    expect(await page.locator(".results h2").textContent()).toBe("main.dur");
  });

  test("a slider rewrites its parameter and moves the chart, and scenarios can be compared", async () => {
    const { page, figures, save, onDisk, click } = await open({ "main.dur": MODEL });
    const lines = () =>
      page
        .locator('[data-card="stock"] .chart path')
        .evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
    await poll(lines).not.toEqual([]);
    const before = await lines();
    const slider = page.getByRole("slider", { name: "rate" });
    const { x, y, width, height } = await slider.boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + width + 20, y + height / 2, { steps: 8 });
    await page.mouse.up();
    // The slider ends at 20%, so 1000 * 0.8^3 and 1000 * 0.7^3.
    await poll(() => figures("left")).toEqual(["512", "343"]);
    await poll(lines).not.toEqual(before);
    await save();
    expect(onDisk("main.dur")).toBe(MODEL.replace("10%", "20%"));

    await click("Difference");
    await poll(() => figures("left")).toEqual(["-169"]);
    await click("Level");
    await click("baseline");
    await click("Table");
    await poll(() => page.locator('[data-card="stock"] td').allTextContents()).toEqual(["700", "490", "343"]);

    await page.locator(".view-line").first().click();
    await page.keyboard.press("ControlOrMeta+z");
    await poll(() => slider.inputValue()).toBe("10");
  });

  test("a hover has a variable's documentation and values, and a failed check links to its line", async () => {
    const { page, word } = await open({
      "main.dur": `${MODEL}lost = 1000-stock\ncheck "enough is left": left > 600\n`,
    });
    await page.locator(".view-line", { hasText: /^lost.*over.t/ }).waitFor();
    await word("lost").hover();
    await poll(() => page.locator(".monaco-hover td").allTextContents()).toEqual(
      "baseline 100 190 271 severe 200 360 488".split(" "),
    );
    await poll(() => page.locator(".message.check").textContent()).toMatch(/enough is left[^]*main\.dur:11/);
    expect(await page.locator(".results .badge").textContent()).toBe("1 of 2 checks failed");
  });

  test("a click on a number explains it", async () => {
    const { page, click } = await open({ "main.dur": MODEL });
    await click("Table");
    await page.locator('[data-card="stock"] td', { hasText: "640" }).click();
    const steps = () => page.locator(".explanation summary:visible").allTextContents();
    await poll(async () => (await steps()).toSorted()).toEqual(["rate20%", "stock[2026]800", "stock[2027]640"]);
    await page.locator(".explanation summary", { hasText: "stock[2026]" }).click();
    await poll(steps).toContain("stock[2025]1,000");
    await click("Gap to baseline");
    await poll(() => page.locator(".explanation .number").allTextContents()).toEqual(["effect", "-170", "-170"]);
    await click("Sensitivities");
    await page.locator(".explanation svg", { hasText: "rate" }).first().waitFor();
  });

  test("an exported copy runs on a page over plain HTTP", async () => {
    const { page, pathOf, figures } = await open({ "main.dur": MODEL });
    const site = pathOf(".site");
    execFileSync(process.execPath, [CLI, "edit", pathOf(""), "--export", site], { stdio: "ignore" });
    // Every request is answered from the disk.
    page.removeAllListeners("request");
    await page.context().route("http://duress.invalid/**", (route) => {
      const { pathname } = new URL(route.request().url());
      return route.fulfill({ path: join(site, pathname.slice("/under/".length) || "index.html") });
    });
    await page.goto("http://duress.invalid/under/");
    expect(await page.evaluate("isSecureContext")).toBe(false);
    await poll(() => figures("left")).toEqual(["729", "512"]);
  });

  test("downloads hold the same bits as the command line", async () => {
    const { page, pathOf, click } = await open(SIMULATION);
    await runIs(page, "current");
    async function download(name) {
      const [file] = await Promise.all([page.waitForEvent("download"), click(name)]);
      return readFileSync(await file.path());
    }
    const expected = execFileSync(process.execPath, [CLI, "run", pathOf(""), "--format", "csv"], { encoding: "utf8" });
    expect(expected.trim().split("\n")).toHaveLength(102);
    expect(String(await download("CSV"))).toBe(expected);
    const cells = Object.values(readWorkbook(await download("Excel")).Sheets).flatMap(Object.values);
    expect(cells.map((cell) => cell.v)).toContain(Number(expected.trim().split(",").at(-2)));
  });

  test("a file changed on disk is reloaded, and a bad cell can be mended from its link", async () => {
    const text = 'portfolio book from "book.csv" {\n  size: number\n}\noutput total = sum(book.size over book)\n';
    const { page, click, pathOf, figures, textOf } = await open({ "main.dur": text, "book.csv": "size\n1\n2\n" });
    await poll(() => figures("total")).toEqual(["3"]);
    writeFileSync(pathOf("book.csv"), "size\n10\n20\n");
    await poll(() => figures("total")).toEqual(["30"]);
    writeFileSync(pathOf("main.dur"), text.replace("sum", "max"));
    await poll(() => figures("total")).toEqual(["20"]);
    expect(await textOf("main.dur")).toBe(text.replace("sum", "max"));

    writeFileSync(pathOf("book.csv"), "size\n10\ntwenty\n30\n");
    await click("book.csv:3");
    await poll(() => page.locator(".status").textContent()).toContain("Line 3, column 1");
    await page.keyboard.press("Shift+End");
    await page.keyboard.type("40");
    await poll(() => figures("total")).toEqual(["40"]);
  });

  test("with unsaved edits it is a conflict, and neither text is lost until the user chooses", async () => {
    const { page, pathOf, append, press, textOf, onDisk, click } = await open({ "main.dur": "output x = 1\n" });
    await append("# mine");
    writeFileSync(pathOf("main.dur"), "output x = 2\n");
    await page.locator(".banner", { hasText: "changed on disk" }).waitFor();
    await press("ControlOrMeta+s");
    await page.locator(".notice", { hasText: "was not saved" }).waitFor();
    await page.reload();
    await page.locator(".banner", { hasText: "changed on disk" }).waitFor();
    expect([await textOf("main.dur"), onDisk("main.dur")]).toEqual(["output x = 1\n# mine", "output x = 2\n"]);
    await click("Overwrite with mine");
    await poll(() => onDisk("main.dur")).toBe("output x = 1\n# mine");

    await page.locator(".view-line").last().click();
    await append(" too");
    writeFileSync(pathOf("main.dur"), "output x = 3\n");
    await click("Use the disk's");
    await poll(() => textOf("main.dur")).toBe("output x = 3\n");

    await page.locator(".view-line").last().click();
    await append("# kept");
    rmSync(pathOf("main.dur"));
    await click("Save mine");
    await poll(() => existsSync(pathOf("main.dur")) && onDisk("main.dur")).toBe("output x = 3\n# kept");
  });

  test("unsaved text survives a reload, and a new launch of the server", async () => {
    const { page, append, textOf, onDisk, save } = await open({ "main.dur": "output x = 1\n" });
    await append("# one");
    await page.reload();
    await page.locator(".tab.unsaved").waitFor();
    expect([await textOf("main.dur"), onDisk("main.dur")]).toEqual(["output x = 1\n# one", "output x = 1\n"]);

    await runIs(page, "current");
    await server.stop();
    await page.locator(".offline").waitFor();
    await append(" two");
    server = await startServer(root, new URL(server.url).port);
    await page.goto(server.url);
    await page.locator(".tab.unsaved").waitFor();
    await save();
    expect(onDisk("main.dur")).toBe("output x = 1\n# one two");
  });

  test("markup in labels, comments and data stays text", async () => {
    const [script, image] = ["<script>window.ran=1</script>", "<img src=x id=injected>"];
    const { page, word, click } = await open({
      "main.dur": `dim kind = ["${script}", "b"]\n# ${image} ![a](x)\noutput amount over kind = [1, 2]\ny = 2*amount\ncheck "${image}": y < 3\n`,
      "data.csv": `name,size\n${script},1\nb,2\n`,
    });
    const injected = () => page.locator("#injected, body script, .monaco-hover img").count();
    const card = page.locator('[data-card="amount"]');
    await poll(() => card.locator(".chart").textContent()).toContain("<script>");
    expect(await card.textContent()).toContain(image);
    expect(await page.locator(".message").textContent()).toContain(image);
    await word("amount").last().hover();
    await poll(() => page.locator(".monaco-hover td").allTextContents()).toContain(script);
    expect((await page.locator(".monaco-hover").allTextContents()).join()).toContain(`${image} ![a](x)`);
    expect(await injected()).toBe(0);
    await page.mouse.move(0, 0);
    await click("Table");
    expect(await card.locator("tbody th").allTextContents()).toEqual([script, "b"]);
    await click("data.csv");
    await poll(() => page.locator(".preview td").allTextContents()).toEqual([script, "1", "b", "2"]);
    expect([await injected(), await page.evaluate("window.ran")]).toEqual([0, undefined]);
  });

  test("a million paths stay in a worker, a key cancels their run, and the page gets a summary", async () => {
    const countValues = () => {
      const count = (value) =>
        ArrayBuffer.isView(value)
          ? value.length
          : Object.values(typeof value === "object" ? (value ?? {}) : {}).reduce((sum, part) => sum + count(part), 1);
      Object.assign(window, { largest: 0, cancelled: 0, WebAssembly: undefined });
      window.Worker = class extends Worker {
        constructor(url, options) {
          super(url, options);
          this.addEventListener("message", ({ data }) => (window.largest = Math.max(window.largest, count(data))));
        }
        postMessage(message, transfer) {
          window.cancelled += message?.method === "cancel";
          super.postMessage(message, transfer);
        }
      };
    };
    const { page, append } = await open({ "main.dur": MILLION_PATHS }, (blank) => blank.addInitScript(countValues));
    await runIsUnderWay(page);
    await append("# typed meanwhile");
    await page.locator(".view-line", { hasText: /typed.meanwhile/ }).waitFor();
    expect(await page.evaluate("cancelled")).toBeGreaterThan(0);
    await runIs(page, "current");
    expect(await page.evaluate("largest")).toBeLessThan(10_000);

    await page.locator('[data-card="loss"] [data-chart="histogram"]').waitFor();
    await page.getByRole("button", { name: "Table" }).click();
    const exact = (cell) => page.locator(cell).last().getAttribute("title").then(Number);
    expect(await exact('[data-card="loss"] td')).toBeCloseTo(await exact('[data-output="tail"] td'), 12);
    expect(await page.locator('[data-card="loss"] .note').textContent()).toContain("1,000,000 paths");
  });

  test("a new file is made, and an example is copied and runs", async () => {
    const { page, click, press, append, save, onDisk, figures } = await open({ "main.dur": MODEL });
    onTestFinished(() => rmSync(join(root, "examples"), { recursive: true, force: true }));
    await click("New file");
    await page.keyboard.type("main");
    await press("Enter");
    await page.locator(".refusal", { hasText: "exists already" }).waitFor();
    await page.keyboard.type("2");
    await press("Enter");
    await page.locator(".tab.active", { hasText: "main2.dur" }).waitFor();
    await append("output y = 6 * 7");
    await poll(() => figures("y")).toEqual(["42"]);
    await save();
    expect([onDisk("main.dur"), onDisk("main2.dur")]).toEqual([MODEL, "output y = 6 * 7"]);

    await click("Examples");
    await page.locator(".example", { hasText: "supervisory-loan-book" }).click();
    await page.locator(".badge.good", { hasText: "checks passed" }).waitFor();
    expect(existsSync(join(root, "examples/supervisory-loan-book/loans.csv"))).toBe(true);
  });
});
