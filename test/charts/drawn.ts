// Draws charts in Node, and reads their marks back through their own axes, as a person would.

import { parseHTML } from "linkedom";
import { chartOf } from "../../report/charts/index.js";

export const { document } = parseHTML("<html></html>");

export const draw = (output, options = {}) => chartOf(output, { document, width: 700, ...options });

export const all = (element, selector) => [...element.querySelectorAll(selector)];

export const texts = (element, selector = "text") => all(element, selector).map((text) => text.lastChild && own(text));

const own = (text) => [...text.childNodes].flatMap((node) => (node.nodeType === 3 ? node.textContent : [])).join("");

const numbersIn = (text) => text.match(/-?[\d.]+(e-?\d+)?/g).map(Number);

/** From a pixel to the value that the axis's first and last labels give it. */
export function reader(panel, axis) {
  const ticks = all(panel, `[aria-label="${axis}-axis tick label"] text`);
  const [[p0, v0], [p1, v1]] = [ticks[0], ticks.at(-1)].map((tick) => [
    numbersIn(tick.getAttribute("transform"))[axis === "x" ? 0 : 1],
    Number(tick.textContent.replaceAll(",", "")),
  ]);
  return (pixel) => Number((v0 + ((pixel - p0) * (v1 - v0)) / (p1 - p0)).toFixed(3)) + 0;
}

/** The values of the points of each line or area. */
export const curvesIn = (panel, kind) =>
  all(panel, `[aria-label="${kind}"] path`).map((path) =>
    numbersIn(path.getAttribute("d"))
      .filter((_, at) => at % 2 === 1)
      .map(reader(panel, "y")),
  );

/** Where each rectangle begins and ends. */
export const spansIn = (panel, axis) =>
  all(panel, '[aria-label="rect"] rect').map((rect) => {
    const start = Number(rect.getAttribute(axis));
    const ends = [start, start + Number(rect.getAttribute(axis === "x" ? "width" : "height"))];
    return ends.map(reader(panel, axis)).toSorted((a, b) => a - b);
  });

export const rulesIn = (panel, name, axis) =>
  all(panel, `.${name} line`).map((line) => reader(panel, axis)(Number(line.getAttribute(`${axis}1`))));
