// What a run returns. Outputs are dense arrays with their labels; report/ turns them into rows, tables and files.

import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { ChartKind } from "../grammar/output-options.js";

export type Value = number | boolean | string;

/** One output in one scenario. */
export interface OutputSeries {
  readonly scenario: string;
  /** The labels of each of the output's dimensions. */
  readonly labels: readonly (readonly string[])[];
  /**
   * One value a cell, the last dimension varying fastest, in the output's unit. `undefined` and NaN mark a cell that
   * the output's `where` leaves out; nothing else is ever missing.
   */
  readonly values: Float64Array | readonly (Value | undefined)[];
  /** Where `with hurdle:` puts its line, in the output's unit. */
  readonly hurdle?: number;
}

export interface Output {
  readonly name: string;
  /** Empty for a plain number. */
  readonly unit: string;
  readonly dims: readonly string[];
  /** The dimension that a table should show across, if not time. */
  readonly across?: string;
  readonly documentation?: string;
  /** What `with chart:` asks for. */
  readonly chart?: ChartKind;
  /** The quantile that `with level:` marks on a histogram. */
  readonly level?: number;
  readonly series: readonly OutputSeries[];
}

export interface CheckResult {
  readonly name: string;
  readonly scenario: string;
  readonly passed: boolean;
  /** For a failed check: its place, the first failing cell and the values compared there. */
  readonly failure?: Diagnostic;
}

export interface Manifest {
  /** The version of this layout. */
  readonly format: 1;
  /** The version of Duress. */
  readonly version: string;
  readonly seed: number | null;
  readonly paths: number | null;
  /** Each parameter's expression, after `--set`. */
  readonly parameters: Readonly<Record<string, string>>;
  /** SHA-256 of every source and data file, by its path from the main file's folder. */
  readonly files: Readonly<Record<string, string>>;
}

export interface RunResult {
  readonly outputs: readonly Output[];
  readonly checks: readonly CheckResult[];
  readonly warnings: readonly Diagnostic[];
  /** Wall seconds. */
  readonly timings: { readonly compile: number; readonly load: number; readonly run: number };
  readonly manifest: Manifest;
}
