// Declares an `estimate` block. Its equations define variables beside it, like any others; its coefficients and
// statistics are members of the fit.

import type { Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Coefficient, Statement, StatementOf } from "../../grammar/syntax.js";
import { METHODS, type Method } from "../functions.js";
import {
  mentions,
  restsOn,
  STATISTICS,
  type Dimension,
  type Estimation,
  type Output,
  type Quantity,
  type SolveBlock,
  type Term,
  type Variable,
} from "../model.js";
import { placeIn, type Context } from "./context.js";
import { declareVariable, definedName, splitTransform } from "./equations.js";
import { leftSide } from "./history.js";
import { lookUpDimensions } from "./lookup.js";
import { resolveTiming } from "./scenarios.js";
import { BROKEN, type Scope } from "./scope.js";
import { declareSolve } from "./solves.js";
import { declareStatements } from "./statements.js";
import { apply, resolveTerm } from "./terms.js";

const REGRESSIONS = METHODS.filter((method) => method !== "ml");

/** The estimators that each option goes with. */
const OPTIONS: Readonly<Record<string, readonly Method[]>> = {
  errors: REGRESSIONS,
  lags: REGRESSIONS,
  weights: REGRESSIONS,
  instruments: ["2sls"],
  level: ["quantile"],
};

type Block = StatementOf<"estimate">;

const use = (variable: Variable): Term => ({ kind: "variable", variable, span: variable.span });

function namesIn(node: unknown): string[] {
  if (typeof node !== "object" || node === null) return [];
  const { kind, name } = node as { kind?: string; name?: string };
  return kind === "name"
    ? [name!]
    : Object.entries(node).flatMap(([key, part]) => (key === "span" || key === "unit" ? [] : namesIn(part)));
}

function member(context: Context, scope: Scope, name: string, definition: Term): Variable {
  const variable = context.variable(scope, scope.setting.prefix + name, definition.span, "equation");
  variable.definition = definition;
  // A coefficient that is called `sigma` or `t` keeps its name.
  if (!scope.own("value", name)) scope.set("value", name, { kind: "variable", variable });
  return variable;
}

/** `fit.se.a`, `fit.t.a` and `fit.p.a` */
function declareMeasures(context: Context, members: Scope, estimation: Estimation): void {
  const [errors, ratios, chances] = ["se", "t", "p"].map((name) => {
    const scope = members.child({ prefix: `${members.setting.prefix}${name}.` });
    if (!members.own("value", name)) members.set("value", name, { kind: "group", scope });
    return scope;
  });
  for (const { variable: coefficient, label } of estimation.coefficients) {
    const { span } = coefficient;
    const error = member(context, errors, label, { kind: "estimated", estimation, quantity: "se", coefficient, span });
    member(context, ratios, label, apply("/", span, use(coefficient), use(error)));
    member(context, chances, label, { kind: "estimated", estimation, quantity: "p", coefficient, span });
  }
}

function declareCoefficient(context: Context, home: Scope, estimation: Estimation, coefficient: Coefficient): void {
  const { name, over, value, where, low } = coefficient;
  const { span } = name;
  const left = { kind: "name", name: name.text, span } as const;
  if (value) return declareVariable(context, home, { kind: "param", left, over, value, span });
  if (low) context.report(messages.misfit("a bracket", estimation.method, low.span));
  const variable = context.variable(home, home.setting.prefix + name.text, span, "equation");
  variable.definition = { kind: "estimated", estimation, quantity: "estimate", coefficient: variable, span };
  const entry: Estimation["coefficients"][number] = { variable, label: name.text };
  if (context.declare(home, "value", name, { kind: "variable", variable })) estimation.coefficients.push(entry);
  context.later("define", () => {
    variable.over = lookUpDimensions(context, home, over) ?? [];
    entry.where = where && resolveTerm(context, placeIn(home, variable.name), where);
  });
}

/** `init` gives what is observed. Across rows that is no history, so it is not an `init` in the usual sense. */
function observe(context: Context, scope: Scope, estimation: Estimation): void {
  const {
    time,
    scenarios: [baseline],
  } = context.model;
  const observed = new Map<Variable, Term>();
  for (const equation of estimation.equations) {
    const { variable } = equation;
    const { init, sides, residual, span } = variable;
    if (!init) context.report(messages.notObserved(variable.name.slice(scope.setting.prefix.length), span));
    equation.observed = init ?? { kind: "error", span };
    observed.set(variable, equation.observed);
    if (init && !restsOn(init, (part) => mentions(part, time))) variable.init = undefined;
    if (!sides || residual!.definition.kind !== "error") continue;
    const isLogit = estimation.method === "logit";
    const left = isLogit ? use(variable) : leftSide(context, placeIn(scope, variable.name), variable, sides.transform);
    const value = apply("-", span, left, isLogit ? variable.definition : sides.right);
    residual!.definition = {
      kind: "inScenario",
      value,
      scenario: { ...baseline, dataOf: baseline, observed, historical: true, quiet: true },
      span,
    };
  }
}

function declareRoles(context: Context, members: Scope, labels: readonly string[], span: Span): Dimension[] {
  const { dimensions } = context.model;
  const [equation, other] = ["equation", "other"].map((name): Dimension => {
    const dimension: Dimension = {
      name: members.setting.prefix + name,
      order: dimensions.length,
      declarations: [],
      domain: { kind: "labels", labels },
    };
    dimensions.push(dimension);
    members.set("value", name, { kind: "dimension", dimension }, span);
    return dimension;
  });
  other.roleOf = equation;
  return [equation, other];
}

/** The lines such as `e = 1 - b`: of coefficients alone, with nothing observed, for another line to use. */
function restrictionsIn(body: readonly Statement[]): string[] {
  const coefficients = body.flatMap((line) =>
    line.kind === "coef" ? line.coefficients.map(({ name }) => name.text) : [],
  );
  const observed = namesIn(body.flatMap((line) => (line.kind === "init" ? [line] : [])));
  const lines = body.filter((line) => line.kind === "equation");
  const used = namesIn(lines.map(({ value }) => value));
  return lines.flatMap(({ left, value }) => {
    const names = namesIn(value);
    const isOfCoefficients = names.length > 0 && names.every((name) => coefficients.includes(name));
    return left.kind === "name" && isOfCoefficients && used.includes(left.name) && !observed.includes(left.name)
      ? [left.name]
      : [];
  });
}

function declareRegression(
  context: Context,
  scope: Scope,
  home: Scope,
  statement: Block,
  estimation: Estimation,
  solve?: SolveBlock,
): void {
  const free = new Set(estimation.coefficients.map(({ label }) => label));
  const restrictions = restrictionsIn(statement.body);
  for (const name of restrictions) free.add(name);
  for (const line of statement.body) {
    if (line.kind === "coef" || line.kind === "options") continue;
    if (line.kind !== "equation" && line.kind !== "draw" && (line.kind !== "output" || !line.value)) {
      declareStatements(context, scope, [line], solve);
      continue;
    }
    declareVariable(context, scope, line, solve, home);
    if (line.kind === "output")
      declareStatements(context, scope, [{ ...line, left: splitTransform(line.left).target, value: undefined }]);
    const defined = definedName(line.left)?.text ?? "";
    const entity = scope.own("value", defined);
    const isFitted =
      line.kind !== "draw" && !restrictions.includes(defined) && namesIn(line.value).some((name) => free.has(name));
    if (isFitted && entity?.kind === "variable") estimation.equations.push({ variable: entity.variable });
  }
}

function declareStatistics(context: Context, scope: Scope, members: Scope, estimation: Estimation): void {
  const { equations, span } = estimation;
  const quantities: Quantity[] = [...STATISTICS.filter((name) => name !== "first" && name !== "last"), "covariance"];
  for (const quantity of quantities)
    member(context, members, quantity, { kind: "estimated", estimation, quantity, span });
  // A database's `init from` may stand later in the file, and makes residuals of its own; so this waits its turn twice.
  context.later("bind", () =>
    context.later("bind", () => {
      for (const { variable } of equations)
        variable.residual ??= context.variable(scope, `residual(${variable.name})`, variable.span, "inner");
      if (equations.length === 1) member(context, members, "residual", use(equations[0].variable.residual!));
      context.later("complete", () => observe(context, scope, estimation));
    }),
  );
}

/** Maximum likelihood is a `solve for` whose equations are the fit's own. */
function declareLikelihood(
  context: Context,
  members: Scope,
  statement: Block,
  estimation: Estimation,
  coefficients: readonly Coefficient[],
): void {
  const unknowns = coefficients.filter(({ value }) => !value);
  const body = statement.body.filter(({ kind }) => kind !== "coef" && kind !== "options");
  const clause = statement.during ?? statement.where ?? coefficients.find(({ where }) => where)?.where;
  if (clause) context.report(messages.misfit("a sample or a `where`", "ml", clause.span));
  declareSolve(context, members, { kind: "solve", unknowns, iterates: false, body, span: estimation.span });
  for (const { name } of unknowns) {
    const entity = members.own("value", name.text);
    if (entity?.kind === "variable") estimation.coefficients.push({ variable: entity.variable, label: name.text });
  }
  const total = member(context, members, "log_likelihood", { kind: "error", span: estimation.span });
  context.later("complete", () => {
    const definition = estimation.coefficients[0]?.variable.definition;
    if (definition?.kind === "unknown")
      estimation.likelihood = total.definition = apply("negate", definition.span, definition.condition);
  });
}

function resolveOptions(context: Context, scope: Scope, statement: Block, estimation: Estimation): void {
  const place = placeIn(scope, estimation.name);
  estimation.sample = resolveTiming(context, place, statement) ?? {};
  if (statement.announced) context.report(messages.misfit("`announced`", "estimate", statement.announced.span));
  for (const { name, value } of statement.body.flatMap((line) => (line.kind === "options" ? line.options : []))) {
    if (!Object.hasOwn(OPTIONS, name!.text)) context.report(messages.unknownOption(name!, Object.keys(OPTIONS)));
    else if (!OPTIONS[name!.text].includes(estimation.method))
      context.report(messages.misfit(`\`${name!.text}\``, estimation.method, name!.span));
    else estimation.options.set(name!.text, resolveTerm(context, place, value));
  }
}

export function declareEstimate(context: Context, scope: Scope, statement: Block, solve?: SolveBlock): void {
  const { name, body } = statement;
  const known = METHODS.find((method) => method === statement.method.text);
  if (!known) context.report(messages.unknownMethod(statement.method, METHODS));
  const roles: Dimension[] = [];
  const title = scope.setting.prefix + name.text;
  const estimation: Estimation = {
    name: title,
    span: name.span,
    method: known ?? "ols",
    coefficients: [],
    equations: [],
    roles,
    sample: {},
    options: new Map(),
  };
  // The equations see the coefficients, but not the statistics, which could hide names of the user's.
  const [home, members] = [0, 1].map(() => scope.child({ prefix: `${title}.`, rows: [] }));
  context.record(statement, home);
  const coefficients = body.flatMap((line: Statement) => (line.kind === "coef" ? line.coefficients : []));
  for (const coefficient of coefficients)
    if (known !== "ml" || coefficient.value) declareCoefficient(context, home, estimation, coefficient);
  if (known === "ml") declareLikelihood(context, home, statement, estimation, coefficients);
  else declareRegression(context, scope, home.child(scope.setting), statement, estimation, solve);
  for (const [label, entity] of home.ownEntries("value"))
    members.set("value", label, entity, home.declaredAt("value", label));
  const labels = estimation.equations.map(({ variable }) => variable.name.slice(scope.setting.prefix.length));
  if (labels.length > 1) roles.push(...declareRoles(context, members, labels, name.span));
  const hasGoal =
    known === "ml" ? body.some((line) => line.kind === "condition" && line.goal === "maximise") : labels.length > 0;
  const isSound = hasGoal && estimation.coefficients.length > 0;
  if (!isSound && body.every(({ kind }) => kind !== "broken"))
    context.report(messages.nothingToFit(name.span, known === "ml"));
  context.declare(scope, "value", name, isSound ? { kind: "group", scope: members, estimation } : BROKEN);
  if (!isSound) return;
  declareMeasures(context, members, estimation);
  if (known !== "ml") declareStatistics(context, scope, members, estimation);
  context.later("define", () => resolveOptions(context, scope, statement, estimation));
  if (!scope.setting.trial) context.model.estimations.push(estimation);
}

/** `output fit` shows the table of coefficients, and the statistics of the equations. */
export function outputsOf(estimation: Estimation, name: string, span: Span): Output[] {
  return (["table", "summary"] as const).map((quantity) => ({
    name: quantity === "table" ? name : `${name}.summary`,
    span,
    value: { kind: "estimated", estimation, quantity, span },
  }));
}
