// Declares the statements that can stand in any block of equations, and says which statement belongs where.

import { textOf } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import { OUTPUT_OPTIONS, type OutputOption } from "../../grammar/output-options.js";
import type { Argument, Statement, StatementOf } from "../../grammar/syntax.js";
import { isKey } from "../functions.js";
import type { Output, Scenario, SolveBlock, Term } from "../model.js";
import { placeIn, type Context, type Place } from "./context.js";
import { declareDimension } from "./dimensions.js";
import { declareVariable, defineCompanion, splitTransform } from "./equations.js";
import { declareEstimate, outputsOf } from "./estimates.js";
import { declareHistory } from "./history.js";
import { peek } from "./lookup.js";
import { overrideParameter } from "./settings.js";
import { declareSolve } from "./solves.js";
import { BROKEN, type Block, type Scope } from "./scope.js";
import { resolveTerm } from "./terms.js";
import { resolveUnit } from "./units.js";

const EVERYWHERE: readonly Statement["kind"][] = [
  "equation",
  "draw",
  "init",
  "terminal",
  "check",
  "solve",
  "estimate",
  "broken",
];
const IN_TABLES: readonly Statement["kind"][] = ["column", "options", "filter", "param", "output"];

const ALSO_ALLOWED: Readonly<Record<Block, readonly Statement["kind"][]>> = {
  file: [
    "history",
    "import",
    "time",
    "simulate",
    "unit",
    "dim",
    "table",
    "param",
    "output",
    "fn",
    "model",
    "shock",
    "scenario",
  ],
  data: IN_TABLES,
  portfolio: IN_TABLES,
  model: ["history", "param", "output", "dim"],
  fn: ["return", "dim"],
  shock: [],
  scenario: [],
};

function resolveOptions(context: Context, place: Place, written: readonly Argument[] = []): Output["options"] {
  const options: Partial<Record<OutputOption, Term>> = {};
  for (const { name, value } of written) {
    const { text, span } = name!;
    if (!isKey(OUTPUT_OPTIONS, text)) context.report(messages.unknownOption(name!, Object.keys(OUTPUT_OPTIONS)));
    else if (options[text]) context.report(messages.declaredTwice(text, span, options[text].span));
    else options[text] = resolveTerm(context, place, value);
  }
  return options;
}

/** An imported file's outputs are its own affair; `output macro.gdp` shows one. */
function defineOutput(context: Context, scope: Scope, statement: StatementOf<"output">): void {
  const { prefix, trial } = scope.setting;
  const shown = statement.value ? splitTransform(statement.left).target : statement.left;
  if (statement.value && shown.kind !== "name") return;
  const name = prefix + textOf(shown.span);
  const place = placeIn(scope, name);
  const options = resolveOptions(context, place, statement.options);
  const group = peek(scope, "value", shown);
  if (group?.kind === "group" && group.estimation) {
    if (trial || !scope.setting.main) return;
    context.model.outputs.push(
      ...outputsOf(group.estimation, name, statement.span).map((one) => ({ ...one, options })),
    );
    return;
  }
  const value = resolveTerm(context, place, shown);
  const unit = statement.unit && resolveUnit(context, scope, statement.unit);
  const where = statement.where && resolveTerm(context, place, statement.where);
  if (trial || !scope.setting.main) return;
  const { span } = statement;
  const earlier = context.model.outputs.find((output) => output.name === name);
  if (earlier && !statement.value) context.report(messages.declaredTwice(`output ${name}`, span, earlier.span));
  if (!earlier)
    context.model.outputs.push({
      name,
      span,
      value,
      unit: unit && { unit, span: statement.unit!.span },
      where,
      options,
    });
}

export function defineCheck(
  context: Context,
  scope: Scope,
  statement: StatementOf<"check">,
  scenario?: Scenario,
): void {
  const { name, span } = statement;
  const { prefix, calls, trial } = scope.setting;
  const place = placeIn(scope, scenario ? name.text : prefix + name.text);
  const condition = resolveTerm(context, place, statement.condition);
  const where = statement.where && resolveTerm(context, place, statement.where);
  const label = calls.length > 0 ? `${prefix.slice(0, -1)}: ${name.text}` : name.text;
  if (!trial) context.model.checks.push({ name: label, span, condition, where, scenario });
}

export function declareStatements(
  context: Context,
  scope: Scope,
  body: readonly Statement[],
  solve?: SolveBlock,
): void {
  const { block } = scope.setting;
  for (const statement of body) {
    const allowed = solve ? ["start", "param", "output"] : ALSO_ALLOWED[block];
    if (!EVERYWHERE.includes(statement.kind) && !allowed.includes(statement.kind)) {
      context.report(messages.misplaced(statement.kind, solve ? "solve" : block, statement.span));
    }
    switch (statement.kind) {
      case "dim":
        if (block === "fn" || block === "model") declareDimension(context, scope, scope.child({}), statement);
        break;
      case "param":
        if (block === "file" && statement.left.kind === "member") overrideParameter(context, scope, statement);
        else declareVariable(context, scope, statement, solve);
        break;
      case "equation":
      case "draw":
        declareVariable(context, scope, statement, solve);
        break;
      case "output":
        if (statement.value) declareVariable(context, scope, statement, solve);
        context.later("define", () => defineOutput(context, scope, statement));
        break;
      case "init":
      case "terminal":
      case "start":
        context.later("define", () => defineCompanion(context, scope, statement));
        break;
      case "history":
        context.later("bind", () => declareHistory(context, scope, statement));
        break;
      case "check":
        context.later("define", () => defineCheck(context, scope, statement));
        break;
      case "estimate":
        declareEstimate(context, scope, statement, solve);
        break;
      case "solve":
        declareSolve(context, scope, statement);
        break;
      case "broken":
        for (const space of ["value", "function", "unit", "shock", "scenario"] as const) {
          if (statement.name && !scope.own(space, statement.name.text)) scope.set(space, statement.name.text, BROKEN);
        }
    }
  }
}
