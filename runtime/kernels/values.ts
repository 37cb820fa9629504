// A node's values over a tile, as code that has yet to be placed in a loop.

import { i32, v128, type I32, type V128 } from "../wasm/instructions.js";
import { NO_LANES, plus, type Lanes, type Site } from "./site.js";

export interface Values {
  /** Emits what it needs at the current place in the code. */
  at(lanes: Lanes): V128;
  readonly uniform: boolean;
  /** Set if they already lie side by side in memory. */
  readonly address?: I32;
  /** Set if they cannot be NaN. */
  readonly sound?: boolean;
  /** For a condition, a quicker way to a mask of where it holds. */
  readonly holds?: (lanes: Lanes) => V128;
  /** Operations for each pair of lanes. */
  readonly size: number;
}

class Uniform implements Values {
  readonly uniform = true;
  readonly size = 0;

  constructor(
    private readonly vector: V128,
    readonly sound: boolean,
  ) {}

  at(): V128 {
    return this.vector;
  }
}

export const uniform = (vector: V128, sound = false): Values => new Uniform(vector, sound);
const isUniform = (values: Values): boolean => values.uniform;
const vectorOf = (values: Values): V128 => values.at(NO_LANES);

/** A load adds `fixed` for free, and loads that differ only in that share a register. */
export function inMemory(moving: I32, fixed = 0): Values {
  return {
    at: ({ counter, offset }) => v128.load(i32.add(moving, counter), fixed + offset),
    uniform: false,
    address: plus(moving, fixed),
    size: 1,
  };
}

/** What is the same for the whole tile is computed here, before the loop over it. */
export function combine(site: Site, operands: readonly Values[], emit: (...vectors: V128[]) => V128): Values {
  if (operands.every(isUniform)) return uniform(site.ahead(emit(...operands.map(vectorOf))));
  const at = (lanes: Lanes): V128 => emit(...operands.map((operand) => operand.at(lanes)));
  return { at, uniform: false, size: operands.reduce((sum, operand) => sum + operand.size, 1) };
}
