// Writes charts as markup. Every text and attribute is escaped here, whichever DOM made the element.

import { FONT, SVG } from "./frame.js";
import { fitted } from "./text.js";

const TEXT_NODE = 3;
const MARGIN = 16;
const HEADING = 30;

/** Safe in HTML and XML, in text and in a quoted attribute. XML has no way to write a control character. */
export const escaped = (text: string): string =>
  text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);

const GEOMETRY = new Set(["d", "transform", "x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "width", "height"]);
const PAINT = new Set(["color", "fill", "stroke"]);

/** `plain` puts its light value in place of each colour variable, which few programs but browsers understand. */
export function markupOf(element: Element, plain = false): string {
  const attributes = Array.from(element.attributes, ({ name, value }) => {
    if (GEOMETRY.has(name)) value = value.replace(/(\.\d\d)\d+/g, "$1");
    if (plain && PAINT.has(name)) value = value.replace(/^var\(.*, (.*)\)$/, "$1");
    return ` ${name}="${escaped(value)}"`;
  });
  const children = Array.from(element.childNodes, (child) =>
    child.nodeType === TEXT_NODE ? escaped(child.textContent!) : markupOf(child as Element, plain),
  );
  return `<${element.localName}${attributes.join("")}>${children.join("")}</${element.localName}>`;
}

/** An SVG file with the charts below each other, each under its title, on white. */
export function svgFile(charts: readonly { readonly title: string; readonly chart: Element }[]): string {
  const inner = Math.max(...charts.map(({ chart }) => Number(chart.getAttribute("width"))));
  let height = MARGIN;
  const parts = charts.map(({ title, chart }) => {
    const top = height;
    height += HEADING + Number(chart.getAttribute("height")) + MARGIN;
    const heading = `<text y="-14" font-size="15" font-weight="600">${escaped(fitted(title, inner * 0.7))}</text>`;
    return `<g transform="translate(${MARGIN},${top + HEADING})">${heading}${markupOf(chart, true)}</g>\n`;
  });
  const width = inner + 2 * MARGIN;
  const size = `width="${width}" height="${height}"`;
  return `<svg xmlns="${SVG}" ${size} viewBox="0 0 ${width} ${height}" font-family="${FONT}">
<rect ${size} fill="#fff"/>
${parts.join("")}</svg>
`;
}
