// One entry for each kind of node: its axes, what makes two of them equal, and where it reads its operands.

import { merged } from "../ordered.js";
import { labelAt, unionOf, type Axis } from "./axis.js";
import type { Bound, Kind, Node, NodeOf, Pick } from "./node.js";

/** Where an operand is read along an axis: so many steps from the node's own position, or anywhere. */
export type Access = number | "any";

interface Primitive<K extends Kind> {
  axes(node: NodeOf<K>): readonly Axis[];
  /** With its operands, this tells a node from every other; `name` spells an axis. It also prints the graph. */
  describe(node: NodeOf<K>, name: (axis: Axis) => string): string;
  /** Absent where every operand is read at the node's own position. */
  access?(node: NodeOf<K>, operand: number, axis: Axis): Access;
}

export const NO_AXES: readonly Axis[] = [];

function broadcast({ operands }: Node): readonly Axis[] {
  let axes = NO_AXES;
  for (let at = 0; at < operands.length; at++) axes = merged(axes, operands[at].axes);
  return axes;
}

export function activePicks({ picks, operands }: NodeOf<"gather">): readonly Pick[] {
  const { axes } = operands[0];
  return picks.length === 1 && axes.includes(picks[0].axis) ? picks : picks.filter((pick) => axes.includes(pick.axis));
}

export function pickOn(picks: readonly Pick[], axis: Axis): Pick | undefined {
  for (let at = 0; at < picks.length; at++) if (picks[at].axis === axis) return picks[at];
  return undefined;
}

const isLag = (pick: Pick): boolean => pick.kind === "step" && pick.from === pick.axis;
const withBound = (axes: readonly Axis[], { axis }: Bound): readonly Axis[] =>
  axes.includes(axis) ? axes : merged(axes, [axis]);

export const takesWhole = ({ reads, own }: NodeOf<"whole">, axis: Axis): boolean =>
  own.includes(axis) || reads.some((axes) => axes.includes(axis));

function describePick(pick: Pick, name: (axis: Axis) => string): string {
  if (pick.kind === "fixed")
    return `${name(pick.axis)}=${pick.axis.frequency ? labelAt(pick.axis, pick.position) : pick.position}`;
  if (pick.kind === "computed")
    return `${name(pick.axis)}=operand ${pick.operand} in ${pick.reach.first}..${pick.reach.last}`;
  return `${name(pick.axis)}=${name(pick.from)}${pick.offset > 0 ? "+" : ""}${pick.offset || ""}`;
}

const PRIMITIVES: { readonly [K in Kind]: Primitive<K> } = {
  constant: {
    axes: () => NO_AXES,
    describe: ({ value }) => (Object.is(value, -0) ? "-0" : String(value)),
  },
  input: {
    axes: ({ over }) => over,
    describe: ({ origin, over }, name) =>
      `${origin.kind === "column" ? `${origin.column.table.name}.${origin.column.name}` : origin.kind} over ${over.map(name).join(", ")}`,
  },
  index: {
    axes: ({ axis }) => [axis],
    describe: ({ axis }, name) => `index of ${name(axis)}`,
  },
  map: {
    axes: broadcast,
    describe: ({ operator }) => operator,
  },
  gather: {
    axes(node) {
      if (node.picks.every(isLag)) return broadcast(node);
      const picks = activePicks(node);
      const kept = node.operands[0].axes.filter((axis) => !picks.some((pick) => pick.axis === axis));
      const gained = picks.map((pick) =>
        pick.kind === "step" ? [pick.from] : pick.kind === "computed" ? node.operands[pick.operand].axes : [],
      );
      return unionOf(kept, ...gained);
    },
    describe: ({ picks }, name) => `gather [${picks.map((pick) => describePick(pick, name)).join(", ")}]`,
    access({ picks }, operand, axis) {
      const pick = operand === 0 ? pickOn(picks, axis) : undefined;
      return !pick ? 0 : pick.kind === "step" && pick.from === axis ? pick.offset : "any";
    },
  },
  splice: {
    axes: (node) => node.bounds.reduce(withBound, broadcast(node)),
    describe({ bounds }, name) {
      const end = (axis: Axis, at: number): string =>
        !Number.isFinite(at) ? "" : axis.frequency ? labelAt(axis, at) : String(at);
      return `splice ${bounds.map(({ axis, first, last }) => `${name(axis)} in ${end(axis, first)}..${end(axis, last)}`).join(", ")}`;
    },
  },
  reduce: {
    axes: (node) =>
      unionOf(
        broadcast(node).filter((axis) => axis !== node.axis),
        node.groups,
      ),
    describe: ({ fold, axis, groups }, name) =>
      `${fold} over ${name(axis)}${groups.length > 0 ? ` by ${groups.map(name).join(", ")}` : ""}`,
    access: (node, _, axis) => (axis === node.axis ? "any" : 0),
  },
  quantile: {
    axes: (node) => broadcast(node).filter((axis) => !node.over.includes(axis)),
    describe: ({ over }, name) => `quantile over ${over.map(name).join(", ")}`,
    access: (node, _, axis) => (node.over.includes(axis) ? "any" : 0),
  },
  draw: {
    axes: (node) => unionOf(node.over, broadcast(node)),
    describe: (node, name) => `draw ${node.name} over ${node.over.map(name).join(", ")}`,
  },
  whole: {
    axes: (node) =>
      unionOf(
        broadcast(node).filter((axis) => !takesWhole(node, axis)),
        node.own,
      ),
    describe({ routine, reads }, name) {
      const detail =
        routine.name === "regression"
          ? ` ${routine.title} by ${routine.method} ${JSON.stringify([routine.settings, routine.open])}`
          : "";
      return `${routine.name}${detail} over ${[...new Set(reads.flat())].map(name).join(", ")}`;
    },
    access: (node, _, axis) => (takesWhole(node, axis) ? "any" : 0),
  },
  system: {
    axes: ({ batch }) => batch,
    describe: ({ method, unknowns, batch }, name) =>
      `${method} for ${unknowns.map((unknown) => `${unknown.name}[${[...batch, ...unknown.inner].map(name).join(", ")}]`).join(", ")}`,
    access: ({ batch }, _, axis) => (batch.includes(axis) ? 0 : "any"),
  },
  unknown: {
    axes: ({ over }) => over,
    describe: ({ role, index }) => `${role} of unknown ${index + 1}`,
  },
  implicit: {
    axes: ({ over, operands }) => unionOf(over, ...operands.slice(0, 3).map((operand) => operand.axes)),
    describe: () => "implicit",
  },
  variable: {
    axes: broadcast,
    describe: ({ name }) => `variable ${name}`,
  },
};

const primitiveOf = (node: Node): Primitive<Kind> => PRIMITIVES[node.kind] as Primitive<Kind>;

export const axesOf = (node: Node): readonly Axis[] =>
  node.kind === "map" ? broadcast(node) : primitiveOf(node).axes(node as never);

const nameOf = (axis: Axis): string => axis.name;

export function describeNode(node: Node, name: (axis: Axis) => string = nameOf): string {
  return primitiveOf(node).describe(node as never, name);
}

export function accessOf(node: Node, operand: number, axis: Axis): Access {
  return node.kind === "map" ? 0 : (primitiveOf(node).access?.(node as never, operand, axis) ?? 0);
}
