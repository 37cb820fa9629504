// Resolves unit declarations, and the units written after numbers, columns and `in`.

import * as messages from "../../diagnostics/names.js";
import type { Expression, StatementOf } from "../../grammar/syntax.js";
import { baseOf, compatible, literalValue, multiply, PLAIN, raise, scaleOf } from "../units.js";
import type { NamedUnit, Unit } from "../units.js";
import type { Context } from "./context.js";
import { lookUp } from "./lookup.js";
import type { Entity, Scope } from "./scope.js";

const MOST_POWER = 100;

export const unitOf = (unit: NamedUnit): Unit => [{ unit, power: 1 }];

/** A bare number in a unit, as in `1e6 * USD`, is a factor of its own. */
function factor(digits: string): Unit {
  return Number(digits) === 1 ? PLAIN : unitOf({ name: digits, scale: Number(digits), base: new Map() });
}

function powerOf(expression: Expression): number {
  if (expression.kind === "unary" && expression.operator === "-") return -powerOf(expression.operand);
  return expression.kind === "number" && !expression.unit ? Number(expression.digits) : NaN;
}

export function resolveUnit(context: Context, scope: Scope, expression: Expression): Unit | undefined {
  const resolve = (part: Expression): Unit | undefined => resolveUnit(context, scope, part);
  if (expression.kind === "name" || expression.kind === "member") {
    const entity = lookUp(context, scope, "unit", expression);
    const named = entity.kind === "unit" ? entity.resolve() : undefined;
    return named && unitOf(named);
  }
  if (expression.kind === "group") return resolve(expression.inner);
  if (expression.kind === "number" && literalValue(expression.digits, PLAIN) > 0) {
    const unit = expression.unit ? resolve(expression.unit) : PLAIN;
    return unit && multiply(factor(expression.digits), unit);
  }
  if (
    expression.kind === "binary" &&
    expression.operator === "^" &&
    Math.abs(powerOf(expression.right)) <= MOST_POWER
  ) {
    const base = resolve(expression.left);
    return base && raise(base, powerOf(expression.right));
  }
  if (expression.kind === "binary" && (expression.operator === "*" || expression.operator === "/")) {
    const [left, right] = [resolve(expression.left), resolve(expression.right)];
    return left && right && multiply(left, raise(right, expression.operator === "*" ? 1 : -1));
  }
  return context.report(messages.notAUnit(expression.span));
}

/** Units are shared by name among all files, so a second declaration must say the same as the first. */
export function declareUnit(context: Context, scope: Scope, root: Scope, statement: StatementOf<"unit">): void {
  const { name, value } = statement;
  let state: "new" | "resolving" | "done" = "new";
  let named: NamedUnit | undefined;
  const resolve = (): NamedUnit | undefined => {
    if (state === "resolving") return context.report(messages.circularDeclaration(name.text, name.span));
    if (state === "done") return named;
    state = "resolving";
    const unit = value && resolveUnit(context, scope, value);
    if (!value) named = { name: name.text, scale: 1, base: new Map([[name.text, 1]]) };
    else if (unit) named = { name: name.text, scale: scaleOf(unit), base: baseOf(unit) };
    state = "done";
    return named;
  };
  const earlier = root.own("unit", name.text);
  const entity: Entity = { kind: "unit", resolve };
  if (!context.declare(scope, "unit", name, earlier ?? entity)) return;
  if (!earlier) root.set("unit", name.text, entity, name.span);
  context.later("define", () => {
    const [mine, theirs] = [resolve(), earlier?.kind === "unit" ? earlier.resolve() : undefined];
    if (!mine || !theirs || (mine.scale === theirs.scale && compatible(unitOf(mine), unitOf(theirs)))) return;
    context.report(messages.declarationsDiffer(name.text, name.span, root.declaredAt("unit", name.text)));
  });
}
