// Checks what an output says after `with`, so that a chart that cannot be drawn is known before the run.

import * as messages from "../../diagnostics/charts.js";
import { CHART_KINDS, type ChartKind } from "../../grammar/output-options.js";
import type { Dimension, Model, Output } from "../model.js";
import { constantsOf } from "./constants.js";
import { demandAlike, demandPlain, operandOf, type Operand } from "./demands.js";
import { hasError } from "./domains.js";
import type { Checker } from "./types.js";

/** What the output lacks for this chart, if anything. */
function lacking(kind: ChartKind, dimensions: readonly Dimension[], path: Dimension): string | undefined {
  if (kind === "none" || kind === "bars") return undefined;
  if (kind === "histogram") return dimensions.length > 0 ? undefined : "paths or another dimension to count";
  if (kind !== "fan") return dimensions.some((one) => one !== path) ? undefined : "a dimension other than `path`";
  const spreads = dimensions.some((one) => one === path || ["numbers", "range"].includes(one.domain.kind));
  return spreads && dimensions.length > 1 ? undefined : "two dimensions, one of them paths or quantile levels";
}

export function checkChart(checker: Checker, model: Model, { options = {}, unit }: Output, value: Operand): void {
  const { chart, hurdle, level } = options;
  if (!(chart ?? hurdle ?? level) || value.holds.kind === "unknown" || hasError(chart, hurdle, level)) return;
  const gained = [model.time, model.path].filter((dimension) => checker.mayGain(value.term, dimension));
  const dimensions = [...new Set([...value.dimensions, ...gained])];
  const has = dimensions.length > 0 ? `has only ${dimensions.map(({ name }) => name).join(", ")}` : "has no dimension";

  const name = chart && checker.constant(chart);
  const kind = CHART_KINDS.find((known) => known === name);
  if (chart && !kind) {
    checker.report(messages.unknownChart(chart.span, typeof name === "string" ? name : undefined, CHART_KINDS));
    return;
  }
  const [option, asked] = Object.entries(options)[0];
  const isFit = value.term.kind === "estimated" && ["table", "summary"].includes(value.term.quantity);
  if (kind !== "none" && (isFit || (value.holds.kind !== "number" && !unit))) {
    checker.report(messages.cannotDraw(asked.span, option, "numbers", isFit ? "is the table of a fit" : "holds none"));
    return;
  }
  const needs = kind && lacking(kind, dimensions, model.path);
  if (needs) checker.report(messages.cannotDraw(chart!.span, `chart: "${kind}"`, needs, has));

  if (hurdle && demandAlike(checker, [value, operandOf(checker, hurdle)], "compare").kind !== "unknown") {
    if (model.scenarios.some((scenario) => typeof constantsOf(scenario)(hurdle) !== "number"))
      checker.report(messages.hurdleNotFixed(hurdle.span));
  }
  if (level) {
    demandPlain(checker, operandOf(checker, level), "`level`");
    const share = checker.constant(level);
    if (typeof share !== "number" || share <= 0 || share >= 1) checker.report(messages.badLevel(level.span));
    const counts = kind
      ? kind === "histogram"
      : dimensions.includes(model.path) && !value.dimensions.includes(model.time);
    if (!counts) checker.report(messages.cannotDraw(level.span, "level", "a histogram", "gets another chart"));
  }
}
