// A diff as GitHub-flavoured Markdown, for a pull request. Whatever comes from a program or its data stays text.

import { printable } from "../diagnostics.js";
import type { TextGrid } from "../text-grid.js";
import type { Change, Diff } from "./diff.js";
import * as words from "./wording.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** A word joiner after `@` and `#` keeps a label from notifying a user or linking to an issue. */
const escaped = (text: string): string =>
  printable(text)
    .replace(/[\\`*_[\]|~$]|:(?=\/\/)|(?<=www)\./gi, "\\$&")
    .replace(/[&<>@#]/g, (found) => ENTITIES[found] ?? `${found}&#8288;`);

function tableLines({ header, rows, labelColumns }: TextGrid): string[] {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const rule = header.map((_, column) => (column < labelColumns ? ":--" : "--:"));
  return [line(header.map(escaped)), line(rule), ...rows.map((row) => line(row.map(escaped)))];
}

/** Every line inside the fence opens with `-` or `+`, so none can close it. */
function changeLines(change: Change): string[] {
  const edits = words.editLines(change).map(printable);
  const title = escaped(`[${change.id}] ${words.changeText(change)}`);
  return ["", title, ...(edits.length > 0 ? ["", "```diff", ...edits, "```"] : [])];
}

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ["", `### ${title}`, ...lines] : [];

export function diffMarkdown(diff: Diff): string[] {
  const outputs = diff.outputs.flatMap((output) => {
    const grid = words.gridOf(output, diff.attribution);
    const title = `**${escaped(words.outputTitle(output))}**: ${escaped(words.outputText(output))}`;
    return ["", title, ...(grid ? ["", ...tableLines(grid)] : [])];
  });
  const checks = words.checkTexts(diff.checks).map((text) => `- ${escaped(text)}`);
  return [
    `## ${escaped(words.titleOf(diff))}`,
    "",
    words.summaryOf(diff),
    ...section("Changes", diff.changes.flatMap(changeLines)),
    ...section("Outputs", [...outputs, ...words.legendOf(diff).flatMap((text) => ["", escaped(text)])]),
    ...section("Checks", checks.length > 0 ? ["", ...checks] : []),
  ].map((line) => `${line}\n`);
}
