// What a message is made of. Messages are data, so the terminal, the editor and the API can each show them their way.

/** A text that messages can point into. */
export interface Source {
  readonly path: string;
  readonly text: string;
}

/** The characters `start` up to, but not including, `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export interface Label {
  readonly span: Span;
  readonly text?: string;
}

/** A place in a data file. Lines count from 1; `cell` is a workbook address such as `B12`. */
export interface DataPlace {
  readonly file: string;
  readonly sheet?: string;
  readonly line?: number;
  readonly cell?: string;
  readonly column?: string;
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly message: string;
  /** The first label is the primary one. */
  readonly labels: readonly Label[];
  readonly place?: DataPlace;
  readonly notes?: readonly string[];
  readonly help?: string;
}

export type Details = Pick<Diagnostic, "place" | "notes" | "help">;

type Where = Span | readonly Label[] | undefined;

function labelsOf(where: Where): readonly Label[] {
  if (where === undefined) return [];
  return "source" in where ? [{ span: where }] : where;
}

export function error(code: string, message: string, where: Where, details: Details = {}): Diagnostic {
  return { severity: "error", code, message, labels: labelsOf(where), ...details };
}

export function warning(code: string, message: string, where: Where, details: Details = {}): Diagnostic {
  return { ...error(code, message, where, details), severity: "warning" };
}

/** Thrown for a mistake in a program or its data; anything else that is thrown is a fault in Duress. */
export class DuressError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(...diagnostics: Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
    this.name = "DuressError";
    this.diagnostics = diagnostics;
  }
}

/** `loans.csv, line 12, column "Balance"` */
export function describePlace({ file, sheet, line, cell, column }: DataPlace): string {
  const parts = [file, sheet && `sheet ${JSON.stringify(sheet)}`, cell ? `cell ${cell}` : line && `line ${line}`];
  return [...parts, column !== undefined && `column ${JSON.stringify(column)}`].filter(Boolean).join(", ");
}

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

export const isWithin = (inner: Span, outer: Span): boolean =>
  inner.source === outer.source && inner.start >= outer.start && inner.end <= outer.end;

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

/** The line and column of an offset, both counted from 1. */
export function positionOf(source: Source, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let at = source.text.indexOf("\n"); at >= 0 && at < offset; at = source.text.indexOf("\n", at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
