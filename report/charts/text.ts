// Labels and figures as a chart shows them. Widths are estimated, since there is no browser to ask in Node.

import { printable, widthOf } from "../diagnostics.js";
import { decimalsFor, figure, noiseFilter } from "../figures.js";

export const FONT_SIZE = 12;
/** How much wider bold text is. */
export const BOLD = 1.12;

/** In ems, for the widest of the usual sans-serif fonts. */
function emsOf(character: string): number {
  if (/[ijlIft.,:;'|!() ]/.test(character)) return 0.36;
  if (/[mwMW%@…]/.test(character)) return 0.98;
  return /[A-Z]/.test(character) ? 0.74 : 0.63 * widthOf(character);
}

export const textWidth = (text: string): number =>
  FONT_SIZE * [...text].reduce((ems, character) => ems + emsOf(character), 0);

export const widest = (texts: readonly string[]): number =>
  Math.ceil(texts.reduce((most, text) => Math.max(most, textWidth(text)), 0));

/** One line, no wider than `width`. A long label loses its middle, since labels often differ only at their end. */
export function fitted(label: string, width: number): string {
  const text = printable(label.replace(/\s+/g, " "));
  if (textWidth(text) <= width) return text;
  const characters = [...text];
  const cut = (kept: number): string =>
    [...characters.slice(0, kept - (kept >> 2)), "…", ...characters.slice(characters.length - (kept >> 2))].join("");
  let kept = Math.min(characters.length - 1, Math.ceil(width / 4));
  while (kept > 1 && textWidth(cut(kept)) > width) kept--;
  return cut(kept);
}

export type Format = (value: number) => string;

/** Rounds as the tables do. NaN among `values` is ignored. */
export function formatFor(values: readonly number[]): Format {
  const shown = values.filter((value) => !Number.isNaN(value));
  const quiet = noiseFilter(shown);
  const decimals = decimalsFor(shown.map(quiet));
  return (value) => figure(quiet(value), decimals);
}

export const withUnit = (text: string, unit: string): string => (unit === "%" ? `${text}%` : `${text} ${unit}`.trim());

export const percent = (share: number): string => `${Number((share * 100).toPrecision(10))}%`;
