// A costly function of values that rows look up by one label is computed once for each label, and then looked up:
// `logit(pd[grade] * stress)` becomes `logit(pd * stress)[grade]`. The bits are the same.

import { isLong, sizeOf, type Axis } from "./axis.js";
import { withOperands } from "./build.js";
import type { Node, NodeOf } from "./node.js";

const LEAST_ROWS_A_LABEL = 4;
const MOST_NODES = 200;

/** The first lookup among the operands that leads from many rows to few labels. */
function lookupIn(node: Node, rows: Axis): NodeOf<"gather"> | undefined {
  for (let depth = 0; node.kind === "map" && depth < MOST_NODES; depth++)
    node = node.operands.find(({ axes }) => axes.includes(rows))!;
  if (node.kind !== "gather" || node.picks.length !== 1) return undefined;
  const [{ kind, axis }] = node.picks;
  return kind === "computed" && axis.kind !== "periods" && sizeOf(axis) * LEAST_ROWS_A_LABEL <= sizeOf(rows)
    ? node
    : undefined;
}

/** A row without a label looks up NaN, and must still end with NaN. */
function passesNaN({ operator, operands }: NodeOf<"map">, rows: Axis): boolean {
  const varies = ({ axes }: Node): boolean => axes.includes(rows);
  if (operator === "if") return varies(operands[0]) || operands.slice(1).every(varies);
  return operator === "and" || operator === "or" ? operands.every(varies) : operator !== "isNaN";
}

function overRows(root: NodeOf<"map">, rows: Axis, make: (draft: Node) => Node): Node | undefined {
  const lookup = lookupIn(root, rows);
  if (!lookup || root.axes.includes(lookup.picks[0].axis)) return undefined;
  const tables = new Map<Node, Node | undefined>();
  function derive(node: Node): Node | undefined {
    if (node.kind === "gather") {
      const [source, position] = node.operands;
      const isAlike = node.picks.length === 1 && node.picks[0].axis === lookup!.picks[0].axis;
      return isAlike && position === lookup!.operands[1] && !source.axes.includes(rows) ? source : undefined;
    }
    if (node.kind !== "map" || !passesNaN(node, rows) || tables.size > MOST_NODES) return undefined;
    tables.set(node, undefined);
    return node.operands.every(tableOf) ? make(withOperands(node, node.operands.map(tableOf) as Node[])) : undefined;
  }
  function tableOf(node: Node): Node | undefined {
    if (!node.axes.includes(rows)) return node;
    if (!tables.has(node)) tables.set(node, derive(node));
    return tables.get(node);
  }
  const table = tableOf(root);
  const isLookedUp = table?.axes.includes(lookup.picks[0].axis);
  return isLookedUp ? make(withOperands(lookup, [table!, lookup.operands[1]])) : undefined;
}

export function byLabel(node: NodeOf<"map">, make: (draft: Node) => Node): Node | undefined {
  for (const axis of node.axes) {
    const found = isLong(axis) && overRows(node, axis, make);
    if (found) return found;
  }
  return undefined;
}
