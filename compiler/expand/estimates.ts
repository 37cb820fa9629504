// The members of a fit as nodes, and the tables that `output fit` shows.

import { secondRole } from "../check/estimates.js";
import { labelAt, sizeOf, type Axis } from "../graph/axis.js";
import { Builder } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import { MEASURES, type Estimation, type TermOf } from "../model.js";
import {
  coefficientsOf,
  fitOf,
  frameWith,
  labelledAxis,
  statisticAt,
  type Coefficients,
  type Fit,
  type Statistic,
} from "./fits.js";
import type { Frame } from "./frame.js";
import { expandTerm } from "./terms.js";
import { expandVariable } from "./variables.js";

type Measure = (typeof MEASURES)[number];

export interface FitTable {
  readonly title: string;
  /** Down, then across. */
  readonly axes: readonly Axis[];
  readonly value: Node;
  readonly shown: Node;
  /** What stands in a cell in place of its number, if anything. */
  show(value: number, offset: number): string | undefined;
}

function resultAt(b: Builder, { results }: Fit, start: number, offset: Node): Node {
  const [axis] = results.kind === "whole" ? results.own : [];
  return b.gather(results, { kind: "computed", axis, position: b.map("add", offset, start) });
}

/** Standard errors from the curvature of the log-likelihood, by central differences in every pair of coefficients. */
function likelihoodErrors(
  frame: Frame,
  estimation: Estimation,
  coefficients: Coefficients,
  estimates: Node,
  b: Builder,
): Node {
  const { expansion, scenario } = frame;
  const [row, column] = ["row", "column"].map((name) => expansion.helperAxis({ ...coefficients.axis, name }));
  const corner = expansion.helperAxis({ name: "corner", kind: "numbers", first: 0, last: 3 });
  const signs = [
    [1, 1, -1, -1],
    [1, -1, 1, -1],
  ].map((values) => b.table(corner, values, { kind: "list" }));
  const stepFor = (value: Node): Node => b.map("multiply", b.map("max", b.map("abs", value), 1e-3), 2e-4);
  const moved = estimation.coefficients.map(({ variable }) => {
    const value = expandVariable(frame, variable);
    const moves = [row, column].map((axis, at) =>
      b.map("multiply", signs[at], b.map("equal", b.index(axis), coefficients.placeOf(variable))),
    );
    return [variable, b.map("add", value, b.map("multiply", stepFor(value), b.map("add", ...moves)))] as const;
  });
  const heights = expandTerm(
    frameWith(frame, { ...scenario, dataOf: scenario.dataOf ?? scenario }, new Map(moved)),
    estimation.likelihood!,
  );
  const steps = [row, column].map((from) =>
    b.gather(stepFor(estimates), { kind: "step", axis: coefficients.axis, from, offset: 0 }),
  );
  const bend = b.reduce("add", b.map("multiply", heights, b.map("multiply", ...signs)), [corner]);
  const covariance = b.whole(
    { name: "inverse" },
    [b.map("divide", bend, b.map("multiply", b.map("multiply", ...steps), -4))],
    [[row, column]],
    [row, column],
  );
  const variances = b.gather(
    covariance,
    ...[row, column].map((axis) => ({ kind: "step", axis, from: coefficients.axis, offset: 0 }) as const),
  );
  const isPeak = b.map("less", 0, b.reduce("min", variances, [coefficients.axis]));
  return b.map(
    "sqrt",
    b.require(variances, isPeak, "a variance from a peak of the likelihood, not from the end of a bracket"),
  );
}

/** Each measure of every coefficient, over the axis of all their cells. */
function measuresOf(
  frame: Frame,
  estimation: Estimation,
  b: Builder,
): { coefficients: Coefficients; active: Node; of(measure: Measure): Node } {
  if (estimation.method !== "ml") {
    const fit = fitOf(frame, estimation);
    const { axis } = fit.coefficients;
    return { ...fit, of: (measure) => resultAt(b, fit, MEASURES.indexOf(measure) * sizeOf(axis), b.index(axis)) };
  }
  const coefficients = coefficientsOf(frame, estimation);
  const estimate = coefficients.flatten((variable) => expandVariable(frame, variable));
  const se = likelihoodErrors(frame, estimation, coefficients, estimate, b);
  const p = b.map("multiply", b.map("normal_cdf", b.map("negate", b.map("abs", b.map("divide", estimate, se)))), 2);
  return { coefficients, active: b.node(1), of: (measure) => ({ estimate, se, p })[measure] };
}

export function expandEstimated(frame: Frame, { estimation, quantity, coefficient, span }: TermOf<"estimated">): Node {
  const b = new Builder(span);
  if (coefficient) {
    const { coefficients, of } = measuresOf(frame, estimation, b);
    return b.gather(of(quantity as Measure), {
      kind: "computed",
      axis: coefficients.axis,
      position: coefficients.placeOf(coefficient),
    });
  }
  const fit = fitOf(frame, estimation);
  const { separate } = fit;
  const roles = estimation.roles.map((dimension) => frame.data.axis(dimension));
  const equation = b.offset([...roles.slice(0, 1), ...separate]);
  const start = statisticAt(fit, quantity as Statistic);
  if (quantity !== "covariance") return resultAt(b, fit, start, equation);
  const role = secondRole(
    frame.expansion.model.dimensions,
    estimation,
    separate.map((axis) => axis.dimension!),
  );
  const other = b.offset([...roles.slice(1), ...(role ? [frame.data.axis(role)] : separate)]);
  return resultAt(b, fit, start, b.map("add", b.map("multiply", equation, sizeOf(fit.equations)), other));
}

/** The first column has a value unless the fit failed, and then the run must stop. The others may be undefined. */
function tableFrom(
  frame: Frame,
  b: Builder,
  down: Axis,
  columns: Readonly<Record<string, Node>>,
  rows: Node,
): Pick<FitTable, "axes" | "value" | "shown"> {
  const across = labelledAxis(frame, "statistic", Object.keys(columns));
  const cell = Object.values(columns)
    .map((column, at) => ({ column, at }))
    .reduce((rest, { column, at }) => b.map("if", b.map("equal", b.index(across), at), column, rest), b.node(0));
  const shown = b.map(
    "and",
    rows,
    b.map("or", b.map("equal", b.index(across), 0), b.map("not", b.map("isNaN", b.map("finite", cell)))),
  );
  return { axes: [down, across], value: b.map("if", shown, cell, 0), shown };
}

export function tableOf(frame: Frame, { estimation, quantity, span }: TermOf<"estimated">): FitTable {
  const b = new Builder(span);
  const title = `${quantity === "table" ? "Coefficients" : "Fit"}, estimated by ${estimation.method}`;
  if (quantity === "table") {
    const { coefficients, active, of } = measuresOf(frame, estimation, b);
    const columns = {
      estimate: of("estimate"),
      "std. error": of("se"),
      t: b.map("divide", of("estimate"), of("se")),
      p: of("p"),
    };
    return { title, ...tableFrom(frame, b, coefficients.axis, columns, active), show: () => undefined };
  }
  if (estimation.method === "ml") {
    const columns = { "log-likelihood": expandTerm(frame, estimation.likelihood!) };
    return {
      title,
      ...tableFrom(frame, b, labelledAxis(frame, "equation", [estimation.name]), columns, b.node(1)),
      show: () => undefined,
    };
  }
  const fit = fitOf(frame, estimation);
  const { calendar, equations } = fit;
  const names = {
    observations: "observations",
    ...(calendar && { from: "first", to: "last" }),
    R2: "r2",
    "adj. R2": "adjusted_r2",
    sigma: "sigma",
    "Durbin-Watson": "durbin_watson",
    "log-likelihood": "log_likelihood",
  } as const;
  const entries = Object.entries(names).map(
    ([label, name]) => [label, resultAt(b, fit, statisticAt(fit, name as Statistic), b.index(equations))] as const,
  );
  const isPeriod = (offset: number): boolean => ["from", "to"].includes(entries[offset % entries.length][0]);
  return {
    title,
    ...tableFrom(frame, b, equations, Object.fromEntries(entries), b.node(1)),
    show: (value, offset) => (isPeriod(offset) ? labelAt(calendar!, value) : undefined),
  };
}
