// Puts a chart together in one SVG element: the legend, a grid of panels that Plot draws, and the notes.

import * as Plot from "@observablehq/plot";
import { wrapped } from "../text-grid.js";
import { FAINT, INK, type Pen } from "./palette.js";
import { BOLD, fitted, FONT_SIZE, textWidth } from "./text.js";

/** An entry of the legend. */
export interface Key extends Pen {
  readonly text: string;
  readonly shape: "line" | "box";
  readonly opacity?: number;
}

export interface Panel {
  readonly title: string;
  /** `width` includes `gutter`, which is zero except in the first column. */
  plot(width: number, gutter: number): Plot.PlotOptions & { readonly height: number };
}

export interface Drawing {
  readonly panels: readonly Panel[];
  /** The least width of a panel, which decides how many stand side by side. */
  readonly leastWidth: number;
  /** Room on the left for labels that a row of panels shares. */
  readonly gutter?: number;
  readonly legend: readonly Key[];
  readonly notes: readonly string[];
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

export const SVG = "http://www.w3.org/2000/svg";
export const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";
const LINE = 20;
const GAP = 16;
const SWATCH = 18;

function add(parent: Element, name: string, attributes: Attributes, text?: string): Element {
  const element = parent.ownerDocument.createElementNS(SVG, name);
  set(element, attributes);
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

function set(element: Element, attributes: Attributes): void {
  for (const [key, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(key, String(value));
}

/** Returns its height. */
function addLegend(svg: Element, keys: readonly Key[], width: number): number {
  if (keys.length === 0) return 0;
  const legend = add(svg, "g", { class: "legend" });
  let [x, y] = [0, LINE / 2];
  for (const { shape, colour, dash, opacity, text: whole } of keys) {
    const indent = SWATCH + 6;
    const text = fitted(whole, width - indent);
    if (x > 0 && x + indent + textWidth(text) > width) [x, y] = [0, y + LINE];
    const stroke = { stroke: colour, "stroke-width": 2, "stroke-dasharray": dash };
    if (shape === "line") add(legend, "line", { x1: x, x2: x + SWATCH, y1: y, y2: y, ...stroke });
    if (shape === "box")
      add(legend, "rect", { x, y: y - 5, width: SWATCH, height: 10, fill: colour, "fill-opacity": opacity });
    add(legend, "text", { x: x + indent, y: y + 4 }, text);
    x += Math.ceil(indent + textWidth(text)) + 12;
  }
  return y + LINE;
}

/** As many as fit, but no more than the same number of rows needs. */
function columnsOf({ panels, leastWidth, gutter = 0 }: Drawing, width: number): number {
  const most = Math.max(1, Math.floor((width - gutter + GAP) / (leastWidth + GAP)));
  return Math.ceil(panels.length / Math.ceil(panels.length / most));
}

/** Returns where the panels end. */
function addPanels(svg: Element, drawing: Drawing, width: number, top: number): number {
  const { panels, gutter = 0 } = drawing;
  const columns = columnsOf(drawing, width);
  const each = Math.floor((width - gutter + GAP) / columns) - GAP;
  let bottom = top - GAP;
  for (const [at, { title, plot }] of panels.entries()) {
    const column = at % columns;
    if (column === 0) top = bottom + GAP;
    const own = column === 0 ? gutter : 0;
    const x = gutter - own + column * (each + GAP);
    const panel = add(svg, "g", { class: "panel", transform: `translate(${x},${top})` });
    if (title) add(panel, "text", { x: own, y: 12, "font-weight": 600 }, fitted(title, each / BOLD));
    const options = plot(each + own, own);
    const drawn = Plot.plot({ ...options, width: each + own, axis: null, document: svg.ownerDocument });
    const body = add(panel, "g", { transform: `translate(0,${title ? LINE : 0})`, "text-anchor": "middle" });
    // Plot's own style element would be refused under a strict content security policy.
    body.append(...Array.from(drawn.children).filter(({ localName }) => localName !== "style"));
    bottom = Math.max(bottom, top + (title ? LINE : 0) + options.height);
  }
  return bottom;
}

export function compose(drawing: Drawing, document: Document, width: number): Element {
  const svg = document.createElementNS(SVG, "svg");
  let height = addPanels(svg, drawing, width, addLegend(svg, drawing.legend, width));
  for (const line of drawing.notes.flatMap((note) => wrapped(note, Math.floor(width / 7))))
    add(svg, "text", { class: "note", y: (height += 17), fill: FAINT }, fitted(line, width));
  height = Math.ceil(height) + 5;
  set(svg, { class: "duress-chart", role: "img", width, height, viewBox: `0 0 ${width} ${height}` });
  set(svg, { color: INK, fill: "currentColor", "font-family": FONT, "font-size": FONT_SIZE });
  return svg;
}
