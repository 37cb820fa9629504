// What an output may say after `with`. These options shape its chart, and never its values.

export const CHART_KINDS = ["lines", "fan", "histogram", "bars", "waterfall", "heatmap", "none"] as const;
export type ChartKind = (typeof CHART_KINDS)[number];

/** Each with its documentation. */
export const OUTPUT_OPTIONS = {
  chart: "The kind of chart, in place of the one that the output's dimensions suggest.",
  hurdle: "A value to draw a line at, in a unit like the output's. It may differ between scenarios.",
  level: "The quantile to mark on a histogram. By default 99%.",
} as const;
export type OutputOption = keyof typeof OUTPUT_OPTIONS;
