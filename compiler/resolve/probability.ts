// Resolves draws, distribution functions, quadrature nodes, and the functions that search along a dimension.

import { textOf } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Expression } from "../../grammar/syntax.js";
import {
  ALONG,
  DISTRIBUTION_FUNCTIONS,
  DISTRIBUTIONS,
  FAMILIES,
  isKey,
  QUADRATURES,
  type Along,
  type Signature,
} from "../functions.js";
import type { Dimension, Term } from "../model.js";
import { onlyClauses, type Call } from "./arguments.js";
import { operandsOf } from "./calls.js";
import type { Context, Place } from "./context.js";
import { lookUpDimensions, requireDeclared } from "./lookup.js";
import { numberTerm } from "./terms.js";

/** `leading` names parameters that come before the signature's own. */
function withDefaults(
  context: Context,
  place: Place,
  call: Call,
  { parameters, defaults }: Signature,
  ...leading: string[]
): Term[] | undefined {
  const operands = operandsOf(context, place, call, [...leading, ...parameters]);
  return operands?.map((operand, at) => operand ?? numberTerm(defaults?.[at - leading.length] ?? 0, call.span));
}

function oneDimension(context: Context, place: Place, call: Call): Dimension | undefined {
  const over = lookUpDimensions(context, place.scope, call.over);
  return !over || over.length === 1
    ? over?.[0]
    : context.report(messages.needsOneDimension(textOf(call.callee.span), "over", call.span));
}

export function distributionFunction(context: Context, place: Place, call: Call, name: string): Term | undefined {
  const { family, part } = DISTRIBUTION_FUNCTIONS.get(name)!;
  const operands =
    onlyClauses(context, call) && withDefaults(context, place, call, FAMILIES[family], part === "cdf" ? "x" : "level");
  return operands ? { kind: "distribution", family, part, operands, span: call.span } : undefined;
}

export function along(context: Context, place: Place, call: Call, name: Along): Term | undefined {
  const operands = onlyClauses(context, call, "over") && withDefaults(context, place, call, ALONG[name]);
  const dimension = oneDimension(context, place, call);
  return operands && dimension ? { kind: "along", name, operands, dimension, span: call.span } : undefined;
}

export function nodes(context: Context, place: Place, call: Call, rule: keyof typeof QUADRATURES): Term | undefined {
  const operands = onlyClauses(context, call) && withDefaults(context, place, call, QUADRATURES[rule]);
  return operands ? { kind: "nodes", rule, count: operands[0], span: call.span } : undefined;
}

/** The right side of `name ~ ...`. */
export function resolveDraw(context: Context, place: Place, value: Expression, over: readonly Dimension[]): Term {
  const { span } = value;
  const distribution = value.kind === "call" ? textOf(value.callee.span) : "";
  if (value.kind !== "call" || !isKey(DISTRIBUTIONS, distribution)) {
    return context.fail(
      messages.unknownDistribution(value.kind === "call" ? value.callee.span : span, Object.keys(DISTRIBUTIONS)),
    );
  }
  const takesOver = !isKey(FAMILIES, distribution) && distribution !== "choice";
  const operands =
    onlyClauses(context, value, ...(takesOver ? (["over"] as const) : [])) &&
    withDefaults(context, place, value, DISTRIBUTIONS[distribution]);
  const among =
    distribution === "categorical"
      ? [oneDimension(context, place, value)]
      : lookUpDimensions(context, place.scope, value.over);
  const hasPaths = requireDeclared(context, place.scope, context.model.path, span);
  if (!hasPaths || !operands || !among?.every((dimension) => dimension !== undefined)) return { kind: "error", span };
  const dimensions = [...over, ...place.scope.setting.rows, context.model.path];
  return { kind: "draw", distribution, operands, over: dimensions, among, name: place.owner, span };
}
