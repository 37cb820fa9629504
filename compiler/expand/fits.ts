// Builds the regression of an `estimate` block. Its equations are expanded in a scenario in which variables are their
// observed history and the coefficients are zero; the regressors are then the derivatives to the coefficients.

import * as messages from "../../diagnostics/structure.js";
import { asPeriod } from "../check/constants.js";
import { CROSS_SECTION, instrumentsOf, separateDimensions } from "../check/estimates.js";
import { frequencyOf } from "../check/types.js";
import { startOf } from "../check/windows.js";
import { components } from "../components.js";
import { cellName, cellsIn, sizeOf, type Axis } from "../graph/axis.js";
import { Builder, makeNode } from "../graph/build.js";
import { operandsOf, type Node, type RegressionBlock, type RegressionLine } from "../graph/node.js";
import { MEASURES, STATISTICS, type Estimation, type Sample, type Scenario, type Variable } from "../model.js";
import { differentiate, hasDerivative } from "../solve/derivatives.js";
import type { Frame } from "./frame.js";
import { isMissing } from "./operations.js";
import { expandTerm } from "./terms.js";
import { expandVariable } from "./variables.js";

/** All the cells of all the coefficients, in one row. */
export interface Coefficients {
  readonly axis: Axis;
  /** The position on that axis of each cell of one coefficient. */
  placeOf(variable: Variable): Node;
  /** Gathers a value for each coefficient onto the axis. */
  flatten(valueOf: (variable: Variable, at: number) => Node): Node;
}

export type Statistic = (typeof STATISTICS)[number] | "covariance";

export interface Fit {
  readonly estimation: Estimation;
  readonly scenario: Scenario;
  readonly coefficients: Coefficients;
  readonly equations: Axis;
  readonly separate: readonly Axis[];
  /** The periods of the sample, if it has any. */
  readonly calendar?: Axis;
  /** Which coefficients are estimated, and not held at zero. */
  readonly active: Node;
  readonly results: Node;
}

export function labelledAxis({ expansion }: Frame, name: string, labels: readonly string[]): Axis {
  return expansion.helperAxis({ name, kind: "labels", first: 0, last: labels.length - 1, labels });
}

const namesOver = (name: string, axes: readonly Axis[]): string[] =>
  Array.from({ length: cellsIn(axes) }, (_, cell) => cellName(name, axes, cell));

export function coefficientsOf(frame: Frame, { coefficients, span }: Estimation): Coefficients {
  const b = new Builder(span);
  const variables = coefficients.map(({ variable }) => variable);
  const shapes = variables.map((variable) => variable.over.map((dimension) => frame.data.axis(dimension)));
  const axis = labelledAxis(
    frame,
    "coefficient",
    coefficients.flatMap(({ label }, at) => namesOver(label, shapes[at])),
  );
  function placeOf(variable: Variable): Node {
    const at = variables.indexOf(variable);
    return b.map(
      "add",
      b.offset(shapes[at]),
      shapes.slice(0, at).reduce((count, shape) => count + cellsIn(shape), 0),
    );
  }
  function flatten(valueOf: (variable: Variable, at: number) => Node): Node {
    const parts = variables.map((variable, at) =>
      b.reduce(
        "add",
        b.map("if", b.map("equal", b.index(axis), placeOf(variable)), valueOf(variable, at), 0),
        shapes[at],
      ),
    );
    return parts.reduce((sum, part) => b.map("add", sum, part));
  }
  return { axis, placeOf, flatten };
}

/** A frame in which the coefficients are these nodes. */
export function frameWith({ expansion }: Frame, scenario: Scenario, values: ReadonlyMap<Variable, Node>): Frame {
  for (const past of [false, true])
    for (const [variable, node] of values) expansion.frame(scenario, past).variables.set(variable, node);
  return expansion.frame(scenario);
}

/** Where a statistic of the first equation stands in the results; after the last statistic comes the covariance. */
export function statisticAt(
  { coefficients, equations }: Pick<Fit, "coefficients" | "equations">,
  name: Statistic,
): number {
  return (
    MEASURES.length * sizeOf(coefficients.axis) +
    (name === "covariance" ? STATISTICS.length : STATISTICS.indexOf(name)) * sizeOf(equations)
  );
}

function regressorsOf(frame: Frame, { name, span }: Variable, right: Node, seeds: ReadonlyMap<Node, Node>): Node {
  const moving = new Set(seeds.keys());
  for (const component of components([right], operandsOf)) {
    if (component.some((node) => node.operands.some((operand) => moving.has(operand))))
      for (const node of component) moving.add(node);
  }
  const isSmooth = [...moving].every(hasDerivative);
  const [regressors] = isSmooth ? differentiate([right], seeds, (node, at) => moving.has(node.operands[at])) : [right];
  if (components([regressors], operandsOf).some((component) => component.some((node) => seeds.has(node)))) {
    frame.expansion.diagnostics.push(messages.notLinear(name, span));
  }
  return regressors;
}

function sampleAxis(frame: Frame, axis: Axis, { during }: Sample): Axis {
  const reach = frame.data.reach(axis.dimension!);
  const [from, to] = [during?.first, during?.last].map((end) => end && asPeriod(frame.constant(end)));
  const first = from ? startOf(from, axis.frequency!) : reach.first;
  const last = to ? startOf({ ...to, ordinal: to.ordinal + 1 }, axis.frequency!) - 1 : reach.last;
  return frame.expansion.helperAxis({
    ...axis,
    name: `${axis.name} of the sample`,
    first,
    last: Math.max(first, last),
  });
}

interface Line {
  readonly description: RegressionLine;
  readonly reads: (readonly Axis[])[];
  /** Called once every variable has its equation. */
  operands(): Node[];
}

function lineOf(
  frame: Frame,
  estimation: Estimation,
  at: number,
  sample: Sample,
  columns: Axis,
  seeds: ReadonlyMap<Node, Node>,
): Line {
  const { variable, observed } = estimation.equations[at];
  const { transform, right: written } = variable.sides!;
  const b = new Builder(variable.span);
  const { dimensions } = frame.expansion.typing.types.get(observed!)!;
  const axesOf = (list: typeof dimensions): Axis[] => list.map((dimension) => frame.data.axis(dimension));
  const separate = axesOf(separateDimensions(estimation, at, dimensions));
  const [time] = axesOf(dimensions.filter(frequencyOf));
  const periods = time && sampleAxis(frame, time, sample);
  const observations = [
    ...axesOf(dimensions).filter((axis) => axis !== time && !separate.includes(axis)),
    ...(periods ? [periods] : []),
  ];
  const inSample = (node: Node): Node =>
    periods ? b.gather(node, { kind: "step", axis: time, from: periods, offset: 0 }) : node;

  const now = expandVariable(frame, variable);
  const before = (): Node => b.lag(now, frame.data.axis(frame.expansion.model.time));
  const isLogit = estimation.method === "logit";
  const left =
    !transform || isLogit
      ? now
      : transform === "diff"
        ? b.map("subtract", now, before())
        : transform === "dlog"
          ? b.map("log", b.map("divide", now, before()))
          : b.map(transform, now);
  const right = expandTerm(frame, written);
  const given = estimation.options.get("weights");
  const weights = given && frame.constant(given) !== CROSS_SECTION ? expandTerm(frame, given) : undefined;
  const instruments = instrumentsOf(estimation).map((instrument) => expandTerm(frame, instrument));
  const parts = [isLogit ? left : b.map("subtract", left, right), isLogit ? right : undefined, weights, ...instruments];
  const incomplete = parts.reduce<Node>(
    (any, part) => (part ? b.map("or", any, isMissing(frame, part, b)) : any),
    b.node(0),
  );
  const status = b.map("if", sample.where ? expandTerm(frame, sample.where) : 1, b.map("if", incomplete, -1, 1), 0);
  const counted = (node: Node): Node => inSample(b.map("if", b.map("equal", status, 1), node, 0));
  const rows = [...separate, ...observations];
  const [first, ...rest] = parts.map((part) => (part ? rows : []));
  return {
    description: { name: variable.name, span: variable.span, separate, observations, instruments: instruments.length },
    reads: [rows, first, [...separate, columns, ...observations], ...rest],
    operands: () => [
      inSample(status),
      ...parts
        .toSpliced(1, 0, regressorsOf(frame, variable, right, seeds))
        .map((part) => (part ? counted(part) : b.node(0))),
    ],
  };
}

function makeFit(outer: Frame, estimation: Estimation, scenario: Scenario, sample: Sample): Fit {
  const { expansion } = outer;
  const { name, span, options } = estimation;
  const b = new Builder(span);
  const coefficients = coefficientsOf(expansion.frame(scenario), estimation);
  const zeros = new Map(
    estimation.coefficients.map(({ variable }) => [
      variable,
      makeNode("variable", { name: variable.name, scenario }, [b.node(0)], span),
    ]),
  );
  const observed = new Map(estimation.equations.map((equation) => [equation.variable, equation.observed!]));
  const frame = frameWith(outer, { ...scenario, dataOf: scenario, observed, historical: true, quiet: true }, zeros);
  const seeds = new Map<Node, Node>(
    [...zeros].map(([variable, zero]) => [
      zero,
      b.map("equal", b.index(coefficients.axis), coefficients.placeOf(variable)),
    ]),
  );
  const lines = estimation.equations.map((_, at) => lineOf(frame, estimation, at, sample, coefficients.axis, seeds));
  const { separate, observations } = lines[0].description;
  const equations = labelledAxis(
    frame,
    "equation",
    lines.flatMap(({ description }) => namesOver(description.name, description.separate)),
  );
  const [errors = "classical", lags, level = 0.5, weights] = ["errors", "lags", "level", "weights"].map(
    (option) => options.get(option) && frame.constant(options.get(option)!),
  );
  const block = {
    name: "regression",
    title: name,
    method: estimation.method,
    settings: { errors, lags, level, crossSectionWeights: weights === CROSS_SECTION },
    coefficients: coefficients.axis,
    open: [!sample.during?.first, !sample.during?.last],
    lines: lines.map(({ description }) => description),
  } as RegressionBlock;
  const count = statisticAt({ coefficients, equations }, "covariance") + sizeOf(equations) ** 2;
  const own = expansion.helperAxis({ name: "result", kind: "numbers", first: 0, last: count - 1 });
  const active = coefficients.flatten((_, at) =>
    estimation.coefficients[at].where ? expandTerm(frame, estimation.coefficients[at].where) : b.node(1),
  );
  const results = b.whole(block, [], [[coefficients.axis], ...lines.flatMap((line) => line.reads)], [own]);
  expansion.lastly(() => (results.operands = [active, ...lines.flatMap((line) => line.operands())]));
  return {
    estimation,
    scenario,
    coefficients,
    equations,
    separate,
    calendar: observations.find(({ kind }) => kind === "periods"),
    active,
    results,
  };
}

/** The fit that holds in a scenario: the baseline's, unless the scenario estimates afresh. */
export function fitOf(frame: Frame, estimation: Estimation): Fit {
  const { expansion } = frame;
  const own = frame.scenario.dataOf ?? frame.scenario;
  const refit = own.refits.findLast((candidate) => candidate.estimation === estimation);
  const scenario = refit ? own : expansion.model.scenarios[0];
  const known = expansion.fits.find((fit) => fit.estimation === estimation && fit.scenario === scenario);
  if (known) return known;
  const sample = { during: refit?.during ?? estimation.sample.during, where: refit?.where ?? estimation.sample.where };
  return expansion.fits[expansion.fits.push(makeFit(frame, estimation, scenario, sample)) - 1];
}
