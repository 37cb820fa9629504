// The server keeps to its folder and its own page, and loses nothing.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { OUTSIDE, served, siteWith } from "./support.js";

const FILES = { "main.dur": "output a = 1\n", ".git/config": "git's own", "data/x.csv": "a\n1\n" };

async function start(files = FILES) {
  const made = siteWith(files);
  return { ...made, ...(await served(made.site)) };
}

test("every request for the folder needs this launch's token", async () => {
  const { send, site, read, authorization } = await start();
  const other = await served(site);
  const requests = [
    "GET description",
    "GET files",
    "GET file?path=main.dur",
    "PUT file?path=new.dur",
    "GET gallery",
    "GET example?path=macro-model/main.dur",
    "POST token",
  ];
  for (const [method, route] of requests.map((one) => one.split(" "))) {
    for (const headers of [{}, { authorization: "Bearer " }, { authorization: other.authorization }])
      expect((await send(`/api/${route}`, { method, headers })).status, route).toBe(401);
    if (method === "PUT") expect(() => read("new.dur")).toThrow();
    expect((await send(`/api/${route}`, { method, headers: { authorization } })).status, route).toBe(200);
  }
});

test("the address given to the browser works once, and only to get the token", async () => {
  const { send, launchUrl, authorization } = await start();
  const headers = { authorization: `Bearer ${new URL(launchUrl).searchParams.get("token")}` };
  expect((await send("/api/files", { headers })).status).toBe(401);
  expect(`Bearer ${JSON.parse((await send("/api/token", { method: "POST", headers })).text)}`).toBe(authorization);
  expect((await send("/api/token", { method: "POST", headers })).status).toBe(401);
});

test("another Host or Origin is refused, even with the token", async () => {
  const { send, authorization, port } = await start();
  const status = async (path, headers) => (await send(path, { headers: { authorization, ...headers } })).status;
  for (const path of ["/", "/api/files"]) {
    for (const host of [`site.invalid:${port}`, `localhost.site.invalid:${port}`, "127.0.0.1", `127.0.0.1:${port + 1}`])
      expect(await status(path, { host }), host).toBe(403);
    for (const origin of ["http://site.invalid", "null", `http://127.0.0.1:${port + 1}`])
      expect(await status(path, { origin }), origin).toBe(403);
    expect(await status(path, { host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
  }
});

test("nothing is read or written outside the folder or in .git", async () => {
  const { home, at, get, put, send, json, read } = await start();
  const other = join(home.path, "project-other");
  symlinkSync(other, at("out"));
  symlinkSync(join(other, "notes.txt"), at("out.txt"));
  symlinkSync(join(other, "new.txt"), at("dangling.txt"));
  symlinkSync(at(".git"), at("git"));
  symlinkSync(at(".git/config"), at("config"));
  // prettier-ignore
  const paths = [
    "../project-other/notes.txt", "data/../../project-other/new.txt", "..\\project-other\\notes.txt", join(other, "notes.txt"),
    "C:/notes.txt", "out/notes.txt", "out/new/deep.txt", "out.txt", "dangling.txt", "dangling.txt/a", ".git/config", ".git/hooks/new",
    ".GIT/config", ".git./config", "GIT~1/config", ".g\u200cit/config", "data/.git", "git/config", "git/new", "config", "main.dur\0", "", ".",
  ];
  for (const path of paths) expect([(await get(path)).status, (await put(path, "x")).status], path).toEqual([403, 403]);
  for (const up of ["..", "%2e%2e", "%252e%252e", "%c0%ae%c0%ae", "%"]) {
    for (const start of ["/", "//", "/api/file?path=", "/api/example?path="]) {
      for (const slash of ["/", "%2f", "%5c"])
        expect([204, 403, 404]).toContain((await send(start + [up, "project-other", "notes.txt"].join(slash))).status);
    }
  }
  expect((await send("/main.dur")).status).toBe(404);
  expect([readdirSync(other), home.read("project-other/notes.txt")]).toEqual([["notes.txt"], OUTSIDE]);
  expect([readdirSync(at(".git")), read(".git/config")]).toEqual([["config"], "git's own"]);
  expect((await json("/api/files")).files.map(({ path }) => path)).toEqual(["data/x.csv", "main.dur"]);
});

test("a save keeps the mode and a link, replaces the file in one step, and leaves nothing behind", async () => {
  const { at, put, versionOf, read } = await start();
  chmodSync(at("main.dur"), 0o660);
  symlinkSync("main.dur", at("link.dur"));
  const before = statSync(at("main.dur"));
  const saved = JSON.parse((await put("link.dur", "new", await versionOf("link.dur"))).text);
  expect(saved).toEqual({ saved: true, version: await versionOf("main.dur") });
  const after = statSync(at("main.dur"));
  expect([read("main.dur"), after.mode, lstatSync(at("link.dur")).isSymbolicLink()]).toEqual([
    "new",
    before.mode,
    true,
  ]);
  expect(after.ino).not.toBe(before.ino);
  expect(readdirSync(at("."))).toEqual([".git", "data", "link.dur", "main.dur"]);
});

test("any bytes survive under an odd name, in a new folder, and are never served as a page", async () => {
  const { put, get } = await start();
  const [path, bytes] = ["new é/a+b & 100%2e #?.html", Buffer.from(Array.from({ length: 256 }, (_, at) => at))];
  await put(path, bytes);
  expect(await get(path)).toMatchObject({ bytes, headers: { "content-type": "application/octet-stream" } });
  await put("empty.dur", "");
  expect([(await get("empty.dur")).status, (await get("absent.dur")).status]).toEqual([200, 204]);
});

test("a save from a stale version writes nothing, and of simultaneous saves one wins", async () => {
  const { at, put, versionOf, read } = await start();
  const save = async (...args) => JSON.parse((await put(...args)).text);
  const stale = await versionOf("main.dur");
  writeFileSync(at("main.dur"), "theirs");
  const version = await versionOf("main.dur");
  expect(await save("main.dur", "mine", stale)).toEqual({ saved: false, version });
  expect(await save("main.dur", "mine")).toEqual({ saved: false, version });
  expect(await save("gone/main.dur", "mine", stale)).toEqual({ saved: false });
  expect([read("main.dur"), readdirSync(at("."))]).toEqual(["theirs", [".git", "data", "main.dur"]]);

  const texts = ["a", "b", "c", "d"];
  const outcomes = await Promise.all(texts.map((text) => save("main.dur", text, version)));
  expect(texts.filter((_, index) => outcomes[index].saved)).toEqual([read("main.dur")]);
});

test("a save that is cut off leaves the file whole", async () => {
  const { port, authorization, versionOf, read } = await start();
  const head = [
    `PUT /api/file?path=main.dur&base=${await versionOf("main.dur")} HTTP/1.1`,
    `Host: 127.0.0.1:${port}`,
    `Authorization: ${authorization}`,
    "Content-Length: 100",
  ];
  const socket = connect(port, "127.0.0.1")
    .end(`${head.join("\r\n")}\r\n\r\nhalf`)
    .resume();
  await once(socket, "close");
  await versionOf("main.dur");
  expect(read("main.dur")).toBe(FILES["main.dur"]);
});

test("what is not a file is refused in words", async () => {
  const { at, get, put, send } = await start();
  execFileSync("mkfifo", [at("pipe.csv")]);
  symlinkSync("loop", at("loop"));
  expect((await get("pipe.csv")).text).toBe("Cannot open pipe.csv: it is not an ordinary file");
  expect((await get("loop")).text).toBe("Cannot open loop: its links form a loop");
  expect((await put("data", "x")).text).toBe("Cannot save data: it is a folder");
  expect((await put("main.dur/a", "x")).text).toBe("Cannot save main.dur/a: a part of its path is a file");
  expect((await send("/api/files?folder=another")).status).toBe(409);
});

test("an example is described by its README, and brings the examples that it uses, however indirectly", async () => {
  const { site } = siteWith({
    "a/main.dur": 'import "../b/model.dur" as b\n# Not "../d/main.dur"\n',
    "a/README.md": "# The `a` test\n\nAfter _A paper_, on\n[loan_book_data](x.md).\n\nMore.\n",
    "b/model.dur": 'param file = "../c/x.csv"\n',
    "c/x.csv": "",
    "d/main.dur": "",
  });
  expect(await (await served({ ...site, examples: site.folder })).json("/api/gallery")).toEqual([
    {
      name: "a",
      title: "The a test",
      summary: "After A paper, on loan_book_data.",
      files: ["a/README.md", "a/main.dur", "b/model.dur", "c/x.csv"],
    },
    { name: "d", title: "d", summary: "", files: ["d/main.dur"] },
  ]);
});
