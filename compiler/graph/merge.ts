// Makes the nodes of the optimised graph: each in its simplest form, and one for all that are equal.

import type { Axis } from "./axis.js";
import type { Node } from "./node.js";
import { axesOf, describeNode } from "./primitives.js";
import { simplify } from "./simplify.js";

/** Small enough for V8 to hold without allocating. */
const HASH_BITS = 0x3fffffff;

export const mixed = (hash: number, value: number): number =>
  (Math.imul(hash ^ (hash >>> 13), 0x2c1b3c6d) + value) & HASH_BITS;

function haveSameOperands({ operands: a }: Node, { operands: b }: Node): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}

export class Merger {
  readonly nodes: Node[] = [];
  private readonly details: number[] = [];
  /** From a hash, or the next one that was free, to a place in `nodes`. */
  private readonly places = new Map<number, number>();
  private readonly numbers = new Map<unknown, number>();

  private number(item: unknown): number {
    let number = this.numbers.get(item);
    if (number === undefined) this.numbers.set(item, (number = this.numbers.size));
    return number;
  }

  private readonly spell = (axis: Axis): string => `#${this.number(axis)}`;

  /** A number that two nodes share if they are equal but for their operands. */
  detailOf(node: Node): number {
    if (node.kind === "constant" && node.value !== 0) return this.number(node.value);
    const text = describeNode(node, this.spell);
    if (node.kind !== "input") return this.number(text);
    return this.number(`${text} ${node.origin.kind === "column" ? this.number(node.values) : node.values.join()}`);
  }

  /** The one node that equals `draft`, in its simplest form. */
  readonly make = (draft: Node): Node => {
    draft.axes = axesOf(draft);
    const simpler = simplify(draft, this.make);
    if (simpler) return simpler;
    const detail = this.detailOf(draft);
    let hash = mixed(1, detail);
    for (let at = 0; at < draft.operands.length; at++) hash = mixed(hash, draft.operands[at].id);
    for (let place; (place = this.places.get(hash)) !== undefined; hash = (hash + 1) & HASH_BITS) {
      if (this.details[place] === detail && haveSameOperands(this.nodes[place], draft)) return this.nodes[place];
    }
    this.places.set(hash, this.details.push(detail) - 1);
    this.nodes.push(draft);
    return draft;
  };
}
