// The two streams: results go to standard output and messages to standard error, in colour only on a terminal.

import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { printable, renderDiagnostics } from "../report/diagnostics.js";
import { encoded } from "../report/encode.js";
import { paint, type TextStyle } from "../report/text-grid.js";
import { explained, STATUS } from "./status.js";

const WIDTH_WITHOUT_TERMINAL = 120;
const LEAST_WIDTH = 20;

export const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== "dumb";

export function styleOf(stream: NodeJS.WriteStream): TextStyle {
  const width = stream.columns || Number.parseInt(process.env.COLUMNS ?? "") || WIDTH_WITHOUT_TERMINAL;
  return { width: Math.max(LEAST_WIDTH, width), colour: isTerminal(stream) && !process.env.NO_COLOR };
}

/** Writes as fast as the reader takes it. If the reader has gone, as `head` does, the rest is quietly dropped. */
export async function print(pieces: Iterable<string>): Promise<void> {
  for (const block of encoded(pieces)) {
    const failure = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) =>
      process.stdout.write(block, resolve),
    );
    if (failure?.code === "EPIPE" || failure?.code === "ERR_STREAM_DESTROYED") return;
    if (failure) throw explained(failure, STATUS.error, "cannot write the results");
  }
}

export const printLines = (...lines: string[]): Promise<void> => print(lines.map((line) => `${line}\n`));

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function sayError(message: string, help?: string): void {
  const style = styleOf(process.stderr);
  say(paint(style, "bad", "error") + paint(style, "bold", `: ${printable(message)}`));
  if (help) say(`  = help: ${printable(help)}`);
}

export function sayDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) say(renderDiagnostics(diagnostics, styleOf(process.stderr)));
}
