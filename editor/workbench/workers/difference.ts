// Each scenario less the baseline. Scenarios may have different labels, so cells are matched by label, and one that the
// baseline lacks is left out.

import { advance } from "../../../report/cells.js";
import type { Output, OutputSeries } from "../../../runtime/result.js";

export const BASELINE = "baseline";

function less(series: OutputSeries, baseline: OutputSeries): OutputSeries {
  const [own, base] = [series.values as Float64Array, baseline.values as Float64Array];
  const places = series.labels.map((labels, dimension) => {
    const others = baseline.labels[dimension];
    if (labels.every((label, at) => label === others[at])) return labels.map((_, at) => at);
    const placeOf = new Map(others.map((label, at) => [label, at]));
    return labels.map((label) => placeOf.get(label) ?? NaN);
  });
  const positions = places.map(() => 0);
  const values = new Float64Array(own.length);
  for (let cell = 0; cell < own.length; cell++, advance(positions, places)) {
    let offset = 0;
    for (let at = 0; at < places.length; at++) offset = offset * baseline.labels[at].length + places[at][positions[at]];
    values[cell] = Number.isNaN(offset) ? NaN : own[cell] - base[offset];
  }
  return { scenario: series.scenario, labels: series.labels, values };
}

/** Undefined unless the output holds numbers, in the baseline and in another scenario. */
export function differenceOf(output: Output): Output | undefined {
  const baseline = output.series.find(({ scenario }) => scenario === BASELINE);
  const others = output.series.filter((series) => series !== baseline);
  if (!baseline || others.length === 0 || !(baseline.values instanceof Float64Array)) return undefined;
  const unit = output.unit === "%" ? "pp" : output.unit;
  return { ...output, unit, series: others.map((series) => less(series, baseline)) };
}
