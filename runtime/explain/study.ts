// What every answer starts from: the data, the variable and cell that a question means, and its value.

import { inReadingOrder, type Program } from "../../compiler/compile.js";
import { orderOf } from "../../compiler/components.js";
import { Expansion, type Frame } from "../../compiler/expand/frame.js";
import { expandVariable } from "../../compiler/expand/variables.js";
import { labelAt, type Axis } from "../../compiler/graph/axis.js";
import { operandsOf, type Node } from "../../compiler/graph/node.js";
import { sortedDimensions, type Model, type Output, type Scenario, type Variable } from "../../compiler/model.js";
import { resolveCycles } from "../../compiler/solve/cycles.js";
import { formatUnit, type Unit } from "../../compiler/units.js";
import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/explain.js";
import { loadData } from "../data/dataset.js";
import { Library } from "../data/library.js";
import { evaluatorFor, type EngineOptions, type Request } from "../engine/evaluate.js";
import { decoder, naturalUnit, type Session } from "../outputs.js";
import type { Cell } from "../reference/meanings.js";
import { referredTo, selectScenarios } from "../run.js";
import { explainBadValue } from "../trace/explain.js";
import { rangesAt } from "../trace/follow.js";
import type { Figure, Question } from "./answers.js";
import { chooseCell, splitName } from "./cells.js";

export interface Study extends Session {
  readonly library: Library;
  readonly frame: Frame;
  readonly variable: Variable;
  readonly cell: Cell;
  readonly unit: Unit;
  /** In base units. */
  readonly value: number;
  readonly figure: Figure;
}

export const isNamed = ({ role, name }: Variable): boolean => role !== "inner" && !name.includes(":");

const outputOf = ({ outputs }: Model, variable: Variable): Output | undefined =>
  outputs.find(({ value }) => value.kind === "variable" && value.variable === variable);

/** An output has the unit of its table. A parameter or a column keeps the `%` that it was written with. */
export function unitOf({ model, typing }: Program, variable: Variable): Unit {
  const output = outputOf(model, variable);
  const { holds } = typing.types.get(variable)!;
  if (output) return output.unit?.unit ?? naturalUnit(holds);
  const isWritten = variable.role === "param" || variable.role === "column";
  return (isWritten && holds.kind === "number" && holds.unit) || naturalUnit(holds);
}

export const unitOfChange = (unit: string): string => (unit === "%" ? "pp" : unit);

export function labelsAt(axes: readonly Axis[], cell: Cell): Record<string, string> {
  return Object.fromEntries(axes.map((axis) => [axis.name, labelAt(axis, cell.get(axis)!)]));
}

export const requestAt = (node: Node, cell: Cell): Request => ({
  node,
  axes: node.axes,
  ranges: rangesAt(node.axes, cell),
});

/** Completes the graph under some nodes, so that they have their axes and can be evaluated. */
export function complete(expansion: Expansion, roots: readonly Node[], done?: Set<Node>): void {
  expansion.finish();
  const { faults } = resolveCycles(roots, true, { done });
  const errors = [...expansion.diagnostics, ...faults];
  if (errors.length > 0) throw new DuressError(...inReadingOrder(errors, []));
  if (done) for (const node of orderOf(roots, operandsOf).items) done.add(node);
}

export function* batchesOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

/** An imported value may be named without its prefix if that is clear. */
function findVariable({ outputs, variables }: Model, name: string): Variable {
  const output = outputs.find((one) => one.name === name);
  if (output?.value.kind === "variable") return output.value.variable;
  const named = variables.filter(isNamed);
  const exact = named.find((variable) => variable.name === name);
  const matches = exact ? [exact] : named.filter((variable) => variable.name.endsWith(`.${name}`));
  if (matches.length === 1) return matches[0];
  const shown = outputs.filter(({ value }) => value.kind === "variable");
  const members = matches.length > 0 ? matches : named.filter((variable) => variable.name.startsWith(`${name}.`));
  const [some, all, others] = [members, named, shown].map((list) => list.map((one) => one.name));
  throw new DuressError(messages.unknownSubject(name, some, all, others));
}

/** The data of these scenarios, and of all that an `@` names. */
export const dataFor = (program: Program, scenarios: readonly Scenario[], library: Library): Promise<Session["data"]> =>
  loadData(program, [...new Set([...scenarios, ...referredTo(program.model)])], library);

export async function openStudy(program: Program, question: Question, options: EngineOptions): Promise<Study> {
  const { model, typing } = program;
  const [scenario] = selectScenarios(model, [question.scenario ?? "baseline"]);
  const { name, subscripts } = splitName(question.name);
  const variable = findVariable(model, name);
  const library = new Library(options.host);
  const data = await dataFor(program, [scenario], library);
  const session: Session = { program, data, evaluate: evaluatorFor(options) };
  const frame = new Expansion(model, typing, data).frame(scenario);
  const node = expandVariable(frame, variable);
  complete(frame.expansion, [node]);

  const output = outputOf(model, variable);
  const { holds, dimensions } = typing.types.get(variable)!;
  const own = sortedDimensions(
    dimensions,
    node.axes.flatMap((axis) => axis.dimension ?? []),
  );
  // An output's table shows in every scenario the dimensions that any of them gives it.
  const allowed = sortedDimensions(own, (output && program.outputDimensions.get(output)) ?? []);
  const given = Object.entries(question.at ?? {}).map(([dimension, label]) => ({ dimension, label }));
  const [axes, optional] = [own, allowed].map((list) => list.map((dimension) => frame.data.axis(dimension)));
  const cell = chooseCell(name, [...given, ...subscripts], { axes, optional, data: frame.data });

  const [[value]] = await session.evaluate([requestAt(node, cell)]);
  if (!Number.isFinite(value)) {
    const victim = { kind: "output", name, span: variable.span, scenario } as const;
    throw new DuressError(await explainBadValue({ node, cell }, victim, data, session.evaluate));
  }
  const unit = unitOf(program, variable);
  const figure = {
    name: variable.name,
    scenario: scenario.name,
    at: labelsAt(axes, cell),
    value: decoder(holds, unit, scenario, data)(value + 0),
    unit: formatUnit(unit),
  };
  return { ...session, library, frame, variable, cell, unit, value, figure };
}

export function requireNumber({ figure }: Study): number {
  if (typeof figure.value !== "number") throw new DuressError(messages.notANumber(figure.name));
  return figure.value;
}
