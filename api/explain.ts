// Questions about one number. The code that answers them is loaded at the first.

import type { Attribution, Question, Sensitivities, Step } from "../runtime/explain/answers.js";
import type { Splitting } from "../runtime/explain/attribution.js";
import type { Extent } from "../runtime/explain/derivation.js";
import type { Study } from "../runtime/explain/study.js";
import type { CompiledProgram, RunOptions } from "./api.js";

export type StudyOptions = Pick<RunOptions, "threads" | "signal">;

async function studyOf(program: CompiledProgram, question: Question, options: StudyOptions): Promise<Study> {
  const { threads, signal } = options;
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1))
    throw new RangeError("threads must be a whole number from 1 up");
  const { openStudy } = await import("../runtime/explain/study.js");
  return openStudy(program, question, { threads, signal, host: program.host });
}

/** The equation that gives a number, with the values of its inputs, and so on down to parameters and data. */
export async function explain(
  program: CompiledProgram,
  question: Question,
  options: StudyOptions & Extent = {},
): Promise<Step> {
  const { derive } = await import("../runtime/explain/derivation.js");
  return derive(await studyOf(program, question, options), options);
}

/** A number's gap to the baseline, split over the scenario's shocks by their Shapley values. */
export async function attribute(
  program: CompiledProgram,
  question: Question,
  options: StudyOptions & Splitting = {},
): Promise<Attribution> {
  const { attributeGap } = await import("../runtime/explain/attribution.js");
  return attributeGap(await studyOf(program, question, options), options);
}

/** The derivatives of a number to every numeric parameter. */
export async function sensitivities(
  program: CompiledProgram,
  question: Question,
  options: StudyOptions = {},
): Promise<Sensitivities> {
  const { findSensitivities } = await import("../runtime/explain/sensitivities.js");
  return findSensitivities(await studyOf(program, question, options));
}
