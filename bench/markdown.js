// The benchmark's figures as Markdown tables, padded as Prettier would, so that they can be pasted into the docs.

/** @param {string[][]} cells the first row is the heading */
export function markdownTable(cells) {
  const widths = cells[0].map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  return cells.toSpliced(1, 0, rule).map(line).join("\n");
}

/** @type {(rows: import("./rows.js").Row[]) => string[][]} */
export const listOf = (rows) => [
  ["Measure", "From", "Figure", "Target", "Met"],
  ...rows.map(({ measure, from, figure, target = "", met }) => [
    measure,
    from,
    figure,
    target,
    target && (met ? "yes" : "**no**"),
  ]),
];
