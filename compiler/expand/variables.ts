// A variable in a scenario: its equation, then the scenario's changes in order, with its `init` before the start.

import { Builder, makeNode } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Variable } from "../model.js";
import { applyChange } from "./changes.js";
import type { Frame } from "./frame.js";
import { expandAs } from "./terms.js";

function define(frame: Frame, variable: Variable, self: Node): Node {
  const { typing, model } = frame.expansion;
  const kind = frame.expansion.kindOf(variable);
  const along = typing.initAlong.get(variable) ?? [];
  const init = variable.init && expandAs({ ...frame, starting: true }, variable.init, kind);
  if (init && frame.past && along.includes(model.time)) return init;
  const bounds = along
    .map((dimension) => frame.data.axis(dimension))
    .map((axis) => ({ axis, first: axis.first, last: Infinity }));
  const started = (node: Node): Node => (init ? new Builder(variable.span).splice(bounds, node, init) : node);
  let node = expandAs(frame, variable.definition, kind);
  for (const change of frame.scenario.changes) {
    if (change.variable === variable) node = applyChange(frame, change, { old: node, self, started });
  }
  return started(node);
}

export function expandVariable({ expansion, scenario, past, variables }: Frame, variable: Variable): Node {
  const known = variables.get(variable);
  if (known) return known;
  const node = makeNode("variable", { name: variable.name, scenario, variable }, [], variable.span);
  variables.set(variable, node);
  expansion.later(() => (node.operands = [define(expansion.frame(scenario, past), variable, node)]));
  return node;
}
