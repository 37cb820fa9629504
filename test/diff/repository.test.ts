import { createHash } from "node:crypto";
import { readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../cli/support.js";
import { changesIn, partsOf, repositoryWith } from "./support.js";

const reading = (path) =>
  `portfolio loans from "${path}" { balance: number }\noutput total = sum(loans.balance over loans)\n`;
const loans = (balance) => `balance\n${balance}\n`;
const moveIn = ({ outputs }) => [outputs[0].moved[0].before, outputs[0].moved[0].after];

test("a model in a subfolder with spaces reads each revision's imports and data, and touches nothing", () => {
  const repository = repositoryWith({
    "my models/é 1/main.dur": `import "../../shared lib.dur" as lib\n${reading("../the loans.csv")}output x = lib.k`,
    "my models/the loans.csv": loans(1),
    "shared lib.dur": "param k = 1",
  });
  repository.git("tag", "--annotate", "v1", "--message", "The first");
  repository.commit({ "my models/the loans.csv": loans(4), "shared lib.dur": "param k = 2" });
  repository.write({ "my models/the loans.csv": loans(5) });
  repository.git("add", "--all");
  repository.write({ "my models/the loans.csv": loans(6) });
  const index = join(repository.path, ".git/index");
  const state = () => [readFileSync(index), statSync(index).mtimeMs, repository.read("my models/the loans.csv")];
  const untouched = state();

  const diff = repository.diff("my models/é 1", "v1", "main");
  expect(diff.changes.map(({ file }) => file)).toEqual(["../../shared lib.dur", "../the loans.csv"]);
  expect(moveIn(diff)).toEqual([1, 4]);
  expect(moveIn(repository.diff(join(repository.path, "my models/é 1/main.dur")))).toEqual([4, 6]);
  expect(state()).toEqual(untouched);
});

test("a program that one revision lacks is added or removed", () => {
  const repository = repositoryWith({ "README.md": "" });
  repository.commit({ "new/main.dur": "output x = 1" });
  expect(repository.diff("new", "HEAD~").outputs).toMatchObject([{ name: "x", status: "added" }]);
  rmSync(join(repository.path, "new"), { recursive: true });
  expect(changesIn(repository.diff("new"))).toEqual(["source file main.dur removed"]);
  expect(repository.duress("diff", "other.dur")).toMatchObject({ status: 1, stderr: expect.stringContaining("D803") });
});

test("a move to another data file is due to the statement that names it", () => {
  const repository = repositoryWith({
    "main.dur": `param k = 1\noutput y = k\n${reading("a.csv")}`,
    "a.csv": loans(1),
  });
  repository.write({ "main.dur": `param k = 2\noutput y = k\n${reading("b.csv")}`, "b.csv": loans(8) });
  const diff = repository.diff(".");
  expect(changesIn(diff).slice(1)).toEqual([
    "portfolio loans changed",
    "data file b.csv added",
    "data file a.csv removed",
  ]);
  expect(partsOf(diff)).toEqual({ "alone loans": 7 });
});

test("data that were never committed are an error that names the revision", () => {
  const repository = repositoryWith({ "main.dur": reading("a.csv") });
  repository.write({ "a.csv": loans(1) });
  const { status, stderr } = repository.duress("diff", ".");
  expect(status).toBe(1);
  expect(stderr).toMatch(/a\.csv.*the commit has no such file[^]*this is in HEAD \([0-9a-f]{7}\)/);
});

test.each([
  ["../out.csv", "is outside the repository"],
  ["private.csv", "is ignored by git"],
  ["link.csv", "is a link that leaves the repository"],
])("%s has no history, and is read from the disk with a warning", (path, why) => {
  const files = { "out.csv": loans(3), "r/private.csv": loans(3), "r/.gitignore": "private.csv" };
  const repository = repositoryWith({ ...files, "r/main.dur": reading(path) }, "r");
  symlinkSync("../out.csv", join(repository.path, "r/link.csv"));
  repository.commit();
  const { status, stdout, stderr } = repository.duress("diff", "r");
  expect([status, stdout]).toEqual([0, expect.stringContaining("No change")]);
  expect(stderr).toMatch(new RegExp(`D804.*${why}`));
});

test("a link inside the repository leads to that revision's file", () => {
  const repository = repositoryWith({ "main.dur": reading("latest/a.csv"), "2026/a.csv": loans(1) });
  symlinkSync("2026", join(repository.path, "latest"));
  repository.commit();
  repository.write({ "2026/a.csv": loans(2) });
  expect(moveIn(repository.diff("."))).toEqual([1, 2]);
});

test("an LFS pointer is followed to the checkout or the store, or is an error", () => {
  const hash = createHash("sha256").update(loans(1)).digest("hex");
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${hash}\nsize ${loans(1).length}\n`;
  const repository = repositoryWith({ "main.dur": reading("a.csv"), "a.csv": pointer });
  repository.write({ "a.csv": loans(1) });
  expect(repository.diff(".").changes).toEqual([]);
  repository.write({ "a.csv": loans(2) });
  expect(repository.duress("diff", ".")).toMatchObject({ status: 1, stderr: expect.stringContaining("git lfs fetch") });
  repository.write({ [`.git/lfs/objects/${hash.slice(0, 2)}/${hash.slice(2, 4)}/${hash}`]: loans(1) });
  expect(moveIn(repository.diff("."))).toEqual([1, 2]);
});

test("a folder that is no repository", () => {
  const { status, stderr } = folderWith({ "main.dur": "output x = 1" }).duress("diff", ".");
  expect([status, stderr]).toEqual([1, expect.stringContaining("main.dur is not in a git repository")]);
});

test.each([
  ["nowhere", "name a branch"],
  ["HEAD:main.dur", "name a branch"],
  ["main..HEAD", "as two arguments"],
  ["--all", "cannot start with a dash"],
])("the revision %s is a wrong call", (revision, help) => {
  const { status, stderr } = repositoryWith({ "main.dur": "output x = 1" }).duress("diff", ".", "--", revision);
  expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`D802[^]*${help}`))]);
});
