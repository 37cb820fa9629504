// The tornado chart of a number's sensitivities. It brings in the charts, so load it with `import()`.

import { counted } from "../diagnostics/wording.js";
import type { Sensitivities } from "../runtime/explain/answers.js";
import { Cube } from "./charts/cube.js";
import { compose } from "./charts/frame.js";
import { NEGATIVE, POSITIVE } from "./charts/palette.js";
import { drawRows } from "./charts/rows.js";
import { formatFor } from "./charts/text.js";
import { cellTitle, MOST_BARS, moving } from "./explanation.js";

/** Undefined where no parameter has an effect. */
export function tornadoChart(answer: Sensitivities, document: Document, width = 720): Element | undefined {
  const all = moving(answer);
  const shown = all.slice(0, MOST_BARS);
  if (shown.length === 0) return undefined;
  const labels = shown.map((one) => cellTitle(one) + (one.method === "graph" ? "" : " *"));
  const values = shown.map(({ effect }) => effect!);
  const format = formatFor(values);
  const series = [{ scenario: answer.scenario, labels: [labels], values }];
  const cube = new Cube({ name: answer.name, unit: answer.effectUnit, dims: ["parameter"], series });
  const bars = values.map((to, row) => {
    return { row, lane: 0, from: 0, to, colour: to < 0 ? NEGATIVE : POSITIVE, name: labels[row], text: format(to) };
  });
  const notes = [
    "The effect of a 10% rise in each parameter, to first order.",
    ...(shown.some(({ method }) => method !== "graph") ? ["* By a difference, for want of a derivative."] : []),
    ...(all.length > shown.length ? [`Not shown: ${counted(all.length - shown.length, "smaller effect")}.`] : []),
  ];
  const chart = compose({ ...drawRows(cube, labels, [{ title: "", bars }], width), notes }, document, width);
  chart.setAttribute("aria-label", `Sensitivities of ${answer.name}`);
  return chart;
}
