// A variable in a scenario: its equation, then the scenario's changes in order, between its `init` and its `terminal`.

import { EDGES, type Edge } from "../check/uses.js";
import { Builder, makeNode } from "../graph/build.js";
import type { Bound, Node, NodeOf, Solving } from "../graph/node.js";
import type { Variable } from "../model.js";
import { originOf } from "../supposition.js";
import { applyChange } from "./changes.js";
import { condition } from "./draws.js";
import type { Frame } from "./frame.js";
import { endsOnItself, withinHorizon } from "./overlays.js";
import { expandUnknown } from "./solves.js";
import { expandAs } from "./terms.js";

function outsideOf(frame: Frame, variable: Variable, edge: Edge): Node {
  const term = variable[edge]!;
  const isOwn = edge === "terminal" && endsOnItself(frame, variable);
  if (isOwn && frame.overlay && !frame.overlay.change)
    return new Builder(term.span).missing("its `terminal` reads it beyond the horizon");
  const home = isOwn ? withinHorizon(frame, variable) : frame;
  return expandAs({ ...home, starting: true }, term, frame.expansion.kindOf(variable));
}

interface Layer {
  readonly bounds: readonly Bound[];
  readonly outside: Node;
}

/** A database gives a variable the same values before and after the horizon, and then one layer will do. */
function joined(layers: Layer[]): Layer[] {
  if (layers.length !== 2 || layers[0].outside !== layers[1].outside) return layers;
  const [{ axis }, ...others] = [...layers[0].bounds, ...layers[1].bounds];
  if (others.some((bound) => bound.axis !== axis)) return layers;
  return [{ bounds: [{ axis, first: axis.first, last: axis.last }], outside: layers[0].outside }];
}

/** Where the variable follows its equation, and what it is elsewhere; innermost first. */
function surroundings(frame: Frame, variable: Variable): Layer[] {
  const { expansion, data, unaware } = frame;
  const { typing, model } = expansion;
  const edges = EDGES.filter((edge) => typing.along[edge].get(variable)?.length)
    .toReversed()
    .map((edge) => {
      const axes = typing.along[edge].get(variable)!.map((dimension) => data.axis(dimension));
      const bounds = axes.map((axis) => ({
        axis,
        first: edge === "init" ? axis.first : -Infinity,
        last: edge === "init" ? Infinity : axis.last,
      }));
      return { bounds, outside: outsideOf(frame, variable, edge) };
    });
  const layers = joined(edges);
  if (!unaware || frame.past || !typing.types.get(variable)!.dimensions.includes(model.time)) return layers;
  const bounds = [{ axis: data.axis(model.time), first: unaware.until, last: Infinity }];
  return [...layers, { bounds, outside: expandVariable(expansion.frame(unaware.scenario), variable) }];
}

function define(frame: Frame, variable: Variable, self: NodeOf<"variable">, solving: Solving): Node[] {
  const { expansion, scenario } = frame;
  const { name, definition, over, init } = variable;
  const kind = expansion.kindOf(variable);
  const startsInTime = init && expansion.typing.along.init.get(variable)!.includes(expansion.model.time);
  const isHistory =
    frame.past ||
    (scenario.historical && init && expansion.typing.types.get(init)!.dimensions.includes(expansion.model.time));
  const given = scenario.observed?.get(variable) ?? (startsInTime && isHistory ? init : undefined);
  solving.observed = given !== undefined;
  if (given) return [expandAs({ ...frame, starting: true }, given, kind)];
  const b = new Builder(variable.span);
  const layers = surroundings(frame, variable);
  solving.around = (inside) => layers.reduce((node, { bounds, outside }) => b.splice(bounds, node, outside), inside);
  solving.history = startsInTime
    ? layers.find(({ bounds }) => bounds[0].first === bounds[0].axis.first)!.outside
    : undefined;
  const start = variable.start && expandAs(frame, variable.start, kind);
  let node =
    definition.kind === "unknown"
      ? expandUnknown(frame, definition, { name, over, start })
      : expandAs(frame, definition, kind);
  node = expansion.adjust?.(frame, variable, node) ?? node;
  const changes = scenario.changes.filter((change) => change.variable === variable);
  const conditions = changes.filter((change) => change.given);
  if (conditions.length > 0) node = condition(frame, variable, node, conditions);
  for (const change of changes)
    if (!change.given) node = applyChange(frame, change, { old: node, self, started: solving.around });
  return start && definition.kind !== "unknown" ? [solving.around(node), start] : [solving.around(node)];
}

const alone = (inside: Node): Node => inside;

function declare({ expansion, scenario, past, variables, overlay }: Frame, variable: Variable): Node {
  if (overlay && !overlay.copies(variable)) return expandVariable(overlay.outer, variable);
  const origin = originOf(scenario, variable);
  if (origin) return expandVariable(expansion.frame(origin, past), variable);
  const solving: Solving = { around: alone, history: undefined, observed: false };
  const node = makeNode("variable", { name: variable.name, scenario, variable, solving }, [], variable.span);
  variables.set(variable, node);
  expansion.later(() => {
    const frame = expansion.frame(scenario, past);
    node.operands = define(overlay ? { ...frame, variables, overlay } : frame, variable, node, solving);
  });
  return node;
}

export const expandVariable = (frame: Frame, variable: Variable): Node =>
  frame.variables.get(variable) ?? declare(frame, variable);
