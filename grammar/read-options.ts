// The options that a `with` line may give to a data file. The compiler checks names and values against this table,
// and the editor shows its documentation.

export interface ReadOption {
  readonly type: "text" | "number" | "bool" | "texts";
  readonly choices?: readonly string[];
  readonly documentation: string;
}

export const READ_OPTIONS: Readonly<Record<string, ReadOption>> = {
  sheet: {
    type: "text",
    documentation: "The sheet of a workbook. Without it, the one sheet that has the declared columns is read.",
  },
  delimiter: {
    type: "text",
    choices: [",", ";", "|", "tab", "spaces"],
    documentation: 'What separates the cells of a text file. "spaces" is any run of spaces and tabs.',
  },
  encoding: {
    type: "text",
    choices: [
      "utf-8",
      "utf-16le",
      "utf-16be",
      "windows-1250",
      "windows-1251",
      "windows-1252",
      "windows-1253",
      "windows-1254",
      "windows-1255",
      "windows-1256",
      "windows-1257",
      "macintosh",
      "gbk",
      "big5",
      "shift_jis",
      "euc-kr",
    ],
    documentation: "The encoding of a text file. UTF-8, UTF-16 and Windows-1252 are recognised without it.",
  },
  decimal: {
    type: "text",
    choices: [".", ","],
    documentation: "The decimal mark. The other of the two then separates thousands.",
  },
  dates: {
    type: "text",
    choices: ["dmy", "mdy", "excel", "sas"],
    documentation:
      'How dates are written: day first, month first, or as days counted from 1900 ("excel") or from 1960 ("sas").',
  },
  frequency: {
    type: "text",
    choices: ["yearly", "quarterly", "monthly"],
    documentation:
      "The frequency of the file's dates, where their spacing does not show it. Each date then stands for the period it falls in.",
  },
  header_line: { type: "number", documentation: "The line that holds the headers, counted from 1." },
  first_line: { type: "number", documentation: "The first line of data, to pass over a row of units or a preamble." },
  last_line: { type: "number", documentation: "The last line of data. All below it is left unread." },
  columns: {
    type: "texts",
    documentation: "Names for the columns of a file that has no header. With `header_line`, they replace that line's.",
  },
  ignore: {
    type: "texts",
    documentation: "Headers that are not part of a layout read `across`. A `*` stands for any text.",
  },
  missing: { type: "texts", documentation: 'Further marks of a missing cell, such as ["-", "-999"].' },
  flags: {
    type: "bool",
    documentation: "Whether letters after a number, as in `7.3 u`, are Eurostat's flags and can be dropped.",
  },
  short_rows: {
    type: "text",
    choices: ["pad"],
    documentation: '"pad" reads the absent cells of a short row as missing. Without it, a short row is an error.',
  },
  truncated: {
    type: "text",
    choices: ["skip"],
    documentation: '"skip" leaves out a last row that was cut short, with a warning.',
  },
  totals: {
    type: "text",
    choices: ["skip", "keep"],
    documentation: 'Whether a last row named "Total" is left out or read as data.',
  },
};
