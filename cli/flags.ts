// Reads the values of flags. What is wrong with one is a wrong call, which Commander reports.

import { InvalidArgumentError } from "commander";
import { grouped } from "../diagnostics/wording.js";

/** Takes `100000`, `100_000` and `1e5`, as a program does. */
export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const value = /^\d+(_\d+)*(\.\d+)?(e\d+)?$/i.test(text) ? Number(text.replaceAll("_", "")) : NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most < Number.MAX_SAFE_INTEGER || value > most ? `to ${grouped(most)}` : "up";
    throw new InvalidArgumentError(`It must be a whole number from ${least} ${range}.`);
  };

export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

export function nameAndValue(text: string, example: string): [string, string] {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError(`It needs a name, = and a value, as in ${example}.`);
  return [name, value];
}

/** Of two values for one name the later holds, so a script's defaults can be overridden. */
export function setting(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [name, value] = nameAndValue(text, "lgd=45%");
  return { ...earlier, [name]: value };
}
