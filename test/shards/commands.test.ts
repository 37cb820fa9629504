import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../cli/support.js";
import { FILES as MODEL } from "../cluster/support.js";
import { ROOT } from "../support.js";

const FILES = {
  "my model/main.dur": MODEL["main.dur"],
  "my model/loans.csv": MODEL["loans.csv"],
  "it's other.csv": "size\n3.1\n4.2\n",
};

function sharded(count, ...flags) {
  const folder = folderWith(FILES);
  const parts = Array.from({ length: count }, (_, at) => `${at + 1}.part`);
  for (const [at, part] of parts.entries())
    expect(folder.duress("run", "my model", ...flags, "--shard", `${at + 1}/${count}`, "--out", part).status).toBe(0);
  const change = (name, edit) => writeFileSync(join(folder.path, name), edit(readFileSync(join(folder.path, name))));
  return { ...folder, parts, change };
}

const resultIn = ({ status, stdout }) => ({ status, ...JSON.parse(stdout), timings: undefined });

function expectRefusal({ status, stdout, stderr }, pattern) {
  expect(stderr).toMatch(pattern);
  expect([status, stdout]).toEqual([1, ""]);
}

/** Edits a part's description and gives it the checksum that it then should have. */
const rewritten = (from, to) => (bytes) => {
  const body = Buffer.from(bytes.subarray(0, -64).toString("latin1").replace(from, to), "latin1");
  return Buffer.concat([body, Buffer.from(createHash("sha256").update(body).digest("hex"))]);
};

test("a merge prints what one run does, with its flags and its status", () => {
  const flags = ["--set", "file=it's other.csv", "--paths", "3000", "--seed", "7", "--scenario", "close"];
  const { duress, parts } = sharded(3, ...flags);
  const whole = resultIn(duress("run", "my model", ...flags, "--format", "json"));
  expect(whole.status).toBe(3);
  expect(resultIn(duress("merge", ...parts.toReversed(), "--format", "json"))).toEqual(whole);
});

test("the parts find their program from another folder, after a move, or by --program", () => {
  const { duress, path, parts } = sharded(2);
  const expected = duress("run", "my model").stdout;
  const other = folderWith({});
  expect(other.duress("merge", ...parts.map((part) => join(path, part))).stdout).toBe(expected);
  mkdirSync(join(other.path, "copy"));
  cpSync(path, join(other.path, "copy"), { recursive: true });
  renameSync(join(path, "my model"), join(path, "renamed"));
  expect(other.duress("merge", ...parts.map((part) => join("copy", part))).stdout).toBe(expected);
  expect(duress("merge", ...parts)).toMatchObject({ status: 2, stderr: expect.stringContaining("--program") });
  expect(duress("merge", ...parts, "--program", "renamed").stdout).toBe(expected);
});

describe("a merge refuses parts that are", () => {
  test("missing or repeated", () => {
    const { duress } = sharded(3);
    expectRefusal(duress("merge", "1.part", "3.part"), /1 part of 3 is missing: 2\/3/);
    expectRefusal(duress("merge", "1.part", "2.part", "2.part", "3.part"), /shard 2\/3 is given 2 times/);
  });

  test("cut short, altered, empty, of a later format or no parts at all", () => {
    const { duress, parts, change, path } = sharded(2);
    const whole = readFileSync(join(path, "2.part"));
    for (const [edit, pattern] of [
      [() => whole.subarray(0, -1), /2\.part.*cut short/],
      [() => whole.subarray(0, 40), /cut short/],
      [() => whole.subarray(0, 5), /cut short/],
      [() => Buffer.concat([whole, whole]), /too long/],
      [() => whole.map((byte, at) => (at === whole.length - 100 ? byte ^ 1 : byte)), /checksum/],
      [() => whole.subarray(0, 13), /cut short/],
      [() => Buffer.from(`\ufeff${whole.toString("latin1")}`, "utf16le"), /saving it as text/],
      [() => rewritten("\n", "\r\n")(whole), /line ends were changed/],
      [() => "", /empty/],
      [() => "size\n1\n", /another kind of file/],
      [() => rewritten("part 1", "part 2")(whole), /has format 2, and this Duress reads format 1/],
      [() => rewritten('"index":2', '"index":9')(whole), /no shard 9\/2/],
    ]) {
      change("2.part", edit);
      expectRefusal(duress("merge", ...parts), pattern);
    }
  });

  test("from other flags or files", () => {
    const { duress, parts, change } = sharded(2);
    const second = (...flags) => {
      duress("run", "my model", "--shard", "2/2", "--out", "2.part", ...flags);
      return duress("merge", ...parts);
    };
    expectRefusal(second("--seed", "3"), /2\.part is from another run than 1\.part[^]*seed was 2 and is 3/);
    expectRefusal(second("--set", "rho=30%"), /parameter rho was 20% and is 30%/);
    expectRefusal(second("--scenario", "close"), /scenarios: baseline, close in one, and close in the other/);
    expectRefusal(second("--shard", "2/3"), /numbers of shards were 2 and 3/);
    change("my model/loans.csv", (text) => `${text}9\n`);
    expectRefusal(second(), /file loans\.csv has changed/);
  });

  test("older than the data or the program", () => {
    const { duress, parts, change } = sharded(2);
    change("my model/loans.csv", (text) => `${text}9\n`);
    expectRefusal(duress("merge", ...parts), /inputs have changed[^]*file loans\.csv has changed/);
    change("my model/main.dur", (text) => `${text}broken =\n`);
    expectRefusal(duress("merge", ...parts), /inputs have changed[^]*file main\.dur has changed/);
  });
});

test("parts of a Duress that divided the work otherwise still give the result", () => {
  const { duress, parts, change } = sharded(2);
  for (const part of parts) change(part, rewritten(/"plan":"..../, '"plan":"0000'));
  const { stdout, stderr } = duress("merge", ...parts);
  expect(stderr).toContain("it is all done again here");
  expect(stdout).toBe(duress("run", "my model").stdout);
});

// The program draws nothing and its arithmetic is exact, so no later Duress has cause to give other numbers.
test("stored parts of format 1 give what a plain run does", () => {
  const { duress, path } = folderWith({});
  cpSync(join(ROOT, "test/shards/format-1"), path, { recursive: true });
  const merged = resultIn(duress("merge", "1.part", "2.part", "--format", "json"));
  const whole = resultIn(duress("run", "main.dur", "--set", "weight=3", "--format", "json"));
  expect(merged).toEqual(whole);
  expect(merged.status).toBe(0);
  expect(merged.outputs.total.rows[0].value).toBe((3 * 600 * 601) / 2);
  expect(merged.outputs.middle.rows[0].value).toBe((3 * 601) / 2);
});

test("wrong calls write nothing", () => {
  const { duress, read, parts } = sharded(1);
  for (const flags of [["0/2"], ["3/2"], ["2"], ["1/1001"], ["1/2", "--format", "json"]])
    expect(duress("run", "my model", "--out", "x.part", "--shard", ...flags).status).toBe(2);
  expect(duress("run", "my model", "--shard", "1/2").stderr).toContain("--shard needs --out");
  expect(duress("run", "my model", "--shard", "1/2", "--out", "my model/loans.csv").status).toBe(2);
  expect(duress("run", "my model", "--shard", "1/2", "--out", "results.xlsx").stderr).toContain("not a .xlsx file");
  expect(duress("merge", ...parts, "--out", "my model/loans.csv").status).toBe(2);
  expect(read("my model/loans.csv")).toBe(FILES["my model/loans.csv"]);
  expect(() => read("x.part")).toThrow("ENOENT");
});
