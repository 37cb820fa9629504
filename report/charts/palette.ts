// The colours of charts, after Okabe and Ito (2008), whose hues stay apart for colour-blind readers. Each is a CSS
// variable that falls back on its light value, so a chart also looks right without the style sheet.

/** Light, then dark. */
const COLOURS = {
  ink: ["#1f2933", "#dde3ea"],
  faint: ["#5f6b78", "#9aa6b2"],
  baseline: ["#66717e", "#a3adb8"],
  1: ["#d55e00", "#f5853f"],
  2: ["#0072b2", "#4aa8e8"],
  3: ["#009e73", "#2fc59b"],
  4: ["#cc79a7", "#e39cc4"],
  5: ["#e69f00", "#f0d442"],
  6: ["#56b4e9", "#a8dcf7"],
  7: ["#332288", "#9a8cf0"],
} as const;

const HUES = [1, 2, 3, 4, 5, 6, 7] as const;
const DASHES = [undefined, "7 3", "2 3", "9 3 2 3"];

const colour = (name: keyof typeof COLOURS): string => `var(--chart-${name}, ${COLOURS[name][0]})`;

export const INK = colour("ink");
export const FAINT = colour("faint");
export const NEUTRAL = colour("baseline");
export const NEGATIVE = colour(1);
export const POSITIVE = colour(2);

export interface Pen {
  readonly colour: string;
  readonly dash?: string;
}

/** Once the hues run out they come again, dashed. */
export const penAt = (at: number): Pen => ({
  colour: colour(HUES[at % HUES.length]),
  dash: DASHES[Math.floor(at / HUES.length) % DASHES.length],
});

export function scenarioPen(scenario: string, all: readonly string[]): Pen {
  if (scenario === "baseline") return { colour: NEUTRAL };
  return penAt(all.filter((name) => name !== "baseline").indexOf(scenario));
}

const variables = (theme: 0 | 1): string =>
  Object.entries(COLOURS)
    .map(([name, values]) => `--chart-${name}: ${values[theme]};`)
    .join(" ");

/** Follows the system's theme, unless an ancestor has `data-theme="light"` or `data-theme="dark"`. */
export const CHART_STYLES = `
:root { ${variables(0)} }
@media screen and (prefers-color-scheme: dark) { :root { ${variables(1)} } }
:root[data-theme="light"], [data-theme="light"] { ${variables(0)} }
@media screen { :root[data-theme="dark"], [data-theme="dark"] { ${variables(1)} } }
.duress-chart { display: block; max-width: 100%; height: auto; font-variant-numeric: tabular-nums; }
`;
