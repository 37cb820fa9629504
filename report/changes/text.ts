// A comparison of results, and a whole diff, for the terminal.

import { printable } from "../diagnostics.js";
import { gridLines, paint, wrapped, type TextStyle } from "../text-grid.js";
import type { Comparison } from "./compare.js";
import type { Attribution, Diff } from "./diff.js";
import * as words from "./wording.js";

/** Each output, and the checks, after a blank line. */
export function comparisonLines({ outputs, checks }: Comparison, style: TextStyle, causes?: Attribution): string[] {
  const lines = outputs.flatMap((output) => {
    const grid = words.gridOf(output, causes);
    const title = paint(style, "bold", printable(words.outputTitle(output)));
    return ["", `${title}: ${printable(words.outputText(output))}`, ...(grid ? gridLines(grid, style) : [])];
  });
  const verdicts = words.checkTexts(checks).flatMap((text) => wrapped(text, style.width, "  "));
  return verdicts.length > 0 ? [...lines, "", paint(style, "bold", "Checks"), ...verdicts] : lines;
}

export function diffText(diff: Diff, style: TextStyle): string[] {
  const changes = diff.changes.flatMap((change) => [
    printable(`[${change.id}] ${words.changeText(change)}`),
    ...words.editLines(change).map((line) => `    ${paint(style, line[0] === "+" ? "good" : "bad", printable(line))}`),
  ]);
  const legend = words.legendOf(diff).flatMap((text) => wrapped(text, style.width, "  "));
  return [
    paint(style, "bold", printable(words.titleOf(diff))),
    words.summaryOf(diff),
    ...(changes.length > 0 ? ["", ...changes] : []),
    ...comparisonLines(diff, style, diff.attribution),
    ...(legend.length > 0 ? ["", ...legend.map((line) => paint(style, "faint", line))] : []),
  ].map((line) => `${line}\n`);
}
