// The benchmark's figures as a Markdown table, padded as Prettier would, so that it can be pasted into the docs.

/** @typedef {{ measure: string, from: string, figure: string, target?: string, met?: boolean }} Row */

/** @param {Row[]} rows */
export function markdownTable(rows) {
  const cells = [
    ["Measure", "From", "Figure", "Target", "Met"],
    ...rows.map(({ measure, from, figure, target = "", met }) => [
      measure,
      from,
      figure,
      target,
      target && (met ? "yes" : "**no**"),
    ]),
  ];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map(line)
    .join("\n");
}
