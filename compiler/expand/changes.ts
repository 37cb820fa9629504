// Applies one line of a scenario to a variable.

import { frequencyOf, NUMBER } from "../check/types.js";
import { windowOf } from "../check/windows.js";
import { Builder, makeNode, type Operand } from "../graph/build.js";
import type { Bound, Node } from "../graph/node.js";
import type { Change } from "../model.js";
import type { Frame } from "./frame.js";
import { beforeChange } from "./overlays.js";
import { expandUnknown } from "./solves.js";
import { positionOf } from "./subscripts.js";
import { expandAs, expandTerm } from "./terms.js";

export interface Subject {
  /** The variable's equation with the earlier changes. */
  readonly old: Node;
  /** The variable as it will finally be. */
  readonly self: Node;
  /** Puts the variable's `init` before a node. */
  started(node: Node): Node;
}

const OPERATORS = { "+=": "add", "-=": "subtract", "*=": "multiply" } as const;

/** Undefined for a change to something timeless, which then holds in history too: it is a different model. */
function boundOf(frame: Frame, change: Change): Bound | undefined {
  const { typing, model } = frame.expansion;
  const parts = [change.variable, change.value, ...(change.where ? [change.where] : [])];
  const dated = parts.some((part) => typing.types.get(part)!.dimensions.some(frequencyOf));
  if (!dated && !change.during && !change.announced && change.transform !== "diff" && change.transform !== "dlog")
    return undefined;
  const window = windowOf(change, typing, model.time, frame.constant);
  return window && { axis: frame.data.axis(window.dimension), first: window.first, last: window.last };
}

/** The cells that the left side's subscripts and `where` pick out. */
function maskOf(frame: Frame, { target, where }: Change, b: Builder): Node | undefined {
  const conditions = (target.kind === "subscript" ? target.indices : []).map((index) => {
    const axis = frame.data.axis(frame.expansion.typing.targets.get(index)!);
    const position = positionOf(frame, index);
    return b.map("equal", b.index(axis), axis.kind === "periods" ? position : b.onAxis(position, axis));
  });
  if (where) conditions.push(expandTerm(frame, where));
  return conditions.length > 0 ? conditions.reduce((all, condition) => b.map("and", all, condition)) : undefined;
}

/** 1 in the cells that a change reaches, and 0 elsewhere. */
export function reachOf(frame: Frame, change: Change): Node {
  const b = new Builder(change.span);
  const [bound, mask] = [boundOf(frame, change), maskOf(frame, change, b) ?? b.node(1)];
  return bound ? b.splice([bound], mask, 0) : mask;
}

export function applyChange(frame: Frame, change: Change, { old, self, started }: Subject): Node {
  const { expansion, scenario } = frame;
  const { operator, transform, variable } = change;
  const b = new Builder(change.span);
  const bound = boundOf(frame, change);
  if (frame.past && bound?.axis.dimension === expansion.model.time) return old;
  const unchanged = beforeChange(frame, change, started(old));
  const mask = maskOf(unchanged, change, b);
  if (change.value.kind === "unknown") {
    return confined(expandUnknown(frame, change.value, { name: variable.name, guess: old, applies: within }), old);
  }
  const value = expandAs(unchanged, change.value, operator === "=" ? expansion.kindOf(variable) : NUMBER);
  const severity =
    change.severity && expansion.kindOf(variable).kind === "number" && expandTerm(frame, change.severity);
  const replaces = operator === "=" && !severity;
  const inFull = (measure: Node): Node => (operator === "=" ? value : b.map(OPERATORS[operator], measure, value));
  const adjusted = (measure: Node): Node => (severity ? b.map("add", measure, gap(measure)) : inFull(measure));

  function gap(measure: Node): Node {
    const whole =
      operator === "+="
        ? value
        : operator === "-="
          ? b.map("negate", value)
          : b.map("subtract", inFull(measure), measure);
    return severity ? b.map("multiply", severity, whole) : whole;
  }

  function confined(changed: Node, otherwise: Operand): Node {
    const marked = makeNode("variable", { name: variable.name, scenario }, [changed], change.span);
    return within(expansion.record(change, marked), otherwise);
  }

  function within(inside: Node, otherwise: Operand): Node {
    const chosen = mask ? b.map("if", mask, inside, otherwise) : inside;
    return bound ? b.splice([bound], chosen, otherwise) : chosen;
  }

  if (!transform) return confined(adjusted(old), old);
  if (transform === "logit") return confined(b.map("logistic", adjusted(b.map("logit", old))), old);
  const moved = (from: Node, by: Node): Node =>
    transform === "diff" ? b.map("add", from, by) : b.map("multiply", from, b.map("exp", by));
  if (transform === "log") return confined(replaces ? b.map("exp", value) : moved(old, gap(b.map("log", old))), old);

  const { axis } = bound!;
  const growth = (before: Node): Node =>
    transform === "diff" ? b.map("subtract", old, before) : b.map("log", b.map("divide", old, before));
  if (expansion.typing.recursions.init.get(variable)?.includes(axis.dimension!)) {
    const before = b.lag(self, axis);
    return confined(replaces ? moved(before, value) : moved(old, gap(growth(before))), old);
  }
  // Data have no lag of their own to carry a change in growth forward, so the changes are added up here.
  const onward = [{ ...bound!, last: Infinity }];
  const total = makeNode("variable", { name: variable.name, scenario }, [], change.span);
  total.operands = [
    b.splice(onward, b.map("add", b.lag(total, axis), confined(gap(growth(b.lag(started(old), axis))), 0)), 0),
  ];
  return b.splice(onward, moved(old, total), old);
}
