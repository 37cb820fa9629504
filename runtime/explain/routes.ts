// The routes from a parameter to a result, and what lies on them that the graph cannot differentiate.

import type { Node } from "../../compiler/graph/node.js";
import { isSpecial, type Operator } from "../../compiler/graph/operators.js";
import { describePlace } from "../../diagnostics/diagnostic.js";
import { code } from "../../diagnostics/wording.js";
import { quote } from "./quote.js";

/** How a node moves with one operand: by a rule, smoothly but by no rule, in jumps, or not at all. */
type Passage = "rule" | "opaque" | "jump" | "closed";

// prettier-ignore
const JUMPING: readonly Operator[] = [
  "less", "lessOrEqual", "equal", "not", "and", "or", "floor", "ceil", "trunc", "binomial_quantile", "poisson_quantile",
];

function passageOf(node: Node, at: number): Passage {
  switch (node.kind) {
    case "variable":
      return at === 0 ? "rule" : "closed";
    case "implicit":
      if (node.minimise) return "opaque";
      // A root does not move with the ends of its bracket.
      return at === 1 || at === 2 ? "closed" : "rule";
    case "map":
      if (node.operator === "isNaN" || (node.operator === "require" && at === 1)) return "closed";
      if (JUMPING.includes(node.operator) || (node.operator === "if" && at === 0)) return "jump";
      return isSpecial(node.operator) ? "opaque" : "rule";
    case "draw":
      return "jump";
    case "whole":
      return node.routine.name === "rank" || node.routine.name === "weighted_quantile" ? "jump" : "opaque";
    case "splice":
      return "rule";
    default:
      return at === 0 ? "rule" : "jump";
  }
}

export const hasRule = (node: Node, at: number): boolean => passageOf(node, at) === "rule";

export interface Routes {
  /** The nodes that move smoothly with the parameter on its way to the result. */
  readonly moving: ReadonlySet<Node>;
  /** The first node on the way that has no rule, and the first that jumps. */
  readonly opaque?: Node;
  readonly jump?: Node;
}

/** For a graph whose cycles are not resolved yet. The function that is returned takes the parameter's nodes. */
export function routesTo(root: Node): (sources: Iterable<Node>) => Routes {
  const users = new Map<Node, { user: Node; passage: Passage }[]>([[root, []]]);
  for (const user of users.keys()) {
    for (const [at, operand] of user.operands.entries()) {
      const passage = passageOf(user, at);
      if (passage === "closed") continue;
      if (!users.has(operand)) users.set(operand, []);
      users.get(operand)!.push({ user, passage });
    }
  }
  return (sources) => {
    const moving = new Set([...sources].filter((source) => users.has(source)));
    const first: Partial<Record<Passage, Node>> = {};
    for (const node of moving) {
      for (const { user, passage } of users.get(node)!) {
        first[passage] ??= user;
        if (passage !== "jump") moving.add(user);
      }
    }
    return { moving, opaque: first.opaque, jump: first.jump };
  };
}

const MOST_QUOTED = 48;

export function describeObstacle({ span }: Node): string {
  if (!span) return "an operation";
  const { text, file, line } = quote(span);
  const short = text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED - 1)}…` : text;
  return `${code(short)} (${describePlace({ file: file.split("/").at(-1)!, line })})`;
}
