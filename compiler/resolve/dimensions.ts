// Declares dimensions. One in a function or a model belongs to a single use of it.

import * as messages from "../../diagnostics/names.js";
import type { StatementOf } from "../../grammar/syntax.js";
import type { Dimension } from "../model.js";
import { placeIn, type Context } from "./context.js";
import { BROKEN, type Scope } from "./scope.js";
import { resolveTerm } from "./terms.js";

export const newDimension = (name: string, order: number): Dimension => ({
  name,
  order,
  declarations: [],
  domain: { kind: "unknown" },
});

/** Declarations that have the same `shared` scope and name are of one dimension. */
export function declareDimension(context: Context, scope: Scope, shared: Scope, statement: StatementOf<"dim">): void {
  const { name, value, last, span } = statement;
  const { model } = context;
  if (name.text === "t" || name.text === "path") return context.report(messages.reservedName(name.text, name.span));
  const isLocal = scope.setting.block !== "file";
  if (isLocal && !value) context.report(messages.misplaced("dim", scope.setting.block, span));
  if (isLocal && (!value || scope.setting.trial)) return void context.declare(scope, "value", name, BROKEN);
  const earlier = shared.own("value", name.text);
  const dimension =
    earlier?.kind === "dimension"
      ? earlier.dimension
      : newDimension(isLocal ? scope.setting.prefix + name.text : name.text, model.dimensions.length);
  if (!context.declare(scope, "value", name, { kind: "dimension", dimension })) return;
  if (!earlier) model.dimensions.push(dimension);
  shared.set("value", name.text, { kind: "dimension", dimension }, name.span);
  const place = placeIn(scope, name.text);
  context.later("define", () => {
    const [first, end] = [value, last].map((part) => part && resolveTerm(context, place, part));
    dimension.declarations.push({ value: first, last: end, span });
  });
}
