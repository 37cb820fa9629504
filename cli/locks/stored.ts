// Reads results back from the JSON files that hold them. Nothing in such a file is trusted to have the right shape.

import { constants } from "node:buffer";
import { nodeHost, type Output, type OutputSeries, type Value } from "../../api/node.js";
import { quoted } from "../../diagnostics/wording.js";
import { openFile } from "../../runtime/files.js";

/** Its message says what is wrong with a file; the caller says which file. */
export class Damage extends Error {}

export type Fields = Readonly<Record<string, unknown>>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const isText = (value: unknown): value is string => typeof value === "string";
export const isList = (value: unknown): value is unknown[] => Array.isArray(value);
export const isTexts = (value: unknown): value is string[] => isList(value) && value.every(isText);
export const isTextsByName = (value: unknown): value is Record<string, string> =>
  isFields(value) && Object.values(value).every(isText);
export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isValue = (value: unknown): value is Value =>
  isText(value) || typeof value === "boolean" || Number.isFinite(value);

export function field<Type>(owner: unknown, name: string, is: (value: unknown) => value is Type, where: string): Type {
  const value = isFields(owner) ? owner[name] : undefined;
  if (is(value)) return value;
  throw new Damage(`${where} has no ${value === undefined ? "" : "valid "}${quoted(name)}`);
}

/** Takes UTF-16 too, which is what `>` writes in Windows PowerShell. */
export async function readJson(path: string): Promise<unknown> {
  const file = await openFile(nodeHost, [path]);
  let text = "";
  try {
    if (file.size > constants.MAX_STRING_LENGTH) throw new Damage("it is larger than 512 MB");
    const bytes = new Uint8Array(file.size);
    file.read(bytes, 0);
    const mark = (bytes[0] << 8) | bytes[1];
    const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return JSON.parse(text);
  } catch (failure) {
    if (failure instanceof TypeError) throw new Damage("it is not UTF-8 text");
    if (!(failure instanceof SyntaxError)) throw failure;
    if (/^<{7} /m.test(text)) throw new Damage("it holds an unresolved merge conflict");
    throw new Damage(text.trim() === "" ? "it is empty" : `it is not JSON (${failure.message})`);
  } finally {
    file.close();
  }
}

const MOST_CELLS = 2 ** 29;

function seriesFrom(scenario: string, rows: readonly unknown[][], name: string): OutputSeries {
  const places = rows[0].slice(2).map(() => new Map<unknown, number>());
  for (const row of rows)
    for (const [dim, place] of places.entries()) place.set(row[dim + 1], place.get(row[dim + 1]) ?? place.size);
  const size = places.reduce((product, place) => product * place.size, 1);
  if (size > MOST_CELLS) throw new Damage(`the labels of ${quoted(name)} span more cells than an output can have`);
  const values: (Value | undefined)[] = [];
  values.length = size;
  for (const row of rows) {
    const offset = places.reduce((sum, place, dim) => sum * place.size + place.get(row[dim + 1])!, 0);
    if (values[offset] !== undefined)
      throw new Damage(`${quoted(name)} has the cell ${JSON.stringify(row.slice(0, -1))} twice`);
    values[offset] = row.at(-1) as Value;
  }
  return { scenario, labels: places.map((place) => [...place.keys()] as string[]), values };
}

/** Each row is a scenario, a label for each dimension, and a value. */
export function outputFrom(name: string, unit: string, dims: readonly string[], rows: readonly unknown[]): Output {
  if (new Set(dims).size < dims.length) throw new Damage(`${quoted(name)} has a dimension twice`);
  const scenarios = new Map<string, unknown[][]>();
  for (const [at, row] of rows.entries()) {
    if (!isList(row) || row.length !== dims.length + 2 || !isTexts(row.slice(0, -1)) || !isValue(row.at(-1)))
      throw new Damage(`row ${at + 1} of ${quoted(name)} is not a scenario, a label for each dimension and a value`);
    const scenario = row[0] as string;
    if (!scenarios.has(scenario)) scenarios.set(scenario, []);
    scenarios.get(scenario)!.push(row);
  }
  return { name, unit, dims, series: [...scenarios].map(([scenario, own]) => seriesFrom(scenario, own, name)) };
}
