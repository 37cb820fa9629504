// The third pass: one graph for all scenarios, with a node for each output and check in each.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as structure from "../../diagnostics/structure.js";
import * as messages from "../../diagnostics/types.js";
import { constantsOf } from "../check/constants.js";
import type { Typing } from "../check/types.js";
import { Builder } from "../graph/build.js";
import { variableTerm } from "../resolve/context.js";
import { resolveCycles } from "../solve/cycles.js";
import type { Node, RegressionBlock } from "../graph/node.js";
import {
  sortedDimensions,
  type Change,
  type Check,
  type Dimension,
  type Model,
  type Output,
  type Scenario,
  type Term,
} from "../model.js";
import { withoutData, type Dataset } from "./dataset.js";
import { tableOf, type FitTable } from "./estimates.js";
import type { Fit } from "./fits.js";
import { Expansion } from "./frame.js";
import { findIdleSteps } from "./idle.js";
import { COMPARISONS } from "./operations.js";
import { expandTerm } from "./terms.js";
import { expandVariable } from "./variables.js";

export interface OutputNodes {
  readonly output: Output;
  readonly scenario: Scenario;
  /** Zero in the cells that are left out. */
  readonly value: Node;
  /** Which cells the output has. */
  readonly shown?: Node;
  /** Set for the tables of a fit, whose rows and columns are no dimensions of the program. */
  readonly table?: FitTable;
}

export interface CheckNodes {
  readonly check: Check;
  readonly scenario: Scenario;
  /** True in the cells that are left out. */
  readonly holds: Node;
  /** The cells that its `where` picks. */
  readonly selected?: Node;
  /** For a check that compares two values, adds them to the graph. */
  sides(): { readonly term: Term; readonly node: Node }[];
}

export interface Graph {
  readonly outputs: readonly OutputNodes[];
  readonly checks: readonly CheckNodes[];
  readonly fits: readonly Fit[];
}

function expandOutput(expansion: Expansion, output: Output, scenario: Scenario): OutputNodes {
  const frame = expansion.frame(scenario);
  const table = output.value.kind === "estimated" ? tableOf(frame, output.value) : undefined;
  if (table) return { output, scenario, value: table.value, shown: table.shown, table };
  const b = new Builder(output.value.span);
  const holds = expansion.kindOf(output.value);
  const raw = expandTerm(frame, output.value);
  const value = holds.kind === "label" ? b.onAxis(raw, frame.data.axis(holds.of)) : raw;
  const shown = output.where && expandTerm(frame, output.where);
  return { output, scenario, value: shown ? b.map("if", shown, value, 0) : value, shown };
}

function expandCheck(expansion: Expansion, check: Check, scenario: Scenario): CheckNodes {
  const frame = expansion.frame(scenario);
  const { condition } = check;
  function sides(): ReturnType<CheckNodes["sides"]> {
    let inner = condition;
    // The comparison may be the result of a function.
    while (inner.kind === "variable" && inner.variable.role === "inner") inner = inner.variable.definition;
    const found = (
      inner.kind === "apply" && [...COMPARISONS, "near"].includes(inner.operation) ? inner.operands.slice(0, 2) : []
    ).map((term) => ({
      term,
      node: expandTerm(frame, term),
    }));
    expansion.finish();
    resolveCycles(
      found.map(({ node }) => node),
      true,
    );
    return found;
  }
  const holds = expandTerm({ ...frame, strict: true }, condition);
  if (!check.where) return { check, scenario, holds, sides };
  const selected = expandTerm(frame, check.where);
  return { check, scenario, holds: new Builder(condition.span).map("if", selected, holds, 1), selected, sides };
}

/** Of the scenario `spared`, only its own checks are expanded. */
function expandResults(expansion: Expansion, scenarios: readonly Scenario[], spared?: Scenario): Graph {
  const { model } = expansion;
  const whole = scenarios.filter((scenario) => scenario !== spared);
  const outputs = model.outputs.flatMap((output) => whole.map((scenario) => expandOutput(expansion, output, scenario)));
  const checks = model.checks.flatMap((check) =>
    (check.scenario ? scenarios.filter((scenario) => scenario === check.scenario) : whole).map((scenario) =>
      expandCheck(expansion, check, scenario),
    ),
  );
  expansion.finish();
  return { outputs, checks, fits: expansion.fits };
}

export function rootsOf({ outputs, checks }: Graph): Node[] {
  return [
    ...outputs.flatMap(({ value, shown }) => (shown ? [value, shown] : [value])),
    ...checks.flatMap(({ holds, selected }) => (selected ? [holds, selected] : [holds])),
  ];
}

/** The graph of a run. Labels that the data turn out not to have are reported to `diagnostics`. */
export function expand(
  model: Model,
  typing: Typing,
  dataset: Dataset,
  scenarios: readonly Scenario[],
  diagnostics: Diagnostic[],
): Graph {
  const expansion = new Expansion(model, typing, dataset);
  const graph = expandResults(expansion, scenarios);
  diagnostics.push(
    ...expansion.diagnostics,
    ...resolveCycles([...rootsOf(graph), ...graph.fits.map((fit) => fit.results)], true).faults,
  );
  return graph;
}

/** A scenario can give a value a dimension that it is then grouped into; a regressor can have one too many. */
function findStrayAxes(nodes: readonly Node[]): Diagnostic[] {
  return nodes
    .filter(({ kind }) => kind === "whole" || kind === "reduce")
    .flatMap((node) => {
      const stray =
        node.kind === "whole" &&
        node.routine.name === "regression" &&
        node.axes.find((axis) => !node.own.includes(axis));
      if (stray) return [structure.regressorsVary((node.routine as RegressionBlock).title, stray.name, node.span!)];
      const clash =
        node.kind === "reduce" &&
        node.groups.find((axis) => node.operands.some((operand) => operand.axes.includes(axis)));
      return clash ? [messages.groupClash(clash.name, node.span!)] : [];
    });
}

export interface Rehearsal {
  /** The dimensions of each output, among them any that only a scenario gives it. */
  readonly outputDimensions: ReadonlyMap<Output, readonly Dimension[]>;
  readonly graph: Graph;
}

/** The data of a run, and the scenarios that it is to compute. */
export interface Occasion {
  readonly dataset: Dataset;
  readonly scenarios: readonly Scenario[];
}

/** Whether a scenario keeps every equation and only adds to them, so that it has all the baseline's faults and dimensions. */
function onlyAdds(scenario: Scenario): boolean {
  const { changes, swaps, refits, quiet } = scenario;
  const constant = constantsOf({ ...scenario, changes: [] });
  // A constant may choose a branch, a lag or a file.
  const adds = ({ operator, given, variable }: Change): boolean =>
    operator !== "=" && !given && constant(variableTerm(variable, variable.span)) === undefined;
  return !quiet && swaps.length + refits.length === 0 && changes.every(adds);
}

/**
 * Expands every variable and scenario, to find bad cycles and changes that do nothing. This needs no data; with them,
 * the graph is also that of the run.
 */
export function rehearse(model: Model, typing: Typing, diagnostics: Diagnostic[], occasion?: Occasion): Rehearsal {
  const expansion = new Expansion(model, typing, occasion?.dataset ?? withoutData(model));
  const wanted = occasion?.scenarios ?? model.scenarios;
  const graph = { ...expandResults(expansion, wanted), fits: [...expansion.fits] };
  const [baseline] = model.scenarios;
  const standIn = wanted.includes(baseline) ? undefined : wanted.find(onlyAdds);
  const others = expandResults(
    expansion,
    model.scenarios.filter((scenario) => !wanted.includes(scenario)),
    standIn && baseline,
  );
  const results = [...rootsOf(graph), ...rootsOf(others)];
  const variablesOf = (scenario: Scenario, at: number): Node[] => {
    const variables = at === 0 ? model.variables : scenario.changes.map((change) => change.variable);
    return variables.map((variable) =>
      expandVariable(expansion.frame(at === 0 ? (standIn ?? baseline) : scenario), variable),
    );
  };
  const [written, ...changed] = model.scenarios.map(variablesOf);
  expansion.finish();
  diagnostics.push(...expansion.diagnostics);
  const roots = [...changed.flat(), ...results, ...graph.fits.map((fit) => fit.results)];
  const { faults, nodes } = resolveCycles(roots, occasion !== undefined, { first: written });
  diagnostics.push(...faults, ...findStrayAxes(nodes), ...(faults.length > 0 ? [] : findIdleSteps(expansion, results)));
  const outputDimensions = new Map(model.outputs.map((output) => [output, typing.types.get(output.value)!.dimensions]));
  for (const { output, value } of [...graph.outputs, ...others.outputs]) {
    const own = value.axes.flatMap((axis) => axis.dimension ?? []);
    outputDimensions.set(output, sortedDimensions(outputDimensions.get(output)!, own));
  }
  return { outputDimensions, graph };
}
