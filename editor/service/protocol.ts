// What the language service offers. Everything is plain data, so it can cross to a worker or become LSP.
// Paths are those of `compiler/paths.ts`, with `std/NAME.dur` for the library. Offsets count UTF-16 units.

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Location extends Range {
  readonly path: string;
}

export interface Edit extends Location {
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface Problem extends Range {
  readonly severity: "error" | "warning";
  readonly code: string;
  /** Plain text, with the notes and the help on lines of their own. */
  readonly message: string;
  readonly related: readonly (Location & { readonly message: string })[];
  readonly fixes: readonly Fix[];
}

export type SymbolKind =
  | "variable"
  | "parameter"
  | "column"
  | "dimension"
  | "table"
  | "module"
  | "function"
  | "model"
  | "fit"
  | "shock"
  | "scenario"
  | "unit"
  | "output"
  | "check";

export interface Completion {
  readonly label: string;
  readonly kind: SymbolKind | "label" | "header" | "file" | "keyword" | "snippet";
  /** What it replaces. */
  readonly range: Range;
  /** For a snippet, with `${1:name}` placeholders. */
  readonly text: string;
  readonly isSnippet?: boolean;
  readonly detail?: string;
  /** Markdown, never to be shown as HTML. */
  readonly documentation?: string;
}

export interface Hover extends Range {
  /** Markdown, never to be shown as HTML. */
  readonly markdown: string;
  /** For a value that the file could `output`: how it is written there, as in `loans.pd`. */
  readonly variable?: string;
}

export interface Signature {
  readonly label: string;
  /** Each parameter's place in the label. */
  readonly parameters: readonly Range[];
  readonly active: number;
  readonly documentation?: string;
}

export interface InlayHint {
  readonly offset: number;
  readonly text: string;
}

export interface OutlineEntry extends Range {
  readonly name: string;
  readonly kind: SymbolKind;
  /** The place of the name. */
  readonly selection: Range;
  readonly children: readonly OutlineEntry[];
}

/** A `param` whose value is one number, which a slider can move. The range is that of its digits, with any sign. */
export interface NumberParameter extends Location {
  /** As `--set` takes it. */
  readonly name: string;
  readonly value: number;
  /** The text after the digits, such as `%` or ` EUR/tonne`. */
  readonly suffix: string;
  readonly documentation?: string;
}

/** The files around the open documents. None of these rejects. */
export interface Workspace {
  /** Undefined if there is no such file. */
  read(path: string): Promise<string | undefined>;
  /** Every file of the project, data files too. */
  list(): Promise<readonly string[]>;
  /** The column headers of a data file; none if it cannot be read. */
  headers(path: string): Promise<readonly string[]>;
}

/** No method rejects, whatever the text. Completions come best first. */
export interface LanguageService {
  /** An open document stands in for its file until it is closed. */
  setText(path: string, text: string): void;
  close(path: string): void;
  /** Says that a file has changed, appeared or gone outside the editor. */
  refresh(path: string): void;
  /** The text of an open document, a file or a library module. */
  textOf(path: string): Promise<string | undefined>;
  /**
   * Quick enough for every keystroke. With `thorough`, it also expands every scenario as `duress check` does, which
   * finds subtler cycles and changes that reach nothing. That takes several times as long, so ask for it second, after a
   * pause; its answer replaces the first.
   */
  problems(path: string, thorough?: boolean): Promise<readonly Problem[]>;
  completions(path: string, offset: number): Promise<readonly Completion[]>;
  hover(path: string, offset: number): Promise<Hover | undefined>;
  signature(path: string, offset: number): Promise<Signature | undefined>;
  inlayHints(path: string): Promise<readonly InlayHint[]>;
  definition(path: string, offset: number): Promise<Location | undefined>;
  references(path: string, offset: number): Promise<readonly Location[]>;
  rename(path: string, offset: number, name: string): Promise<{ edits: readonly Edit[] } | { refusal: string }>;
  outline(path: string): Promise<readonly OutlineEntry[]>;
  /** Those of the file and of all that it imports, the library apart. */
  parameters(path: string): Promise<readonly NumberParameter[]>;
  /** Undefined if the text has a syntax error, or if the formatter refuses its own result. */
  format(path: string): Promise<string | undefined>;
}
