// Reads the values of flags. What is wrong with one is a wrong call, which Commander reports.

import { InvalidArgumentError } from "commander";
import type { Horizon } from "../compiler/bimets/translate.js";
import { closest, grouped, listed, quoted } from "../diagnostics/wording.js";
import { parsePeriod } from "../grammar/period.js";
import { READ_OPTIONS } from "../grammar/read-options.js";
import type { ReadOptions } from "../runtime/data/table.js";
import type { Shard } from "../runtime/engine/shares.js";

/** Takes `100000`, `100_000` and `1e5`, as a program does. */
export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const value = /^\d+(_\d+)*(\.\d+)?(e\d+)?$/i.test(text) ? Number(text.replaceAll("_", "")) : NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most < Number.MAX_SAFE_INTEGER || value > most ? `to ${grouped(most)}` : "up";
    throw new InvalidArgumentError(`It must be a whole number from ${least} ${range}.`);
  };

export function periodRange(text: string): Horizon {
  const ends = text.split("..").map((end) => parsePeriod(end.trim().toUpperCase()));
  const [first, last] = ends;
  if (ends.length !== 2 || !first || first.frequency !== last?.frequency || first.ordinal > last.ordinal)
    throw new InvalidArgumentError("It must be a first and a last period of one frequency, as in 2026Q1..2030Q4.");
  return { frequency: first.frequency, first: first.ordinal, last: last.ordinal };
}

/** Slurm's default limit on a job array. A merge has all its parts open at once. */
export const MOST_SHARDS = 1000;

export function shard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError(
    `It must be i/n, with i from 1 to n and n at most ${grouped(MOST_SHARDS)}, as in 2/8.`,
  );
}

export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

function nameAndValue(text: string, example: string): [string, string] {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError(`It needs a name, = and a value, as in ${example}.`);
  return [name, value];
}

/** Of two values for one name the later holds, so a script's defaults can be overridden. */
export function setting(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [name, value] = nameAndValue(text, "lgd=45%");
  return { ...earlier, [name]: value };
}

export function cellLabel(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [dimension, label] = nameAndValue(text, "t=2027Q1");
  return { ...earlier, [dimension]: label.trim() };
}

/** One option of a `with` line. An option that holds a list takes one item each time it is given. */
export function readOption(text: string, earlier: ReadOptions = {}): ReadOptions {
  const [name, written] = nameAndValue(text, "header_line=3");
  if (!Object.hasOwn(READ_OPTIONS, name)) {
    const names = Object.keys(READ_OPTIONS);
    const near = closest(name, names);
    throw new InvalidArgumentError(near ? `Did you mean ${near}?` : `The options are ${listed(names, Infinity)}.`);
  }
  const { type, choices = type === "bool" ? ["true", "false"] : undefined } = READ_OPTIONS[name];
  // Messages show a value in quotes, as a program has it, and that is how it may be copied.
  const value = written.replace(/^"(.*)"$/s, "$1");
  if (choices && !choices.includes(value))
    throw new InvalidArgumentError(`It must be ${listed(choices.map(quoted), Infinity, "or")}.`);
  if (type === "texts") return { ...earlier, [name]: [...((earlier[name] ?? []) as string[]), value] };
  return { ...earlier, [name]: type === "number" ? wholeNumber(1)(value) : type === "bool" ? value === "true" : value };
}

export const PRINTED_FORMATS = ["table", "json", "csv"] as const;
