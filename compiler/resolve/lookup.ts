// Finds what a written name means, and suggests what was meant when it means nothing.

import { textOf, type Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Expression } from "../../grammar/syntax.js";
import { BUILT_IN_NAMES } from "../functions.js";
import type { Dimension } from "../model.js";
import type { Context } from "./context.js";
import { BROKEN, dimensionIn, type Entity, type Scope, type Space } from "./scope.js";

const hasMembers = (entity: Entity): boolean => entity.kind === "group" || entity.kind === "broken";

/** The meaning of `a` or `a.b.c`, if it has one. Reports nothing. */
export function peek(scope: Scope, space: Space, expression: Expression): Entity | undefined {
  if (expression.kind === "name") return scope.find(space, expression.name);
  if (expression.kind !== "member") return undefined;
  const owner = peekOwner(scope, expression.owner);
  return owner?.kind === "group" ? owner.scope.own(space, expression.member.text) : owner && BROKEN;
}

/** `basel = basel.capital(...)` is sound: before a dot, only things with members count. */
function peekOwner(scope: Scope, owner: Expression): Entity | undefined {
  const entity = owner.kind === "name" ? scope.find("value", owner.name, hasMembers) : peek(scope, "value", owner);
  return entity && hasMembers(entity) ? entity : undefined;
}

/** Like `peek`, but a name with no meaning is reported and comes back broken. */
export function lookUp(context: Context, scope: Scope, space: Space, expression: Expression): Entity {
  const found = peek(scope, space, expression);
  if (found) return found;
  if (expression.kind === "name") {
    const names = scope.visibleEntries(space).map(([name]) => name);
    const members = scope
      .visibleEntries("value")
      .filter(([, entity]) => entity.kind === "group" && entity.scope.own(space, expression.name))
      .map(([owner]) => `${owner}.${expression.name}`);
    const candidates = space === "function" ? [...names, ...BUILT_IN_NAMES] : names;
    context.report(messages.unknownName(space, expression.name, expression.span, candidates, members));
  } else if (expression.kind === "member") {
    const owner = peekOwner(scope, expression.owner);
    if (owner?.kind === "group") {
      const names = owner.scope.ownEntries(space).map(([name]) => name);
      context.report(messages.unknownMember(textOf(expression.owner.span), space, expression.member, names));
    } else if (lookUp(context, scope, "value", expression.owner).kind !== "broken") {
      context.report(messages.noMembers(expression.owner.span));
    }
  } else context.report(messages.expectedName(space, expression.span));
  return BROKEN;
}

/** `t` and `path` exist only in a model with a `time` or a `simulate` line. */
export function requireDeclared(context: Context, scope: Scope, dimension: Dimension, span: Span): boolean {
  const { time, path } = context.model;
  if (dimension.declarations.length > 0 || (dimension !== time && dimension !== path)) return true;
  if (!scope.setting.trial) context.report(dimension === time ? messages.noTime(span) : messages.noPaths(span));
  return false;
}

/** Looks past any variable or column that hides the dimension, as `over` does. */
export function peekDimension(scope: Scope, expression: Expression): Entity | undefined {
  const accept = (entity: Entity): boolean => entity.kind === "broken" || dimensionIn(entity) !== undefined;
  const entity =
    expression.kind === "name" ? scope.find("value", expression.name, accept) : peek(scope, "value", expression);
  return entity && accept(entity) ? entity : undefined;
}

export function lookUpDimension(context: Context, scope: Scope, expression: Expression): Dimension | undefined {
  const entity = peekDimension(scope, expression);
  if (!entity) {
    const names = scope.visibleEntries("value").flatMap(([name, known]) => (dimensionIn(known) ? [name] : []));
    return context.report(messages.notADimension(expression.span, names, Boolean(peek(scope, "value", expression))));
  }
  const dimension = dimensionIn(entity);
  return dimension && requireDeclared(context, scope, dimension, expression.span) ? dimension : undefined;
}

/** Undefined if any of them is not a dimension. */
export function lookUpDimensions(
  context: Context,
  scope: Scope,
  expressions: readonly Expression[] = [],
): Dimension[] | undefined {
  if (expressions.length === 0) return [];
  const found = expressions.map((expression) => lookUpDimension(context, scope, expression));
  if (!found.every((dimension) => dimension !== undefined)) return undefined;
  const repeated = found.findIndex((dimension, at) => found.indexOf(dimension) < at);
  return repeated < 0 ? found : context.report(messages.repeatedDimension(expressions[repeated].span));
}
