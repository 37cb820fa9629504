// Resolves a call: of a user's function, a built-in, a reduction or a distribution.

import * as messages from "../../diagnostics/names.js";
import {
  ALONG,
  DISTRIBUTION_FUNCTIONS,
  DISTRIBUTIONS,
  FUNCTIONS,
  isKey,
  isWeighted,
  MATRIX_ROUTINES,
  QUADRATURES,
  REDUCERS,
  RESAMPLERS,
  RUNNING,
} from "../functions.js";
import type { FunctionName, MatrixRoutine, Reducer, Resampler } from "../functions.js";
import type { Term } from "../model.js";
import { matchArguments, onlyClauses, type Call } from "./arguments.js";
import type { Context, Place } from "./context.js";
import { residualOf } from "./history.js";
import { lookUp, lookUpDimension, lookUpDimensions, peek, requireDeclared } from "./lookup.js";
import { along, distributionFunction, nodes } from "./probability.js";
import { resolveSupposition } from "./suppositions.js";
import { callFunction } from "./templates.js";
import { apply, lagged, numberTerm, resolveTerm } from "./terms.js";

export function resolveCall(context: Context, place: Place, call: Call): Term {
  const { callee, span } = call;
  const name = callee.kind === "name" && !peek(place.scope, "function", callee) ? callee.name : "";
  const reduces = call.over || call.by || !isKey(FUNCTIONS, name) || call.arguments.length === 1;
  let term: Term | undefined;
  if (callee.kind === "inScenario") term = resolveSupposition(context, place, call, callee);
  else if (isKey(REDUCERS, name) && reduces) term = reduction(context, place, call, name);
  else if (DISTRIBUTION_FUNCTIONS.has(name) && (call.arguments.length > 1 || !isKey(FUNCTIONS, name)))
    term = distributionFunction(context, place, call, name);
  else if (isKey(FUNCTIONS, name)) term = builtIn(context, place, call, name);
  else if (isKey(ALONG, name)) term = along(context, place, call, name);
  else if (isKey(QUADRATURES, name)) term = nodes(context, place, call, name);
  else if (isKey(RESAMPLERS, name)) term = resampling(context, place, call, name);
  else if (name === "cumsum" || name === "cumprod") term = running(context, place, call, name);
  else if (name === "diff" || name === "dlog") term = difference(context, place, call, name);
  else if (name === "moving_sum" || name === "moving_mean") term = moving(context, place, call, name);
  else if (name === "previous" || name === "next") term = neighbour(context, place, call, name === "next" ? 1 : -1);
  else if (name === "residual") term = residualOf(context, place.scope, call);
  else if (isKey(MATRIX_ROUTINES, name)) term = matrix(context, place, call, name);
  else if (isKey(DISTRIBUTIONS, name)) context.report(messages.drawInExpression(span));
  else if (!peek(place.scope, "function", callee) && peek(place.scope, "value", callee)?.kind === "variable") {
    context.report(messages.notAFunction(callee.span));
  } else {
    const entity = lookUp(context, place.scope, "function", callee);
    if (entity.kind === "template") term = callFunction(context, place, call, entity);
    else for (const { value } of call.arguments) resolveTerm(context, place, value);
  }
  return term ?? { kind: "error", span };
}

export function operandsOf(
  context: Context,
  place: Place,
  call: Call,
  parameters: readonly string[],
): (Term | undefined)[] | undefined {
  return matchArguments(context, call, parameters)?.map((value) => value && resolveTerm(context, place, value));
}

function builtIn(context: Context, place: Place, call: Call, name: FunctionName): Term | undefined {
  const operands = onlyClauses(context, call) && operandsOf(context, place, call, FUNCTIONS[name].parameters);
  if (!operands) return undefined;
  if (name === "near" && !operands[2] && !operands[3]) operands[3] = numberTerm(1e-9, call.span);
  return apply(name, call.span, ...operands.map((operand) => operand ?? numberTerm(0, call.span)));
}

function reduction(context: Context, place: Place, call: Call, reducer: Reducer): Term | undefined {
  const operands = operandsOf(context, place, call, [
    "x",
    ...(reducer === "quantile" ? ["level"] : []),
    ...(isWeighted(reducer) ? ["weights?"] : []),
  ]);
  let over = lookUpDimensions(context, place.scope, call.over);
  const by = (call.by ?? []).map((key) => resolveTerm(context, place, key));
  const where = call.where && resolveTerm(context, place, call.where);
  if (!operands || !over) return undefined;
  const [value, ...rest] = operands as [Term, Term?, Term?];
  const [level, weights] = reducer === "quantile" ? rest : [undefined, ...rest];
  // `count(loans)` and `count(loans by loans.grade)` need no `over`.
  if (reducer === "count" && value.kind === "dimension" && !call.over) over = [value.dimension];
  return { kind: "reduce", reducer, value, level, weights, over, by, where, span: call.span };
}

function neighbour(context: Context, place: Place, call: Call, offset: -1 | 1): Term | undefined {
  const given = onlyClauses(context, call) && matchArguments(context, call, ["dimension"]);
  const dimension = given ? lookUpDimension(context, place.scope, given[0]!) : undefined;
  return dimension && { kind: "neighbour", dimension, offset, span: call.span };
}

function resampling(context: Context, place: Place, call: Call, resampler: Resampler): Term | undefined {
  const operands = onlyClauses(context, call, "over", "by") && operandsOf(context, place, call, ["x"]);
  const targets = lookUpDimensions(context, place.scope, [...(call.by ?? []), ...(call.over ?? [])]);
  if (!operands || !targets) return undefined;
  if (targets.length !== 1) return context.report(messages.needsOneDimension(resampler, "by", call.span));
  return { kind: "resample", resampler, value: operands[0]!, target: targets[0], span: call.span };
}

/** `cumsum(x over d)` is the recursion `total = total[d-1] + x` from zero. */
function running(context: Context, place: Place, call: Call, name: "cumsum" | "cumprod"): Term | undefined {
  const { span } = call;
  const { time } = context.model;
  const operands = onlyClauses(context, call, "over", "where") && operandsOf(context, place, call, ["x"]);
  const over = call.over
    ? lookUpDimensions(context, place.scope, call.over)
    : requireDeclared(context, place.scope, time, span) && [time];
  if (!operands || !over) return undefined;
  if (over.length !== 1) return context.report(messages.needsOneDimension(name, "over", span));
  const [dimension] = over;
  const variable = context.variable(place.scope, place.owner, span, "inner");
  const total: Term = { kind: "variable", variable, span };
  const indices = [{ dimension, value: { kind: "neighbour", dimension, offset: -1, span } as const }];
  variable.init = numberTerm(name === "cumsum" ? 0 : 1, span);
  variable.along = dimension;
  const [value] = operands as [Term];
  const step = call.where
    ? apply("if", value.span, resolveTerm(context, place, call.where), value, variable.init)
    : value;
  variable.definition = apply(
    name === "cumsum" ? "+" : "*",
    span,
    { kind: "subscript", value: total, indices, span },
    step,
  );
  return total;
}

function difference(context: Context, place: Place, call: Call, name: "diff" | "dlog"): Term | undefined {
  const { span } = call;
  const operands = onlyClauses(context, call) && operandsOf(context, place, call, RUNNING[name].parameters);
  if (!operands) return undefined;
  const now = context.share(place, operands[0]!);
  const before = lagged(context, place, now, span, operands[1]);
  return name === "diff" ? apply("-", span, now, before) : apply("log", span, apply("/", span, now, before));
}

const MOST_MOVING_PERIODS = 1000;

function moving(context: Context, place: Place, call: Call, name: "moving_sum" | "moving_mean"): Term | undefined {
  const { span } = call;
  const operands = onlyClauses(context, call) && operandsOf(context, place, call, RUNNING[name].parameters);
  if (!operands) return undefined;
  const [value, periods] = operands as Term[];
  if (
    periods.kind !== "number" ||
    !Number.isInteger(periods.value) ||
    periods.value < 1 ||
    periods.value > MOST_MOVING_PERIODS
  ) {
    return context.report(messages.badWindowLength(periods.span, MOST_MOVING_PERIODS));
  }
  const now = context.share(place, value);
  let total = now;
  for (let lag = 1; lag < periods.value; lag++)
    total = apply("+", span, total, lagged(context, place, now, span, numberTerm(lag, span)));
  return name === "moving_sum" ? total : apply("/", span, total, periods);
}

function matrix(context: Context, place: Place, call: Call, routine: MatrixRoutine): Term | undefined {
  const operands =
    onlyClauses(context, call, "over") && operandsOf(context, place, call, MATRIX_ROUTINES[routine].parameters);
  const over = lookUpDimensions(context, place.scope, call.over);
  return operands && over
    ? { kind: "matrix", routine, operands: operands as Term[], over, span: call.span }
    : undefined;
}
