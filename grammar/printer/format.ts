// The formatter, as the command line, the editor and the Prettier plugin call it.

import { DuressError, type Source } from "../../diagnostics/diagnostic.js";
import { parse } from "../parse.js";
import type { SourceFile } from "../syntax.js";
import { damageTo } from "./guard.js";
import { layOut } from "./statements.js";
import { STYLE, type Style } from "./style.js";

/** Throws a `DuressError` that holds all syntax errors. */
export function parseWhole(source: Source): SourceFile {
  const { file, diagnostics } = parse(source);
  if (diagnostics.length > 0) throw new DuressError(...diagnostics);
  return file;
}

/** The formatter would not stand by its own result. */
export class NotFormatted extends Error {}

/** With `\n` for line ends. It throws rather than return a text that says something else. */
export function printFile(file: SourceFile, style: Style): string {
  const text = layOut(file, style);
  const damage = damageTo(file, text);
  if (damage) throw new NotFormatted(`${file.source.path} was not formatted, because the result ${damage}`);
  return text;
}

/** A program in the standard layout, with every line ended as its first is. A syntax error throws a `DuressError`. */
export function format(program: string | Source): string {
  const source = typeof program === "string" ? { path: "program.dur", text: program } : program;
  const text = printFile(parseWhole(source), STYLE);
  return source.text[source.text.indexOf("\n") - 1] === "\r" ? text.replaceAll("\n", "\r\n") : text;
}
