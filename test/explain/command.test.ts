import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { ROOT } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "duress-explain-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "book.csv"), "grade,ead\nA,300\n<script>,100\n");
writeFileSync(
  join(folder, "main.dur"),
  `dim grade
data book from "book.csv" {
  key grade
  ead: number
}
param pd over grade = 2%
param cure = 20%
output loss = book.ead * pd * (1 - cure)
scenario severe {
  pd *= 2
  cure = 0
}
`,
);

function duress(...flags) {
  const env = { ...process.env, COLUMNS: "120" };
  return spawnSync(process.execPath, [`${ROOT}dist/cli.js`, "explain", folder, ...flags], { encoding: "utf8", env });
}

test("the tree, and then the split of the gap", () => {
  expect(duress("loss", "--at", "grade=A", "--scenario", "severe").stdout).toBe(`loss[A] = 12 in severe
│  output loss = book.ead * pd * (1 - cure)  (main.dur:8)
├─ book.ead[A] = 300  (book.csv, line 2, column "ead")
├─ pd[A] = 4%
│     param pd over grade = 2%  (main.dur:6)
│     pd *= 2  (scenario, main.dur:10)
└─ cure = 0%
      cure = 0  (scenario, main.dur:11)

The gap of +7.2 to the baseline's 4.8
shock     at           effect  share
────────────────────────────────────
pd *= 2   main.dur:10    +5.4    75%
cure = 0  main.dur:11    +1.8    25%
total                    +7.2   100%
Shapley values: each shock's effect, averaged over every order in which they could be added.
`);
});

test("JSON takes --set", () => {
  const { derivation, attribution } = JSON.parse(duress("loss[A]", "--set", "cure=50%", "--format", "json").stdout);
  expect([derivation.value, attribution]).toEqual([3, undefined]);
});

test("the tornado is printed and drawn, and a label stays text", () => {
  const path = join(folder, "tornado.svg");
  const { stdout } = duress("loss[<script>]", "--sensitivities", "--out", path, "--format", "table");
  expect(stdout).toMatch(/pd\[<script>\] +2% +\+0\.16 +\+1\.00 +│█{10}\ncure +20% +-0\.04 +-0\.25 +█{2,3}│\n/);
  const chart = readFileSync(path, "utf8");
  expect(chart).toContain("pd[&#60;script&#62;]");
  expect(chart).not.toContain("<script");
});

test("a bad question is a wrong call", () => {
  expect(duress("loss")).toMatchObject({ status: 2, stderr: expect.stringContaining("error[D704]") });
});
