// Cuts delimited text into rows, holding one piece of the file at a time. Quoting follows RFC 4180, and also allows
// spaces around a quoted cell and quotation marks inside an unquoted one.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { overlongRow, unclosedQuote } from "../../../diagnostics/reading.js";
import type { Batch } from "./batch.js";
import { RowScanner } from "./csv-scan.js";
import type { TextStream } from "./encoding.js";
import { MOST_COLUMNS } from "./scanner.js";
import type { Delimiter } from "./settings.js";
import type { Row, Rows } from "./sheet.js";

export const PIECE_BYTES = 262_144;
/** The end of the file, in which a footer is looked for. */
export const TAIL_BYTES = 8192;
const MOST_ROW_BYTES = 16e6;

const LINE_FEED = 10;
const RETURN = 13;
const SEARCHED_BYTES = 256;

const CHARACTERS: Readonly<Record<Delimiter, string>> = { ",": ",", ";": ";", "|": "|", tab: "\t", spaces: " " };

export const splitPlain = (text: string, delimiter: Delimiter): string[] =>
  delimiter === "spaces" ? text.trim().split(/[ \t]+/) : text.split(CHARACTERS[delimiter]);

/** Looks a stretch at a time, since a file may lack one of the two marks altogether. */
function lineEnd(bytes: Uint8Array, from: number, end: number): number {
  for (let at = from; at < end; at += SEARCHED_BYTES) {
    const stretch = bytes.subarray(at, Math.min(at + SEARCHED_BYTES, end));
    const feed = stretch.indexOf(LINE_FEED);
    const before = (feed < 0 ? stretch : stretch.subarray(0, feed)).indexOf(RETURN);
    if (before >= 0 || feed >= 0) return at + (before >= 0 ? before : feed);
  }
  return end;
}

export class CsvRows implements Rows {
  position = 0;
  line = 1;
  private bytes: Uint8Array;
  private scanner?: RowScanner;
  private end = 0;
  /** Just past the last whole line in `bytes`. */
  private linesEnd = 0;
  private exhausted = false;
  private terminated = true;
  private readonly size: number;

  /** With `eurostat`, the first cell of each row is itself a list of cells, joined by commas. */
  constructor(
    private readonly stream: TextStream,
    private readonly file: string,
    private readonly delimiter: Delimiter,
    private readonly eurostat: boolean,
  ) {
    this.size = stream.remaining;
    this.bytes = new Uint8Array(Math.min(PIECE_BYTES, Math.ceil(this.size) + 16));
  }

  private get remaining(): number {
    return this.end - this.position + (this.exhausted ? 0 : this.stream.remaining);
  }

  get nearEnd(): boolean {
    return this.remaining <= TAIL_BYTES;
  }

  get progress(): number {
    return 1 - this.remaining / this.size;
  }

  scan(batch: Batch, width: number, lastLine: number): void {
    if (this.delimiter === "spaces" || this.eurostat || Math.max(width, batch.modes.length) > MOST_COLUMNS) return;
    // The kernel reads from its own memory, so the buffer moves there, and moves again if it had to grow.
    if (this.scanner?.text !== this.bytes) {
      this.scanner = new RowScanner(
        this.stream,
        batch,
        CHARACTERS[this.delimiter].charCodeAt(0),
        width,
        this.bytes.length,
      );
      this.scanner.text.set(this.bytes);
      this.bytes = this.scanner.text;
    }
    for (;;) {
      const limit = Math.min(this.linesEnd, Math.floor(this.position + this.remaining - TAIL_BYTES));
      this.scanner.scan(this, limit, Math.min(batch.capacity, batch.rows + lastLine - this.line + 1));
      if (this.position < this.linesEnd || this.exhausted) return;
      this.refill();
      if (this.scanner.text !== this.bytes) return;
    }
  }

  next(): Row | undefined {
    const { line } = this;
    const text = this.nextLine();
    if (text === undefined) return undefined;
    const cells: string[] = text.includes('"') ? [] : splitPlain(text, this.delimiter);
    const closed = cells.length > 0 || this.splitQuoted(text, line, cells);
    if (this.eurostat) cells.splice(0, 1, ...cells[0].split(","));
    return { line, cells, ending: !closed ? "unclosed" : this.terminated ? undefined : "unterminated" };
  }

  /** Reads further lines while a quoted cell is open. Returns false if the file's last line leaves one open. */
  private splitQuoted(firstLine: string, line: number, cells: string[]): boolean {
    const spaces = this.delimiter === "spaces";
    const separator = CHARACTERS[this.delimiter];
    const prepare = (raw: string): string => (spaces ? raw.replaceAll("\t", " ").trimEnd() : raw);
    const site = { place: { file: this.file, line } };
    let text = prepare(firstLine);
    for (let at = 0; at <= text.length; at++) {
      while (text[at] === " ") at++;
      let start = at;
      if (text[at] === '"') {
        let cell = "";
        for (at++; ;) {
          const quote = text.indexOf('"', at);
          if (quote >= 0) {
            const doubled = text[quote + 1] === '"';
            cell += text.slice(at, doubled ? quote + 1 : quote);
            at = quote + (doubled ? 2 : 1);
            if (doubled) continue;
            break;
          }
          cell += `${text.slice(at)}\n`;
          if (cell.length > MOST_ROW_BYTES) throw new DuressError(unclosedQuote(site));
          const more = this.nextLine();
          if (more === undefined) {
            if (start < 0) throw new DuressError(unclosedQuote(site));
            cells.push(cell);
            return false;
          }
          [text, at, start] = [prepare(more), 0, -1];
        }
        if (!spaces) while (text[at] === " ") at++;
        if (at === text.length || text[at] === separator) {
          cells.push(cell);
          continue;
        }
        // `"Big" Bank` is plain text, but across lines the same pattern means that a stray quote has swallowed rows.
        if (start < 0) throw new DuressError(unclosedQuote(site));
      }
      const stop = text.indexOf(separator, at);
      at = stop < 0 ? text.length : stop;
      cells.push(text.slice(start, at));
    }
    return true;
  }

  private nextLine(): string | undefined {
    while (this.position >= this.linesEnd && !this.exhausted) this.refill();
    const { bytes, position, end } = this;
    if (position >= end) return undefined;
    const at = lineEnd(bytes, position, end);
    this.terminated = at < end;
    this.position = Math.min(end, bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1);
    return this.stream.decode(bytes, position, at, this.line++);
  }

  private refill(): void {
    this.bytes.copyWithin(0, this.position, this.end);
    this.end -= this.position;
    this.position = 0;
    if (this.end === this.bytes.length) {
      if (this.end > MOST_ROW_BYTES)
        throw new DuressError(overlongRow({ place: { file: this.file, line: this.line } }, MOST_ROW_BYTES));
      const larger = new Uint8Array(this.end * 2);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const count = this.stream.read(this.bytes.subarray(this.end));
    this.exhausted = count === 0;
    this.end += count;
    // A carriage return at the very end may be the first half of a line end.
    let at = this.bytes[this.end - 1] === RETURN ? this.end - 1 : this.end;
    while (at > 0 && this.bytes[at - 1] !== LINE_FEED && this.bytes[at - 1] !== RETURN) at--;
    this.linesEnd = at;
  }
}
