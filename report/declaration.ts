// The declaration that `duress import` prints for a data file: a whole program that reads the file as it stands, with
// the time line and dimensions that it needs.

import { counted, listed, quoted } from "../diagnostics/wording.js";
import { formatPeriod } from "../grammar/period.js";
import type { ColumnDescription, FileDescription, PeriodRange } from "../runtime/data/read/index.js";
import type { ReadOptions } from "../runtime/data/table.js";

/** Words that cannot name a column or dimension, because they are reserved or mean something else already. */
const TAKEN = [
  "if",
  "then",
  "else",
  "and",
  "or",
  "not",
  "true",
  "false",
  "t",
  "path",
  "number",
  "text",
  "bool",
  "period",
  "pp",
  "bp",
  "baseline",
  "scenario",
  "value",
];
const MOST_NAME_LENGTH = 48;
/** With more rows than this and no periods, a table is a book of positions and not a look-up table. */
const MOST_LOOKUP_ROWS = 200;

/** Hands out names made from headers, each only once. */
function namer(): (text: string, fallback: string) => string {
  const used = new Set(TAKEN);
  return (text, fallback) => {
    const words = text
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, "_")
      .replace(/^_|_$/g, "");
    const spelt = /^[A-Za-z_]\w*$/.test(text)
      ? text
      : words.length > MOST_NAME_LENGTH
        ? words.slice(0, MOST_NAME_LENGTH).replace(/_[^_]*$/, "")
        : words;
    const stem =
      spelt === ""
        ? fallback
        : /^\d/.test(spelt)
          ? `${fallback}_${spelt}`
          : used.has(spelt)
            ? `${spelt}_${fallback}`
            : spelt;
    let name = stem;
    for (let count = 2; used.has(name); count++) name = `${stem}_${count}`;
    used.add(name);
    return name;
  };
}

function optionLine(options: ReadOptions): string[] {
  const written = Object.entries(options).map(
    ([name, value]) =>
      `${name}: ${typeof value === "object" ? `[${value.map(quoted).join(", ")}]` : JSON.stringify(value)}`,
  );
  return written.length > 0 ? [`with ${written.join(", ")}`] : [];
}

const rangeText = ({ first, last, frequency }: PeriodRange): string =>
  `${formatPeriod(first, frequency)}..${formatPeriod(last, frequency)}`;
const from = (name: string, header: string): string => (name === header ? "" : ` from ${quoted(header)}`);

function comments({ rows, sheets = [], options, remarks }: FileDescription): string[] {
  const others = sheets.filter((sheet) => sheet !== options.sheet).map(quoted);
  return [
    `${counted(rows, "row")}. A column of percentages needs the type %, and one of amounts can take a unit.`,
    ...(sheets.length > 1 ? [`Other sheets: ${listed(others)}.`] : []),
    ...remarks.map(({ message, place }) => `${place?.line ? `Line ${place.line}: ` : ""}${message}.`),
  ].map((line) => `# ${line}`);
}

export function declarationFor(description: FileDescription, path: string): string {
  const { columns, rows } = description;
  const keys = columns.filter(({ header }) => description.keys.includes(header));
  const across = keys.length > 0 ? description.across : undefined;
  const keyed =
    across !== undefined || keys.some(({ periods }) => periods) || (keys.length > 0 && rows <= MOST_LOOKUP_ROWS);
  const nameOf = namer();
  // A column of periods is of the time line's frequency, so one of another frequency stays text.
  const time = across ? across.periods : [...keys, ...columns].find(({ periods }) => periods)?.periods;
  const preamble = time ? [`time ${rangeText(time)}`] : [];

  function keyLine({ header, periods }: ColumnDescription): string {
    if (periods) return `key t${from("t", header)}`;
    const name = nameOf(header, keyed ? "key" : "id");
    if (keyed) preamble.push(`dim ${name}`);
    return `key ${name}${from(name, header)}`;
  }

  function columnLine({ header, type, hasMissing, periods }: ColumnDescription): string {
    const name = nameOf(header, "column");
    const dimension = type === "label" && !keyed && !hasMissing;
    if (dimension) preamble.push(`dim ${name}`);
    const asText = type === "label" || (periods && periods.frequency !== time?.frequency);
    return `${name}: ${dimension ? name : asText ? "text" : type === "percent" ? "%" : type}${from(name, header)}`;
  }

  const declared = keyed || keys.length === 1 ? keys : [];
  const rest = columns.filter((column) => !declared.includes(column) && !across?.headers.includes(column.header));
  const body = declared.map(keyLine);
  let { options } = description;
  if (across) {
    const name = across.periods ? "t" : nameOf("to", "key");
    if (!across.periods) preamble.push(`dim ${name}`);
    body.push(`key ${name} across`, `${nameOf("amount", "column")}: ${across.percent ? "%" : "number"} across`);
    // Beside periods, only a column of numbers could be taken for part of the spread.
    const ignore = rest.filter(
      ({ type, header }) =>
        !across.periods || type === "number" || type === "percent" || type === "period" || /\d/.test(header),
    );
    if (ignore.length > 0)
      options = {
        ...options,
        ignore: [...[options.ignore ?? []].flat().map(String), ...ignore.map(({ header }) => header)],
      };
  } else body.push(...rest.map(columnLine));

  const table = nameOf(path.replace(/^.*[\\/]|\.\w+$/g, ""), "table");
  return [
    ...(preamble.length > 0 ? [...preamble, ""] : []),
    ...comments(description),
    `${keyed ? "data" : "portfolio"} ${table} from ${quoted(path)} {`,
    ...[...optionLine(options), ...body].map((line) => `  ${line}`),
    "}",
    "",
  ].join("\n");
}
