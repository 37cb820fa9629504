// What passes between the page and the workers that run programs. All of it is small, however large the run.

import type { Attribution, Question, Sensitivities, Step } from "../../../runtime/explain/answers.js";
import type { Output } from "../../../runtime/result.js";

/** Lines and columns count from 1. */
export interface Place {
  readonly path: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Message {
  readonly kind: "error" | "warning" | "check";
  readonly title: string;
  readonly details: readonly string[];
  readonly places: readonly Place[];
}

export interface Summary {
  readonly output: Output;
  /** Says what was left out or condensed. */
  readonly note?: string;
  /** Some labels are missing from `output`. */
  readonly isCut?: boolean;
  /** What a chart is drawn from. Absent if that would be too much. */
  readonly drawn?: Output;
}

export interface Shown {
  readonly level: Summary;
  /** From the baseline. Absent where that has no meaning. */
  readonly difference?: Summary;
}

export interface Results {
  readonly outputs: readonly Shown[];
  readonly scenarios: readonly string[];
  readonly checks: { readonly tally: string; readonly count: number; readonly passed: boolean };
  readonly seconds: number;
  readonly paths: number | null;
}

export interface Outcome {
  /** Absent after an error. */
  readonly results?: Results;
  readonly messages: readonly Message[];
}

export interface Preview {
  readonly headers: readonly string[];
  /** One for each header, if the whole file could be read. */
  readonly types?: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly facts: readonly string[];
  readonly sheets: readonly string[];
  readonly sheet?: string;
}

export type DownloadFormat = "xlsx" | "csv";

export interface RunWorker {
  /** Undefined if it was cancelled. */
  run(path: string): Promise<Outcome | undefined>;
  /** The values of a variable, or the reason why there are none. Undefined if it was cancelled. */
  values(path: string, variable: string): Promise<Summary | string | undefined>;
  /** One level of a derivation, below the inputs at `steps`. These three reject with a message to show. */
  explain(path: string, question: Question, steps: readonly number[]): Promise<Step>;
  attribute(path: string, question: Question): Promise<Attribution>;
  sensitivities(path: string, question: Question): Promise<Sensitivities>;
  cancel(): void;
  /** Every cell of the last run. */
  download(format: DownloadFormat): Promise<Blob>;
  preview(path: string, sheet?: string): Promise<Preview>;
  /** These files are to be read again. */
  forget(paths: readonly string[]): void;
}

export interface PageFiles {
  bytesOf(path: string): Promise<Uint8Array | undefined>;
  list(): readonly string[];
}

export interface RunPage extends PageFiles {
  progress(fraction: number): void;
}
