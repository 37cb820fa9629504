// `duress check` and `duress test` on files and folders.

import { expect, test } from "vitest";
import { BOOK, folderWith } from "./support.js";

const [PASSING, FAILING, BROKEN] = ['check "yes": 1 < 2', 'check "no": 2 < 1', "output x = nothing"];

/** The module has no time line of its own, so it cannot be compiled alone. */
const WITH_MODULE = {
  "model.dur": 'import "./lib/growth.dur" as growth\ntime 2026..2028\noutput growth.y',
  "lib/growth.dur": 'init y = 1\ny = 2 * y[t-1]\ncheck "grows": y > y[t-1]',
};

test("check opens no data file", () => {
  const { duress } = folderWith({ "main.dur": BOOK["main.dur"] });
  expect(duress("check")).toMatchObject({ status: 0, stdout: "", stderr: "Checked 1 program: no errors.\n" });
  expect(duress("run", ".").status).toBe(1);
});

test("check reports every broken program", () => {
  const { status, stderr } = folderWith({ "a.dur": BROKEN, "b.dur": FAILING, "c/d.dur": "x = (" }).duress("check", ".");
  expect(status).toBe(1);
  expect(stderr).toMatch(/a\.dur:1:12[^]*c\/d\.dur:1:5[^]*Checked 3 programs: errors in a\.dur and c\/d\.dur\.\n$/);
});

test("test goes on after a broken program, which outranks a failed check", () => {
  const { duress } = folderWith({
    "a.dur": BROKEN,
    "b.dur": `${PASSING}\n${FAILING}`,
    "c.dur": PASSING,
    "d.dur": "output x = 1",
  });
  expect(duress("test")).toMatchObject({
    status: 1,
    stdout: `ERROR a.dur: did not run
FAIL  b.dur: 1 of 2 checks failed
  ✗ no (baseline)
ok    c.dur: 1 check passed
ran   d.dur: no checks

2 passed, 2 failed
`,
  });
  expect(duress("test", "b.dur", "c.dur")).toMatchObject({ status: 3, stderr: expect.stringContaining("b.dur:2") });
  expect(duress("test", "c.dur", "./c.dur")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\n1 passed, 0 failed\n$/),
  });
});

test("a module is tested through its importer, and alone only when it is named", () => {
  const { duress } = folderWith(WITH_MODULE);
  expect(duress("test")).toMatchObject({
    status: 0,
    stdout: "ok    model.dur: 1 check passed\n\n1 passed, 0 failed\n",
  });
  expect(duress("check", ".", "lib/growth.dur").stderr).toContain("errors in lib/growth.dur");
});

test("a mistake in a shared module is shown once", () => {
  const importer = 'import "./shared.dur" as shared';
  const { stderr } = folderWith({ "a.dur": importer, "b.dur": importer, "shared.dur": BROKEN }).duress("check");
  expect(stderr.match(/error\[/g)).toHaveLength(1);
  expect(stderr).toContain("errors in a.dur and b.dur");
});

test("files that import only each other are not passed over", () => {
  const { duress } = folderWith({
    "a.dur": 'import "./b.dur" as b',
    "b.dur": 'import "./a.dur" as a',
    "c.dur": PASSING,
  });
  expect(duress("check")).toMatchObject({ status: 1, stderr: expect.stringContaining("import cycle") });
});

test("hidden folders and node_modules are passed over unless they are named", () => {
  const { duress } = folderWith({ "a.dur": PASSING, ".old/b.dur": BROKEN, "node_modules/p/c.dur": BROKEN });
  expect(duress("test").status).toBe(0);
  expect(duress("test", ".old").status).toBe(1);
});

test("a folder without programs, or a path that leads nowhere, is a wrong call", () => {
  const { duress } = folderWith({ "notes.txt": "" });
  expect([duress("test").status, duress("check", "nowhere").status, duress("run", ".").status]).toEqual([2, 2, 2]);
});
