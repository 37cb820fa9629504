// `duress edit` from the command line, with the real workbench.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { Server } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { CLI, folderWith } from "../cli/support.js";
import { clientOf, OUTSIDE, served, siteWith, urlOf } from "./support.js";

const FILES = { "work/main.dur": "output a = 1\n", "work/other.dur": "output b = 2\n" };

test("it listens on the loopback address only", async () => {
  const listen = vi.spyOn(Server.prototype, "listen");
  onTestFinished(() => listen.mockRestore());
  await served(siteWith(FILES).site);
  expect(listen.mock.contexts.map((server) => server.address().address)).toEqual(["127.0.0.1"]);
});

test("a folder keeps its port and key but not its token, and gives way if the port is taken", async () => {
  const { start, duress } = folderWith(FILES);
  async function launch(path) {
    const child = start("edit", path, "--no-open");
    const client = clientOf(await urlOf(child));
    return { child, ...client, ...(await client.json("/api/description")) };
  }
  const first = await launch("work");
  expect(await first.send("/", { headers: {} })).toMatchObject({
    status: 200,
    text: expect.stringContaining("<script"),
  });
  const second = await launch("work/other.dur");
  expect(second).toMatchObject({ name: "work", key: first.key, file: "other.dur" });
  expect(second.port).not.toBe(first.port);
  expect(duress("edit", "--no-open", "--port", `${first.port}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("it is in use"),
  });

  first.child.kill("SIGINT");
  expect(await once(first.child, "exit")).toEqual([0, null]);
  const third = await launch("work");
  expect(third.port).toBe(first.port);
  expect(third.authorization).not.toBe(first.authorization);
  expect((await launch(".")).key).not.toBe(first.key);
});

test("it starts the browser without showing it the token, and carries on if there is none", async () => {
  const { path, read } = folderWith({ browser: '#!/bin/sh\nprintf %s "$1" > opened\n' });
  chmodSync(join(path, "browser"), 0o755);
  function launch(browser) {
    const child = spawn(process.execPath, [CLI, "edit", "--port", "0"], {
      cwd: path,
      env: { ...process.env, BROWSER: join(path, browser) },
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }
  const url = await urlOf(launch("browser"));
  await expect.poll(() => read("opened"), { timeout: 30_000 }).toContain(`${new URL(url).origin}/?token=`);
  expect(read("opened")).not.toBe(url);

  const child = launch("absent");
  let said = "";
  child.stderr.on("data", (text) => (said += text));
  const { send } = clientOf(await urlOf(child));
  await expect.poll(() => said, { timeout: 30_000 }).toContain("No browser");
  expect((await send("/api/files")).status).toBe(200);
});

test("wrong calls", () => {
  const { duress, path } = folderWith(FILES);
  for (const args of [
    ["wrok"],
    ["--port", "70000"],
    ["--export", "site", "--port", "1"],
    ["--export", "work"],
    ["work", "--export", "."],
    ["work", "--export", "work"],
  ])
    expect(duress("edit", "--no-open", ...args).status, `${args}`).toBe(2);
  expect(readdirSync(path, { recursive: true }).toSorted()).toEqual(["work", ...Object.keys(FILES)]);
});

test("an export holds no hidden or outside file, and a second one drops what has gone and keeps what is not its own", () => {
  const { duress, path, read } = folderWith({
    ...FILES,
    "work/.env": OUTSIDE,
    "work/.git/config": OUTSIDE,
    "notes.txt": OUTSIDE,
  });
  symlinkSync(join(path, "notes.txt"), join(path, "work/link.txt"));
  const site = join(path, "work/site");
  const contents = () =>
    readdirSync(join(site, "contents")).map((name) => readFileSync(join(site, "contents", name), "utf8"));
  expect(duress("edit", "work", "--export", site)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("2 files"),
  });
  expect(read("work/site/index.html")).toContain("Content-Security-Policy");
  expect(read("work/site/THIRD-PARTY-NOTICES.txt")).toContain("monaco-editor");
  expect(contents()).toEqual(expect.arrayContaining(Object.values(FILES)));
  expect(contents()).not.toContain(OUTSIDE);

  rmSync(join(path, "work/other.dur"));
  writeFileSync(join(site, "web.config"), "");
  expect(duress("edit", "work", "--export", site).status).toBe(0);
  expect(JSON.parse(read("work/site/folder.json")).files.map((file) => file.path)).toEqual(["main.dur"]);
  expect(contents()).not.toContain(FILES["work/other.dur"]);
  expect(existsSync(join(site, "web.config"))).toBe(true);
});
