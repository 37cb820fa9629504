// Frames in which a variable can be read without a cycle by the change or the `terminal` that helps to define it.

import { EDGES, stepIn } from "../check/uses.js";
import type { Node } from "../graph/node.js";
import type { Change, TermOf, Variable } from "../model.js";
import type { Frame } from "./frame.js";

/** In a change its variable is `before`, and so it is in the functions that the change calls, apart from recursions. */
export function beforeChange(frame: Frame, change: Change, before: Node): Frame {
  const { owner } = change;
  const {
    typing: { recursions },
    unchanged,
  } = frame.expansion;
  const copies = (variable: Variable): boolean =>
    (variable.name === owner ? variable.role === "inner" : variable.name.startsWith(`${owner}:`)) &&
    !EDGES.some((edge) => recursions[edge].get(variable)?.length);
  const inner = {
    ...frame,
    variables: new Map([[change.variable, before]]),
    overlay: { outer: frame, copies, change },
  };
  if (!unchanged.get(change)?.push(inner)) unchanged.set(change, [inner]);
  return inner;
}

/** A change flows on through lags, so a step in time or along the variable's recursion reads it as it finally is. */
export function frameOfSubscript(frame: Frame, { indices }: TermOf<"subscript">): Frame {
  const { expansion, overlay } = frame;
  if (!overlay?.change) return frame;
  const changing = overlay.change.variable;
  const flows = indices
    .map(stepIn)
    .some(
      (step) =>
        step &&
        (step.dimension.domain.kind === "periods" ||
          expansion.typing.along[step.edge].get(changing)?.includes(step.dimension)),
    );
  return flows ? overlay.outer : frame;
}

/** Whether the variable's `terminal` is one value, made from the variable's own values within the horizon. */
export function endsOnItself({ expansion: { typing } }: Frame, variable: Variable): boolean {
  if (!typing.settling.has(variable)) return false;
  const { dimensions } = typing.types.get(variable.terminal!)!;
  return !typing.along.terminal.get(variable)!.some((dimension) => dimensions.includes(dimension));
}

/** For `terminal x = last(x over t)`: a second copy of x's recursion, which stops at the horizon. */
export function withinHorizon(frame: Frame, variable: Variable): Frame {
  const members = frame.expansion.typing.settling.get(variable)!;
  return { ...frame, variables: new Map(), overlay: { outer: frame, copies: (other) => members.has(other) } };
}
