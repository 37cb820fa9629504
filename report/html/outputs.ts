// The results of a report: each output with its documentation, chart and table.

import type { Output } from "../../runtime/result.js";
import { chartOf, svgFile, type ChartOptions } from "../charts/index.js";
import { markupOf } from "../charts/svg.js";
import { shortName } from "../pivot.js";
import { distinctFits, isFitTable } from "../regression.js";
import { markup, Markup, prose, type Content } from "./markup.js";
import { tableOf } from "./table.js";

export const titleOf = ({ name, unit }: Output): string => (unit ? `${name} (${unit})` : name);

export const anchorOf = ({ name }: Output): string => `output-${encodeURIComponent(name)}`;

/** The link holds the file itself, so saving it needs no script. */
function figureOf(output: Output, chart: Element): Markup {
  const file = svgFile([{ title: titleOf(output), chart }]);
  const address = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(file).replace(/%(20|3D|2F|2C)/g, decodeURIComponent)}`;
  return markup`<figure>${new Markup(markupOf(chart))}
<a class="save" download="${output.name}.svg" href="${address}">Save as SVG</a></figure>\n`;
}

export function outputSection(output: Output, options: Required<ChartOptions>): Content {
  const chart = chartOf(output, options);
  const { series } = isFitTable(output) ? distinctFits(output) : output;
  const named = series.map((one) => ({ ...one, scenario: shortName(one.scenario, options.scenarios) }));
  return markup`<section class="output" id="${anchorOf(output)}"><div class="together">
<h3>${output.name}${output.unit !== "" && markup` <span class="unit">${output.unit}</span>`}</h3>
${prose(output.documentation)}${chart && figureOf(output, chart)}</div>
${tableOf({ ...output, series: named }, options.width)}</section>\n`;
}
