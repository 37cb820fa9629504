// Messages about a scenario library's history: git revisions (D80x), locks (D81x) and saved runs (D82x).

import { error, warning, type Diagnostic } from "./diagnostic.js";
import { quoted } from "./wording.js";

export const gitFailed = (reason: string): Diagnostic =>
  error("D800", `git failed: ${reason}`, undefined, { help: "`duress diff` reads revisions with the `git` command" });

export const notInRepository = (path: string): Diagnostic =>
  error("D801", `${path} is not in a git repository`, undefined, {
    help: "`duress diff` compares commits: run `git init` in the library's folder, and commit it",
  });

function revisionHelp(revision: string, shallow: boolean): string {
  if (revision.startsWith("-")) return "a revision cannot start with a dash";
  if (revision.includes("..")) return "give two revisions as two arguments, as in `duress diff main.dur main HEAD`";
  if (revision === "HEAD") return "the repository has no commit yet";
  return shallow ? "this clone is shallow: `git fetch --unshallow` gets the rest" : "name a branch, a tag or a commit";
}

export const noSuchRevision = (revision: string, shallow: boolean): Diagnostic =>
  error("D802", `${quoted(revision)} is not a commit of this repository`, undefined, {
    help: revisionHelp(revision, shallow),
  });

export const inNeitherRevision = (path: string, before: string, after: string): Diagnostic =>
  error("D803", `there is no ${path} in ${before} or in ${after}`, undefined);

export const withoutHistory = (path: string, why: string): Diagnostic =>
  warning("D804", `${path} ${why}, so both sides read it as it is now`, undefined);

export const atRevision = (diagnostic: Diagnostic, revision: string): Diagnostic => ({
  ...diagnostic,
  notes: [...(diagnostic.notes ?? []), `this is in ${revision}`],
});

export const damagedLock = (path: string, reason: string): Diagnostic =>
  error("D810", `the lock ${path} is damaged: ${reason}`, undefined, {
    help: "restore it from git, or delete it and run `duress test --update`",
  });

export const unknownLockFormat = (path: string, found: string, known: number): Diagnostic =>
  error("D811", `the lock ${path} has format ${found}, and this Duress reads format ${known}`, undefined, {
    help: "use the Duress that wrote it or a later one, or delete it and run `duress test --update`",
  });

export const notSavedResults = (path: string, reason: string): Diagnostic =>
  error("D820", `cannot read ${path} as a saved run: ${reason}`, undefined, {
    help: "`duress run FILE --out results.json` saves one",
  });

export const unknownManifestFormat = (path: string, found: string, known: number): Diagnostic =>
  error("D821", `the manifest in ${path} has format ${found}, and this Duress reads format ${known}`, undefined, {
    help: "use the Duress that wrote it or a later one",
  });
