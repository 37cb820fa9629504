// Opens a text file as a grid of cells. The delimiter is the one under which the first rows look most like a table.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { mixedDelimiters } from "../../../diagnostics/reading.js";
import type { ByteSource } from "../table.js";
import { cellText } from "./cells.js";
import { CsvRows, splitPlain } from "./csv-rows.js";
import { openText } from "./encoding.js";
import { countWanted, headOf, isValue, usualWidth } from "./header.js";
import type { Delimiter, Settings } from "./settings.js";
import type { Grid, Row } from "./sheet.js";

/** In order of preference: commas turn up inside cells more often than the others do. */
const MARKS: readonly (readonly [Delimiter, string])[] = [
  ["tab", "\t"],
  [";", ";"],
  ["|", "|"],
  [",", ","],
];

/** `unit,sex,geo\time`, then a tab. */
const EUROSTAT_HEADER = /^[^\t\r\n"]*\\[^\t\r\n,]+\t/;
const SEPARATOR_LINE = /^"?sep=(.)"?[\r\n]/i;

interface Reading {
  readonly grid: Grid;
  readonly width: number;
  /** The rows that have that width. */
  readonly regular: readonly Row[];
}

const valueCount = ({ regular }: Reading): number =>
  regular.slice(-20).reduce((sum, row) => sum + row.cells.slice(0, 40).filter(isValue).length, 0);

function best(readings: readonly Reading[], wanted: readonly string[]): Reading | undefined {
  const measures: ((reading: Reading) => number)[] = [
    ({ grid }) => Math.max(0, ...grid.head.map((row) => (row.cells.length > 1 ? countWanted(row, wanted) : 0))),
    ({ regular, grid }) => Number(regular.length * 2 >= grid.head.length),
    valueCount,
    ({ regular }) => regular.length,
  ];
  let leaders = readings;
  for (const measure of measures) {
    if (leaders.length < 2) break;
    const scores = leaders.map(measure);
    leaders = leaders.filter((_, index) => scores[index] === Math.max(...scores));
  }
  return leaders[0];
}

/** In a single column of numbers such as `1,5`, the commas separate nothing. */
function isDecimalColumn({ grid, regular }: Reading): boolean {
  const decimal = (row: Row): boolean => /^[-\d.]+,\d+%?$/.test(row.cells.join());
  return grid.delimiter === "," && grid.head[0].cells.length === 1 && regular.every(decimal);
}

/** A header such as `a,b,c` over rows such as `1 2 3`. */
function refuseMixedDelimiters({ grid, width, regular }: Reading): void {
  const [header, first] = grid.head;
  if (width < 2 || header.cells.length !== 1 || first !== regular[0] || !first.cells.some(isValue)) return;
  if (regular.length > 1 && first.cells.some((cell, column) => !isValue(cell) && isValue(regular[1].cells[column])))
    return;
  for (const [delimiter] of MARKS) {
    const names = splitPlain(cellText(header.cells[0]), delimiter).map(cellText);
    if (names.length !== width) continue;
    const site = { place: { file: grid.file, line: header.line } };
    throw new DuressError(mixedDelimiters(site, delimiter, grid.delimiter ?? "", names));
  }
}

export function openCsv(
  source: ByteSource,
  start: Uint8Array,
  opening: string,
  settings: Settings,
  wanted: readonly string[],
): Grid {
  const announced = SEPARATOR_LINE.exec(opening)?.[1];
  const eurostat = EUROSTAT_HEADER.test(opening) && (settings.delimiter ?? "tab") === "tab";

  function read(delimiter: Delimiter): Reading {
    const open = (): CsvRows => {
      const rows = new CsvRows(openText(source, start, settings.encoding), source.name, delimiter, eurostat);
      if (announced) rows.next();
      return rows;
    };
    const head = headOf(open(), settings);
    const width = usualWidth(head);
    const grid = { file: source.name, delimiter, eurostat, head, open };
    return { grid, width, regular: head.filter((row) => row.cells.length === width) };
  }

  const stated = settings.delimiter ?? (eurostat ? "tab" : MARKS.find(([, mark]) => mark === announced)?.[0]);
  if (stated) return read(stated).grid;

  // A wrong delimiter can make sound quoting look broken, so a failure counts only if no reading is left.
  const failures: DuressError[] = [];
  function attempt(delimiter: Delimiter): Reading[] {
    try {
      return [read(delimiter)];
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      failures.push(failure);
      return [];
    }
  }
  const readings = MARKS.filter(([, mark]) => opening.includes(mark)).flatMap(([delimiter]) => attempt(delimiter));
  let chosen = best(
    readings.filter(({ width }) => width > 1),
    wanted,
  );
  if (chosen && !settings.columns && isDecimalColumn(chosen)) return read(";").grid;
  if (chosen && chosen.regular.length * 2 > chosen.grid.head.length) {
    if (!settings.columns) refuseMixedDelimiters(chosen);
    return chosen.grid;
  }
  if (failures.length > 0) throw failures[0];

  const single = read(",");
  const [spaced] = opening.includes(" ") ? attempt("spaces") : [];
  if (spaced && spaced.width > 1) {
    const named = spaced.grid.head.some(
      (row) => row.cells.length > 1 && wanted.length > 1 && countWanted(row, wanted) === wanted.length,
    );
    const cells = Math.min(spaced.regular.length, 20) * Math.min(spaced.width, 40);
    const numeric = valueCount(spaced) * 2 >= cells && valueCount(spaced) > 2 * valueCount(chosen ?? single);
    if (named || numeric) chosen = spaced;
  }
  if (chosen && !settings.columns) refuseMixedDelimiters(chosen);
  return (chosen ?? single).grid;
}
