// Which systems the kernels try to solve by themselves, and the room that this takes in a system's buffer.

import { cellsIn } from "../graph/axis.js";
import { partOf, type Node, type NodeOf } from "../graph/node.js";

/** Beyond this, the solver that skips the zeros of a Jacobian does better. */
const MOST_PLAIN_UNKNOWNS = 12;

/** A system's buffer opens with the words through which its solver directs the kernel. */
export const HEADER_BYTES = 64;

const VECTOR_BYTES = 16;

export const unknownsOf = ({ unknowns }: NodeOf<"system">): number =>
  unknowns.reduce((count, { inner }) => count + cellsIn(inner), 0);

/** Too large for the reference interpreter to solve while a user waits. */
export const isLarge = (system: NodeOf<"system">): boolean => unknownsOf(system) > 40;

/** Whether a node is a small system without bounds, whose derivatives are in the graph. */
export function takesPlainSteps(node: Node): node is NodeOf<"system"> {
  if (node.kind !== "system" || node.method !== "newton" || !node.derivatives) return false;
  const isAt = (operand: Node, value: number): boolean => operand.kind === "constant" && operand.value === value;
  const isFree = (_: unknown, at: number): boolean =>
    isAt(node.operands[partOf(at, "low")], -Infinity) && isAt(node.operands[partOf(at, "high")], Infinity);
  return unknownsOf(node) <= MOST_PLAIN_UNKNOWNS && node.unknowns.every(isFree);
}

const SINGLES = ["length", "isLast", "isGoing", "wantsJacobian", "isTroubled"] as const;
const COLUMNS = ["value", "start", "residual", "direction", "derivative", "scale", "step"] as const;
const MATRICES = ["jacobian", "inverse"] as const;

export type Field = (typeof SINGLES | typeof COLUMNS | typeof MATRICES)[number];

/** What Newton's method keeps for one pair of lanes: where each field starts, and the bytes of all. */
export function workspaceOf(size: number): Readonly<Record<Field | "bytes", number>> {
  const offsets = { bytes: 0 } as Record<Field | "bytes", number>;
  [SINGLES, COLUMNS, MATRICES].forEach((fields, rank) => {
    for (const field of fields) {
      offsets[field] = offsets.bytes;
      offsets.bytes += size ** rank * VECTOR_BYTES;
    }
  });
  return offsets;
}

/** The same for an iteration. `partner` is the lane to change places with in the end, and `kept` has a vector for each cell. */
export const ITERATION_FIELDS = { partner: 0, isGoing: 16, before: 32, shrink: 48, keptChange: 64, kept: 80 } as const;

/** Whether an unknown's next value is an unknown, as in `y = x`, so that all must be read before any is written. */
export const isTangled = ({ unknowns, operands }: NodeOf<"system">): boolean =>
  unknowns.some((_, at) => operands[partOf(at, "residual")].kind === "unknown");

export const iterationBytes = (node: NodeOf<"system">): number =>
  ITERATION_FIELDS.kept + (isTangled(node) ? 2 : 1) * unknownsOf(node) * VECTOR_BYTES;

/** The size of a system's buffer, if the kernels solve it. */
export function workspaceBytes(node: Node, lanes: number): number | undefined {
  if (node.kind !== "system") return undefined;
  const pair =
    node.method === "iteration"
      ? iterationBytes(node)
      : takesPlainSteps(node)
        ? workspaceOf(unknownsOf(node)).bytes
        : undefined;
  return pair && HEADER_BYTES + Math.ceil(lanes / 2) * pair;
}
