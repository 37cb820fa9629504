// Renders a message for a terminal: the headline, the source lines with their labels, then notes and help.

import { describePlace, positionOf, type Diagnostic, type Label, type Source } from "../diagnostics/diagnostic.js";

export interface RenderOptions {
  readonly colour?: boolean;
}

const STYLES = { error: "1;31", warning: "1;33", frame: "34", bold: "1" } as const;
type Paint = (style: keyof typeof STYLES, text: string) => string;

/** Of a longer line, only the part around its labels is shown. */
const MOST_COLUMNS = 140;

interface Mark {
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly text?: string;
  readonly primary: boolean;
}

/** Text from a file must not move the cursor or recolour the terminal. */
// oxlint-disable-next-line no-control-regex
export const printable = (text: string): string =>
  text.replace(/[\0-\x1f\x7f-\x9f]/g, (found) => (found === "\t" ? " " : "�"));

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]|\p{Emoji_Presentation}/u;

/** The columns that text takes in a terminal. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text].reduce(
    (width, character) => width + (/\p{M}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1),
    0,
  );
}

function lineAt({ text }: Source, offset: number): string {
  const end = text.indexOf("\n", offset);
  return text
    .slice(offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1, end < 0 ? undefined : end)
    .replace(/\r$/, "");
}

function annotate(line: string, marks: readonly Mark[], paint: (mark: Mark, text: string) => string): string[] {
  const from = line.length <= MOST_COLUMNS ? 0 : Math.max(0, marks[0].column - MOST_COLUMNS / 3);
  const shown = (from > 0 ? "…" : "") + printable(line.slice(from > 0 ? from + 1 : 0, from + MOST_COLUMNS));
  const placed = marks
    .filter(({ column }) => column >= from && column <= from + MOST_COLUMNS)
    .map((mark) => {
      const start = Math.floor(mark.column - from);
      const rule = (mark.primary ? "^" : "─").repeat(Math.max(1, widthOf(shown.slice(start, start + mark.length))));
      return { mark, start: widthOf(shown.slice(0, start)), rule };
    })
    .toSorted((a, b) => a.start - b.start);
  const rows: string[] = [];
  // Marks that do not touch share a row. The last one's text follows it, and the others' go underneath.
  for (let rest = placed; rest.length > 0;) {
    let end = -1;
    const row = rest.filter(({ start, rule }) => start > end && (end = start + rule.length) > 0);
    rest = rest.filter((item) => !row.includes(item));
    const gaps = row.map(({ start }, at) => start - (at > 0 ? row[at - 1].start + row[at - 1].rule.length : 0));
    const last = row.at(-1)!.mark;
    rows.push(
      row.map(({ mark, rule }, at) => " ".repeat(gaps[at]) + paint(mark, rule)).join("") +
        (last.text ? ` ${paint(last, printable(last.text))}` : ""),
    );
    for (const { mark, start } of row.slice(0, -1).toReversed())
      if (mark.text) rows.push(" ".repeat(start) + paint(mark, printable(mark.text)));
  }
  return [shown + (line.length > from + MOST_COLUMNS ? "…" : ""), ...rows];
}

function markOf({ span, text }: Label, primary: boolean): Mark {
  const { line, column } = positionOf(span.source, span.start);
  return { line, column: column - 1, length: span.end - span.start, text, primary };
}

export function renderDiagnostic(diagnostic: Diagnostic, { colour = false }: RenderOptions = {}): string {
  const { severity, code, message, labels, place, notes = [], help } = diagnostic;
  const paint: Paint = (style, text) => (colour ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text);
  const marks = labels.map((label, at) => ({ ...markOf(label, at === 0), span: label.span }));
  const width = Math.max(2, ...marks.map(({ line }) => String(line).length));
  const frame = (text: string, number = ""): string => paint("frame", number.padStart(width) + text);
  const lines = [`${paint(severity, `${severity}[${code}]`)}${paint("bold", `: ${printable(message)}`)}`];
  if (place && !message.includes(describePlace(place))) lines.push(`${frame("→")}  ${printable(describePlace(place))}`);
  for (const source of new Set(marks.map(({ span }) => span.source))) {
    const own = marks.filter(({ span }) => span.source === source);
    lines.push(`${frame("┌─")} ${printable(source.path)}:${own[0].line}:${own[0].column + 1}`, frame("│"));
    for (const number of new Set(own.map(({ line }) => line).toSorted((a, b) => a - b))) {
      const here = own.filter(({ line }) => line === number);
      const [text, ...rules] = annotate(lineAt(source, here[0].span.start), here, (mark, part) =>
        paint(mark.primary ? severity : "frame", part),
      );
      lines.push(`${frame("│", String(number))} ${text}`, ...rules.map((rule) => `${frame("│")} ${rule}`));
    }
  }
  lines.push(...notes.map((note) => `${frame("=")} note: ${printable(note)}`));
  if (help) lines.push(`${frame("=")} help: ${printable(help)}`);
  return lines.join("\n");
}

export function renderDiagnostics(diagnostics: readonly Diagnostic[], options?: RenderOptions): string {
  return diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, options)}\n`).join("\n");
}
