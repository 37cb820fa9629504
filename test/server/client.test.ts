// `connect()` in headless Chromium, on a page that holds nothing else: against the server, and as an export.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { exportSite } from "../../editor/server/export.js";
import { has, onPath } from "../package/tools.js";
import { ROOT } from "../support.js";
import { served, siteWith } from "./support.js";

const executablePath = process.env.CHROMIUM || onPath("chromium", "chromium-browser", "google-chrome");
const PATIENT = { timeout: 30_000 };

const SCRIPT = `
import { connect } from "./editor/server/client.js";
window.ready = connect().then((folder) => {
  Object.assign(window, { folder, changed: [], connections: [] });
  window.text = async (path) => new TextDecoder().decode((await folder.read(path)).bytes);
  window.save = async (path, text) => folder.write(path, new TextEncoder().encode(text), (await folder.read(path))?.version);
  folder.watch((paths) => changed.push(...paths), (connected) => connections.push(connected));
  return "connected";
}, (failure) => failure.message);`;
const PAGE = {
  "index.html":
    '<!doctype html><html><head><script type="module" src="page.js"></script><script>window.inline = true</script></head></html>',
  "page.js": buildSync({ stdin: { contents: SCRIPT, resolveDir: ROOT }, bundle: true, write: false }).outputFiles[0]
    .text,
};
const FILES = { "main.dur": "output a = 1\n", "data/é #1.csv": "a\n1\n", ".env": "private" };

describe.runIf(has("Chromium", executablePath))("in Chromium", () => {
  let browser;
  beforeAll(
    async () => void (browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] })),
  );
  afterAll(() => browser?.close());

  async function visit(url, context?) {
    if (!context) {
      context = await browser.newContext();
      onTestFinished(() => context.close());
    }
    const page = await context.newPage();
    await page.goto(url);
    return {
      page,
      context,
      state: await page.evaluate("ready"),
      run: (code) => page.evaluate(`ready.then(() => ${code})`),
    };
  }

  /** A plain web server with the export under a path of its own. */
  async function exported({ site, home }) {
    await exportSite(site, join(home.path, "www/tools"));
    const server = createServer(async ({ url }, response) => {
      const path = url.replace(/\/$/, "/index.html");
      const body = await readFile(join(home.path, "www", path)).catch(() => undefined);
      const type = { ".html": "text/html", ".js": "text/javascript" }[extname(path)] ?? "application/octet-stream";
      response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return `http://127.0.0.1:${server.address().port}/tools/`;
  }

  test.each([
    ["served", async ({ site }) => (await served(site)).launchUrl],
    ["exported", exported],
  ])("a folder that is %s is read, saved, watched and given examples", async (kind, start) => {
    const made = siteWith(FILES, PAGE);
    const { page, run, context } = await visit(await start(made));
    expect(page.url()).toMatch(/\/$/);
    expect(await run("window.inline")).toBeUndefined();
    expect(await run("folder.list()")).toEqual([
      { path: "data/é #1.csv", size: 4 },
      { path: "main.dur", size: 13 },
    ]);
    expect(await run('text("data/é #1.csv")')).toBe("a\n1\n");
    expect(await run('folder.read("absent.dur")')).toBeUndefined();
    for (const path of ["../x", ".git/x", "data", "main.dur/x"])
      await expect(run(`folder.write("${path}", new Uint8Array(1))`)).rejects.toThrow(`Cannot save ${path}: `);

    const second = await visit(page.url(), context);
    const stale = await run('folder.read("main.dur").then(({ version }) => version)');
    const { saved, version } = await run('save("main.dur", "mine")');
    expect(saved).toBe(true);
    await expect.poll(() => second.run("changed"), PATIENT).toEqual(["main.dur"]);
    expect(await second.run(`folder.write("main.dur", new Uint8Array(1), "${stale}")`)).toEqual({
      saved: false,
      version,
    });
    await page.reload();
    expect(await run('text("main.dur")')).toBe("mine");
    expect(made.read("main.dur")).toBe(kind === "served" ? "mine" : FILES["main.dur"]);

    await run('save("examples/climate-capital/README.md", "my notes")');
    expect(await run("folder.examples()")).toContainEqual(expect.objectContaining({ name: "climate-capital" }));
    const main = await run('folder.addExample("climate-capital")');
    expect(await run(`text("${main}")`)).toContain("../dnb-top-down/banks.dur");
    expect(await run('text("examples/dnb-top-down/banks.dur")')).not.toBe("");
    expect(await run('text("examples/climate-capital/README.md")')).toBe("my notes");
    if (kind === "served") expect(made.home.duress("check", `project/${main}`).status).toBe(0);
    await expect(run('folder.addExample("..")')).rejects.toThrow("no example");
  });

  test("the page may use threads and WebAssembly, but not eval or another origin", async () => {
    const { site } = siteWith(FILES, {
      ...PAGE,
      "probe.js": 'try { eval("1"); postMessage("ran") } catch { postMessage("refused") }',
    });
    const [{ url }, other] = [await served(site), await served(site)];
    const { run } = await visit(url);
    const worker = (source) =>
      run(`new Promise((resolve) => (new Worker(${source}).onmessage = ({ data }) => resolve(data)))`);
    const script =
      "WebAssembly.compile(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0])).then(() => postMessage(crossOriginIsolated))";
    expect(await worker(`URL.createObjectURL(new Blob(["${script}"]))`)).toBe(true);
    expect(await worker('"probe.js"')).toBe("refused");
    const violation = `new Promise((resolve) => {
      document.onsecuritypolicyviolation = (event) => resolve(event.effectiveDirective);
      fetch("http://127.0.0.1:${other.port}/").catch(() => {});
    })`;
    expect(await run(violation)).toBe("connect-src");
  });

  test("without the token the page says what to do", async () => {
    const { url } = await served(siteWith(FILES, PAGE).site);
    for (const address of [url.split("?")[0], `${url}é`])
      expect((await visit(address)).state).toContain("Open the address");
  });

  test.runIf(has("git", onPath("git")))("a git checkout reaches the page", async () => {
    const { site, at } = siteWith(FILES, PAGE);
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_")));
    const settings = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
    const git = (...args) => execFileSync("git", [...settings, ...args], { cwd: at("."), env, stdio: "pipe" });
    const commit = () => git("add", ".") && git("commit", "-m", "A step");
    git("init");
    commit();
    writeFileSync(at("main.dur"), "output a = 2\n");
    writeFileSync(at("new.dur"), "");
    rmSync(at("data"), { recursive: true });
    commit();
    const { run } = await visit((await served(site)).url);
    git("checkout", "HEAD~");
    await expect
      .poll(() => run("[...new Set(changed)].sort()"), PATIENT)
      .toEqual(["data/é #1.csv", "main.dur", "new.dur"]);
    expect(await run('text("main.dur")')).toBe(FILES["main.dur"]);
  });

  test("an open tab outlives a restart and hears what it missed, but never saves into another folder", async () => {
    const { site, at } = siteWith(FILES, PAGE);
    const first = await served(site);
    const { run, context } = await visit(first.url);
    await expect.poll(() => run("connections"), PATIENT).toEqual([true]);
    await first.close();
    await expect.poll(() => run("connections"), PATIENT).toEqual([true, false]);
    await expect(run('save("main.dur", "x")')).rejects.toThrow("still running");
    writeFileSync(at("main.dur"), "meanwhile");
    const second = await served(site, first.port);
    await visit(second.url, context);
    await expect.poll(() => run("[connections, changed]"), PATIENT).toEqual([[true, false, true], ["main.dur"]]);

    await second.close();
    await visit((await served(siteWith(FILES, PAGE).site, first.port)).url, context);
    await expect(run('folder.write("new.dur", new Uint8Array(1))')).rejects.toThrow("another folder");
  });
});
