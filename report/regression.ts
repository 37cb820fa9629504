// The tables of a fit. Their columns hold different kinds of figure, so each is rounded in its own way.

import type { Output, OutputSeries, Value } from "../runtime/result.js";
import { figure, MOST_DECIMALS, wholeDigits } from "./figures.js";

type Format = (value: number) => string;

const DIGITS_OF_LARGEST = 6;
const DIGITS_OF_SMALLEST = 4;
const P_DECIMALS = 4;
const LEAST_P = 1e-16;

/** Only the tables of a fit have statistics across. */
export const isFitTable = ({ across }: Output): boolean => across === "statistic";

const fixed =
  (decimals: number): Format =>
  (value) =>
    figure(value, decimals);

/** Shared decimals that serve the largest figure and the smallest. One that they cannot serve gets an exponent. */
function significant(values: readonly number[]): Format {
  const digits = values.flatMap((value) => (value === 0 ? [] : wholeDigits(Math.abs(value))));
  const plain = digits.filter((whole) => DIGITS_OF_SMALLEST - whole <= MOST_DECIMALS);
  const wanted = Math.max(DIGITS_OF_LARGEST - Math.max(...plain), DIGITS_OF_SMALLEST - Math.min(...plain), 0);
  const decimals = plain.length > 0 ? Math.min(wanted, MOST_DECIMALS) : 0;
  return (value) =>
    value === 0 || plain.includes(wholeDigits(Math.abs(value)))
      ? figure(value, decimals)
      : value.toExponential(DIGITS_OF_SMALLEST - 1);
}

function pValue(value: number): string {
  if (value < LEAST_P) return `<${LEAST_P}`;
  return value < 10 ** -P_DECIMALS ? value.toExponential(1) : value.toFixed(P_DECIMALS);
}

const FORMATS: Readonly<Record<string, Format>> = {
  t: fixed(3),
  p: pValue,
  observations: fixed(0),
  R2: fixed(4),
  "adj. R2": fixed(4),
  "Durbin-Watson": fixed(3),
  "log-likelihood": fixed(3),
};

export const statisticFormat = (statistic: string, values: readonly (Value | undefined)[]): Format =>
  FORMATS[statistic] ?? significant(values.filter((value) => typeof value === "number"));

const contentOf = ({ labels, values }: OutputSeries): string => JSON.stringify([labels, [...values]]);

/** Leaves out the scenarios whose fit is that of the first, as it is unless they estimate again. */
export function distinctFits(output: Output): Output {
  const contents = output.series.map(contentOf);
  return { ...output, series: output.series.filter((_, at) => at === 0 || contents[at] !== contents[0]) };
}
