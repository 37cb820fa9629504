// A large model is rehearsed with its data, and must fare just as it would in two steps.

import { expect, test } from "vitest";
import { compile, DuressError, nodeHost } from "../../api/node.js";
import { draftOf } from "../../compiler/compile.js";
import { fileOf, readSource } from "../../runtime/files.js";
import { prepareAtOnce, runPrepared } from "../../runtime/run.js";
import { folderWith } from "../cli/support.js";
import { FILES, MISTAKES } from "../messages/mistakes.js";
import { ROOT, runWith } from "../support.js";

async function atOnce(main, host, options = {}) {
  const draft = await draftOf(main, (path, span) => readSource(host, path, span), options);
  return prepareAtOnce(draft, { threads: 1, ...options, host });
}

const outcomeOf = (promise) =>
  promise.then(
    ({ outputs, warnings }) => ({ outputs, warnings: warnings.map(({ code, message }) => code + message) }),
    (failure) => (failure instanceof DuressError ? failure.message : Promise.reject(failure)),
  );

test("no mistake gets past it, and no warning is lost", async () => {
  let prepared = 0;
  for (const [name, mistake] of Object.entries(MISTAKES)) {
    const [text, given = {}] = [mistake].flat();
    const files = given.files ?? FILES;
    const open = async (path) => (path in files ? fileOf(path, Buffer.from(files[path])) : nodeHost.open(path));
    const host = { ...nodeHost, availableMemory: () => 8e9, ...given.host, open };
    const ready = await atOnce({ path: "main.dur", text }, host, given).catch((failure) => {
      if (!(failure instanceof DuressError)) throw failure;
    });
    if (!ready) continue;
    prepared++;
    const expected = await outcomeOf(runWith(text, { ...given, host }));
    expect([name, await outcomeOf(runPrepared(ready, host))]).toEqual([name, expected]);
  }
  expect(prepared).toBeGreaterThan(10);
});

test.each(["dnb-top-down", "macro-model", "norges-suite", "dnb-macro-credit"])("%s has the same bits", async (name) => {
  const file = `${ROOT}examples/${name}/main.dur`;
  const paths = (await compile(file)).model.path.declarations.length > 0 ? 40 : undefined;
  const ready = await atOnce(await readSource(nodeHost, file), nodeHost, { paths });
  expect(await outcomeOf(runPrepared(ready, nodeHost))).toEqual(await outcomeOf(runWith({ file }, { paths })));
});

test("one scenario needs no other's file, and has the dimensions and warnings of the whole program", async () => {
  const files = { "a.csv": "x\n1\n2\n" };
  const open = async (path) => (path in files ? fileOf(path, Buffer.from(files[path])) : nodeHost.open(path));
  const host = { ...nodeHost, open };
  const text = `time 2026..2027\nparam k = 1\nunused = 2\nportfolio p from "a.csv" {\n  x: number\n}\noutput y = k * sum(p.x over p)
scenario double { k = 2 }\nscenario other {\n  p from "absent.csv"\n  k = 3 during 2027\n  unused = 3\n}`;
  const options = { scenarios: ["double"], host };
  const result = await outcomeOf(runPrepared(await atOnce({ path: "main.dur", text }, host, options), host));
  expect(result).toEqual(await outcomeOf(runWith(text, options)));
  expect([[...result.outputs[0].series[0].values], result.warnings.length]).toEqual([[6, 6], 1]);
});

test.each([
  ["only adds", "y += 1 during 2027"],
  ["adds to what chooses a branch", "mode += 1"],
  ["replaces an equation", "y = 3"],
])("a scenario that %s fares as in two steps, also if the baseline has a cycle", async (_, change) => {
  for (const y of ["t - 2000", "if mode == 0 then x else 1"]) {
    const text = `time 2026..2027\nparam mode = 0\ny = ${y}\noutput x = 2 * y + mode\nscenario s { ${change} }`;
    const options = { scenarios: ["s"] };
    const expected = await outcomeOf(runWith(text, options));
    const ready = await atOnce({ path: "main.dur", text }, nodeHost, options).catch((failure) => {
      if (!(failure instanceof DuressError)) throw failure;
    });
    expect(typeof expected).toBe(y.startsWith("if") ? "string" : "object");
    expect(ready && (await outcomeOf(runPrepared(ready, nodeHost)))).toEqual(y.startsWith("if") ? undefined : expected);
  }
});

test("the command line puts a large program's cycle before its missing file", () => {
  const chain = Array.from({ length: 600 }, (_, at) => `x${at + 1} = x${at} + 1`).join("\n");
  const text = `portfolio p from "none.csv" {\n  a: number\n}\nx0 = sum(p.a over p)\n${chain}\noutput x600\nu = v\nv = u\n`;
  const { status, stderr } = folderWith({ "main.dur": text }).duress("run", ".");
  expect([status, stderr.match(/D\d{3}/g)]).toEqual([1, ["D260"]]);
});
