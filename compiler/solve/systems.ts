// Turns a cycle into a system. Each torn variable becomes an unknown, and its equation a residual of the system. The
// rest of the cycle stays as it is: when the solver stops, it holds the solution.

import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/structure.js";
import { cellsIn, type Axis } from "../graph/axis.js";
import { Builder, makeNode } from "../graph/build.js";
import { partOf, type Node, type NodeOf, type System } from "../graph/node.js";
import { differentiate, hasDerivative } from "./derivatives.js";
import { implicitOf, stepsAlong, type Cycle, type VariableNode } from "./loops.js";

/** A Jacobian takes one derivative of all equations for each unknown. */
const MOST_UNKNOWNS = 50_000;

/** NaN leaves the choice to the solver. */
function defaultStart(
  variable: VariableNode,
  batch: readonly Axis[],
  inner: readonly Axis[],
  backward: readonly Axis[],
): Node {
  const b = new Builder(variable.span);
  const history = variable.solving?.history;
  const stacked = inner.find((axis) => axis.kind === "periods");
  if (stacked) {
    const before = history && b.gather(history, { kind: "fixed", axis: stacked, position: stacked.first - 1 });
    return history && before ? b.map("if", b.map("isNaN", history), before, history) : b.node(NaN);
  }
  const axis = batch.findLast(({ kind }) => kind === "periods");
  if (!axis || implicitOf(variable)) return b.node(NaN);
  const offset = backward.includes(axis) ? 1 : -1;
  const bound =
    offset > 0 ? { first: -Infinity, last: axis.last - 1 } : { first: axis.first + (history ? 0 : 1), last: Infinity };
  return b.splice([{ axis, ...bound }], b.gather(variable, { kind: "step", axis, from: axis, offset }), NaN);
}

/** A change is relative to the next value, or to this where that is smaller. */
function leastMagnitude(b: Builder, start: Node): Node {
  const floor = b.map("if", b.map("isNaN", b.map("finite", start)), 0, b.map("multiply", b.map("abs", start), 1e-3));
  return b.map("max", floor, 1e-300);
}

export interface Surroundings {
  /** The cycle that a node is in, with the edges of any systems inside it. */
  cycleAround(node: Node, cycle: Cycle): ReadonlySet<Node>;
  /** Whether a node depends on a member of the cycle in the same step. */
  reaches(node: Node, cycle: Cycle): boolean;
  readonly withDerivatives: boolean;
}

export function makeSystem(
  method: System["method"],
  cycle: Cycle,
  torn: readonly VariableNode[],
  around: Surroundings,
): NodeOf<"system"> {
  const { members } = cycle;
  const tears = torn.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const batch = members[0].axes.filter((axis) => stepsAlong(cycle, axis)?.length === 0);
  const unknowns = tears.map((variable) => ({
    name: variable.name,
    span: variable.span!,
    inner: variable.axes.filter((axis) => !batch.includes(axis)),
    explicit: !implicitOf(variable),
  }));
  const span = tears[0].variable?.solve?.span ?? tears[0].span!;
  const count = unknowns.reduce((sum, { inner }) => sum + cellsIn(inner), 0);
  if (method !== "iteration" && count > MOST_UNKNOWNS)
    throw new DuressError(messages.tooManyUnknowns(count, MOST_UNKNOWNS, span));
  const depth = members.reduce((most, node) => Math.max(most, node.kind === "system" ? node.depth + 1 : 0), 0);
  const derivatives =
    around.withDerivatives &&
    method !== "iteration" &&
    members.every((node) => node.kind === "implicit" || hasDerivative(node));
  const system = makeNode("system", { method, batch, unknowns, derivatives, depth }, [], span);
  const handle = makeNode("variable", { name: `solve ${tears[0].name}`, scenario: tears[0].scenario }, [system], span);

  const parts = tears.map((variable, index) => {
    const b = new Builder(variable.span);
    const [value, direction] = (["value", "direction"] as const).map((role) =>
      makeNode("unknown", { over: variable.axes, index, role }, [handle], variable.span),
    );
    const [equation, given] = variable.operands;
    const [condition, low = b.node(-Infinity), high = b.node(Infinity)] = implicitOf(variable)?.operands ?? [];
    const usable = given && !(variable.solving?.guessed && around.reaches(given, cycle));
    const start = usable ? given : defaultStart(variable, batch, unknowns[index].inner, cycle.backward);
    const looped = [...(usable ? [given] : []), low, high].find((node) => around.reaches(node, cycle));
    if (looped)
      throw new DuressError(messages.startInLoop(variable.name, variable.variable?.start?.span ?? variable.span!));
    const residual = condition ?? (method === "iteration" ? equation : b.map("subtract", value, equation));
    const least = method === "iteration" ? leastMagnitude(b, start) : b.node(0);
    return {
      variable,
      value,
      operands: [value, derivatives ? direction : b.node(0), start, low, high, residual, least],
    };
  });
  for (const [index, { variable, value, operands }] of parts.entries()) {
    const b = new Builder(variable.span);
    const horizon = unknowns[index].inner
      .filter((axis) => axis.kind === "periods")
      .map((axis) => ({ axis, first: axis.first, last: axis.last }));
    const confined =
      horizon.length > 0
        ? b.splice(
            horizon,
            value,
            b.missing("it is solved over the horizon only, and has no `init` or `terminal` here"),
          )
        : value;
    variable.operands = [variable.solving!.around(confined)];
    system.operands.push(...operands);
  }
  if (derivatives) addDerivatives(system, cycle, around.cycleAround(system, cycle));
  return system;
}

function addDerivatives({ operands, unknowns }: NodeOf<"system">, { edges }: Cycle, body: ReadonlySet<Node>): void {
  const seeds = new Map(unknowns.map((_, at) => [operands[partOf(at, "value")], operands[partOf(at, "direction")]]));
  const residuals = unknowns.map((_, at) => operands[partOf(at, "residual")]);
  const rates = differentiate(residuals, seeds, (node, at) => body.has(node.operands[at]) && edges(node, at));
  rates.forEach((rate, at) => (operands[partOf(at, "derivative")] = rate));
}
