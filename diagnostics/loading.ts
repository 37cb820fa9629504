// Messages about fitting the rows of data files to a program's keys and dimensions: D45x.

import { FREQUENCY_NAMES, type Frequency } from "../grammar/period.js";
import { describePlace, error, type DataPlace, type Diagnostic, type Span } from "./diagnostic.js";
import { closest, code, counted, grouped, listed, quoted } from "./wording.js";

export interface Key {
  readonly name: string;
  readonly label: string;
}

export interface Extent {
  readonly name: string;
  readonly size: number;
}

const keyText = (keys: readonly Key[]): string => keys.map(({ name, label }) => `${name} = ${label}`).join(", ");
export const shapeText = (shape: readonly Extent[]): string =>
  shape.map(({ name, size }) => `${grouped(size)} ${name}`).join(" x ");

export function duplicateKey(place: DataPlace, earlier: DataPlace, keys: readonly Key[], span: Span): Diagnostic {
  const message =
    keys.length > 0
      ? `duplicate key: two rows have ${keyText(keys)}`
      : "this file has several rows, and no `key` tells them apart";
  return error("D450", message, span, {
    place: { ...place, column: undefined },
    notes: [`the first is in ${describePlace({ ...earlier, column: undefined })}`],
    help:
      keys.length > 0
        ? 'add the `key` that tells them apart, or keep one of them with a filter: `where "Header" == "value"`'
        : "declare a `key` column, or read a list of positions as a `portfolio`",
  });
}

interface Claim {
  readonly place: DataPlace;
  readonly value: string;
}

export const filesDisagree = (first: Claim, second: Claim, keys: readonly Key[], span: Span): Diagnostic =>
  error(
    "D451",
    `the spliced files disagree${keys.length > 0 ? ` at ${keyText(keys)}` : ""}: ${first.value} against ${second.value}`,
    span,
    {
      place: second.place,
      notes: [`${first.value} is in ${describePlace(first.place)}`],
      help: "where files overlap they must agree; to prefer one, declare each by itself and use `coalesce`",
    },
  );

export function strayLabels(
  place: DataPlace,
  labels: readonly string[],
  rows: number,
  dimension: { readonly name: string; readonly labels: readonly string[] },
  span: Span,
): Diagnostic {
  const name = code(dimension.name);
  const message = `${counted(rows, "row has", "rows have")} a label that is not in ${name}: ${listed(labels.map(quoted))}`;
  const near = /\p{L}/u.test(labels[0]) ? closest(labels[0], dimension.labels) : undefined;
  return error("D452", message, span, {
    place,
    notes: [`${name} has ${listed(dimension.labels.map(quoted))}`],
    help: near
      ? `is ${quoted(labels[0])} meant to be ${quoted(near)}? Then correct it, or \`recode\` it`
      : `add the labels to ${name}, \`recode\` them, or leave their rows out with \`where\``,
  });
}

export const periodsTooLong = (place: DataPlace, found: Frequency, wanted: Frequency, span: Span): Diagnostic =>
  error("D453", `these periods are ${FREQUENCY_NAMES[found]}, and the column is ${FREQUENCY_NAMES[wanted]}`, span, {
    place,
    help: `give the column a dimension of its own frequency, or say that the dates are finer: \`with frequency: "${FREQUENCY_NAMES[wanted]}"\``,
  });

export const tooManyCells = (table: string, shape: readonly Extent[], limit: number, span: Span): Diagnostic =>
  error("D454", `the keys of ${code(table)} span ${shapeText(shape)}: the limit is ${grouped(limit)} cells`, span, {
    help: "a `data` block has a cell for every combination of keys; read a sparse list as a `portfolio`",
  });

export const noLabels = (dimension: string, span: Span): Diagnostic =>
  error("D455", `${code(dimension)} has no labels: it lists none, and no data column supplies any`, span, {
    help: `list them, ${code(`dim ${dimension} = ["a", "b"]`)}, or give a column this type`,
  });
