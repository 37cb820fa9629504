// The words and figures of a comparison, which the terminal and Markdown each lay out their way.

import { counted, grouped, listed } from "../../diagnostics/wording.js";
import type { Value } from "../../runtime/result.js";
import { decimalsFor, figure } from "../figures.js";
import type { TextGrid } from "../text-grid.js";
import { changeOf, type Cell, type Cells, type CheckChange, type OutputChange, type Shape } from "./compare.js";
import type { Attribution, Cause, Change, Diff, Revision } from "./diff.js";

const SHORT_COMMIT = 7;

export const revisionText = ({ name, commit }: Revision): string =>
  !commit || commit.startsWith(name) ? name : `${name} (${commit.slice(0, SHORT_COMMIT)})`;

export const titleOf = ({ file, before, after }: Diff): string =>
  `${file}: ${revisionText(before)} → ${revisionText(after)}`;

export function summaryOf({ changes, outputs, checks }: Diff): string {
  const edits = changes.length > 0 ? counted(changes.length, "change") : "No change";
  const flipped = checks.filter(({ before, after }) => before !== undefined && after !== undefined).length;
  const moves = outputs.length > 0 ? counted(outputs.length, "output differs", "outputs differ") : "no output moved";
  return `${edits}; ${moves}${flipped > 0 ? `; ${counted(flipped, "check")} flipped` : ""}.`;
}

export function changeText({ kind, name, status, file, line, note }: Change): string {
  const detail = line === undefined ? note : `${file}:${line}`;
  return `${[kind, name, status].filter(Boolean).join(" ")}${detail ? ` (${detail})` : ""}`;
}

const shapeText = ({ unit, dims }: Shape): string =>
  `${unit ? `in ${unit}` : "without a unit"}${dims.length > 0 ? ` over ${listed(dims)}` : ""}`;

export const outputTitle = ({ name, unit }: OutputChange): string => (unit ? `${name} (${unit})` : name);

export function outputText(output: OutputChange): string {
  const { status, was, compared, moved, added, removed } = output;
  if (was) return `was ${shapeText(was)} and is ${shapeText(output)}, so its cells are not compared`;
  if (status !== "changed") return `output ${status}`;
  const tell = ({ count, kept }: Cells, text: string, which: string): string[] =>
    count === 0 ? [] : [kept.length < count ? `${text} (the ${which} ${grouped(kept.length)} shown)` : text];
  return [
    ...tell(moved, `${grouped(moved.count)} of ${counted(compared, "cell")} moved`, "largest"),
    ...tell(added, `${counted(added.count, "cell")} added`, "first"),
    ...tell(removed, `${counted(removed.count, "cell")} removed`, "first"),
  ].join(", ");
}

const idsOf = (changes: readonly Change[]): string[] => changes.map(({ id }) => `[${id}]`);

function causeTitle({ kind, changes }: Cause): string {
  if (kind === "alone") return `[${changes[0].id}] ${changes[0].name || changes[0].kind}`;
  return kind === "together" ? `${idsOf(changes.slice(0, 4)).join("")}${changes.length > 4 ? "…" : ""} last` : kind;
}

function causeNote(cause: Cause): string[] {
  const ids = listed(idsOf(cause.changes));
  const notes = {
    alone: undefined,
    interaction: "what the changes do together, beyond the sum of what each does alone",
    together: `${ids} cannot be applied alone; this is what is left once the other changes are in`,
    rest: ids ? `the interaction, and what ${ids} did, which cannot be found alone` : "due to no listed change",
  };
  return notes[cause.kind] ? [`${causeTitle(cause)}: ${notes[cause.kind]}.`] : [];
}

const causesOf = (cells: readonly Cell[], attribution?: Attribution): Cause[] =>
  attribution?.causes.filter((cause) => cells.some((cell) => attribution.splits.get(cell)?.amounts.has(cause))) ?? [];

/** Explains the columns that are not one change. */
export function legendOf({ outputs, attribution }: Diff): string[] {
  const cells = outputs.flatMap(({ moved }) => moved.kept);
  return causesOf(cells, attribution).flatMap(causeNote);
}

/** A row for each cell that is kept, or nothing if there is none. */
export function gridOf({ dims, moved, added, removed }: OutputChange, attribution?: Attribution): TextGrid | undefined {
  const cells = [...moved.kept, ...added.kept, ...removed.kept];
  if (cells.length === 0) return undefined;
  const causes = causesOf(moved.kept, attribution);
  const decimals = Math.max(
    decimalsFor(cells.flatMap(({ before, after }) => [before, after])),
    decimalsFor(cells.map(changeOf)),
  );
  const plain = (value?: Value): string => (typeof value === "number" ? figure(value, decimals) : String(value ?? "·"));
  const signed = (value?: number): string => (value === undefined ? "" : `${value > 0 ? "+" : ""}${plain(value)}`);
  const rows = cells.map((cell) => [
    cell.scenario,
    ...cell.labels,
    plain(cell.before),
    plain(cell.after),
    cell.before === undefined ? "added" : cell.after === undefined ? "removed" : signed(changeOf(cell)),
    ...causes.map((cause) => signed(attribution?.splits.get(cell)?.amounts.get(cause))),
  ]);
  const header = ["scenario", ...dims, "before", "after", "change", ...causes.map(causeTitle)];
  return { header, rows, labelColumns: dims.length + 1 };
}

function verdictText({ before, after }: CheckChange): string {
  if (after === undefined) return "removed";
  if (before === undefined) return after ? "added, and passes" : "added, and fails";
  return after ? "now passes" : "now fails";
}

/** One line for each check and what became of it, with the failures first. */
export function checkTexts(checks: readonly CheckChange[]): string[] {
  const scenarios = new Map<string, string[]>();
  for (const check of checks.toSorted((a, b) => Number(b.after === false) - Number(a.after === false))) {
    const text = `${check.after === undefined ? "·" : check.after ? "✓" : "✗"} ${check.name}: ${verdictText(check)}`;
    scenarios.set(text, [...(scenarios.get(text) ?? []), check.scenario]);
  }
  return [...scenarios].map(([text, names]) => `${text} (${listed(names)})`);
}

const MOST_STATEMENTS = 12;
const MOST_CHARACTERS = 400;

/** The statements of a change, marked `-` and `+`. */
export function editLines({ before, after }: Change): string[] {
  const marked = (mark: string, lines: readonly string[]): string[] => [
    ...lines
      .slice(0, MOST_STATEMENTS)
      .map((line) => `${mark} ${line.length > MOST_CHARACTERS ? `${line.slice(0, MOST_CHARACTERS)}…` : line}`),
    ...(lines.length > MOST_STATEMENTS ? [`${mark} … and ${grouped(lines.length - MOST_STATEMENTS)} more`] : []),
  ];
  return [...marked("-", before), ...marked("+", after)];
}
