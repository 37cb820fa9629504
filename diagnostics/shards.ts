// Messages about a run that is split into shards, and about their parts: D83x.

import { error, warning, type Diagnostic, type Label, type Span } from "./diagnostic.js";
import { code, counted, listed } from "./wording.js";

/** What keeps a step of a run in one piece. */
export type Obstacle =
  | { readonly kind: "short" }
  | { readonly kind: "feedback" | "total" | "chained"; readonly axis: string; readonly span?: Span };

function reasonFor(obstacle: Obstacle): string {
  if (obstacle.kind === "short") return "it has no paths or rows to share out";
  const axis = code(obstacle.axis);
  if (obstacle.kind === "feedback") return `a result over all of ${axis} feeds back into each step`;
  if (obstacle.kind === "total") return `the work first needs a result over all of ${axis}`;
  return `the cells along ${axis} depend on each other`;
}

const labelsOf = (obstacle: Obstacle): Label[] =>
  obstacle.kind !== "short" && obstacle.span
    ? [{ span: obstacle.span, text: "no shard could compute this alone" }]
    : [];

export const cannotSplit = (obstacle: Obstacle): Diagnostic =>
  error("D830", `this run cannot be split into shards: ${reasonFor(obstacle)}`, labelsOf(obstacle), {
    help: "run it on one machine, or give each machine some scenarios with `--scenario`",
  });

export const littleShared = (left: number, obstacle: Obstacle): Diagnostic =>
  warning("D831", `about ${Math.round(100 * left)}% of the work is left to the merge`, labelsOf(obstacle), {
    notes: obstacle.kind === "short" ? [] : [reasonFor(obstacle)],
  });

export const damagedPart = (path: string, reason: string): Diagnostic =>
  error("D832", `cannot read ${path} as a part of a run: ${reason}`, undefined, {
    help: "`duress run FILE --shard i/n --out PART` writes one",
  });

export const unknownPartFormat = (path: string, found: string, known: number): Diagnostic =>
  error("D833", `the part ${path} has format ${found}, and this Duress reads format ${known}`, undefined, {
    help: "use the Duress that wrote it or a later one",
  });

export const strangePart = (path: string, other: string, differences: readonly string[]): Diagnostic =>
  error("D834", `${path} is from another run than ${other}`, undefined, {
    notes: differences,
    help: "run every shard with the same files, flags and Duress",
  });

export const repeatedPart = (index: number, count: number, paths: readonly string[]): Diagnostic =>
  error("D835", `shard ${index}/${count} is given ${paths.length} times: ${listed(paths)}`, undefined);

export const missingParts = (indices: readonly number[], count: number): Diagnostic =>
  error(
    "D836",
    `${counted(indices.length, "part")} of ${count} ${indices.length === 1 ? "is" : "are"} missing: ${listed(indices.map((index) => `${index}/${count}`))}`,
    undefined,
  );

export const inputsChanged = (differences: readonly string[]): Diagnostic =>
  error("D837", "the inputs have changed since the parts were computed", undefined, {
    notes: differences,
    help: "restore them, or run the shards again",
  });

export const olderParts = (version: string, isUsable: boolean): Diagnostic =>
  warning(
    "D838",
    isUsable
      ? `the parts were computed by Duress ${version}`
      : `the parts were computed by Duress ${version}, which divided the work otherwise: it is all done again here`,
    undefined,
  );
