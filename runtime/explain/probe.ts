// Reads values off a growing graph. All that is asked at the same time is compiled and run together, since each
// evaluation costs far more than a further cell in it.

import type { Expansion } from "../../compiler/expand/frame.js";
import { unionOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Node } from "../../compiler/graph/node.js";
import type { Evaluate, Request } from "../engine/evaluate.js";
import type { Cell } from "../reference/meanings.js";
import { complete } from "./study.js";

/** Some positions on each of some axes. */
export type Stretch = ReadonlyMap<Axis, Range>;

interface Wish {
  readonly node: Node;
  readonly cell: Cell;
  readonly along: Stretch;
  resolve(values: Float64Array): void;
  reject(failure: unknown): void;
}

function requestOf({ node, cell, along }: Wish): Request | undefined {
  const fixed = unionOf(node.axes).filter((axis) => !along.has(axis));
  if (!fixed.every((axis) => cell.has(axis))) return undefined;
  const points = fixed.map((axis) => ({ first: cell.get(axis)!, last: cell.get(axis)! }));
  return { node, axes: [...fixed, ...along.keys()], ranges: [...points, ...along.values()] };
}

export class Probe {
  private wishes: Wish[] = [];
  private readonly done = new Set<Node>();

  constructor(
    private readonly expansion: Expansion,
    private readonly evaluate: Evaluate,
  ) {}

  /** The last axis of `along` varies fastest. Empty if the node varies over an axis that is given no position. */
  values(node: Node, cell: Cell, along: Stretch): Promise<Float64Array> {
    if (this.wishes.length === 0) setTimeout(() => void this.grant());
    return new Promise((resolve, reject) => this.wishes.push({ node, cell, along, resolve, reject }));
  }

  async value(node: Node, cell: Cell): Promise<number> {
    return (await this.values(node, cell, new Map()))[0] ?? NaN;
  }

  private async grant(): Promise<void> {
    const { wishes } = this;
    this.wishes = [];
    try {
      const roots = wishes.map(({ node }) => node);
      complete(this.expansion, roots, this.done);
      const requests = wishes.map(requestOf);
      const sound = requests.filter((request) => request !== undefined);
      const values = sound.length > 0 ? await this.evaluate(sound) : [];
      wishes.forEach(({ resolve }, at) => resolve(requests[at] ? values.shift()! : new Float64Array(0)));
    } catch (failure) {
      for (const { reject } of wishes) reject(failure);
    }
  }
}
