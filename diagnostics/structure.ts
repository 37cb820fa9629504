// Messages about how equations and scenarios hang together: D26x to D29x.

import { formatPeriod, type Frequency } from "../grammar/period.js";
import { error, warning, type Diagnostic, type Span } from "./diagnostic.js";
import { code, grouped } from "./wording.js";

/** One equation of a loop. */
export interface LoopStep {
  readonly name: string;
  readonly span: Span;
}

const shortName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
const inScenario = (scenario?: string): string => (scenario ? ` in scenario ${code(scenario)}` : "");
const MOST_STEPS = 12;

function loopOf(steps: readonly LoopStep[]): { chain: string; labels: { span: Span; text: string }[] } {
  const names = [...steps, steps[0]].map((step) => step.name);
  const shown = steps.length > MOST_STEPS ? [...names.slice(0, MOST_STEPS), "...", names[0]] : names;
  const labels = steps
    .slice(0, MOST_STEPS)
    .map(({ name, span }, at) => ({ span, text: `${name} needs ${names[at + 1]}` }));
  return { chain: shown.join(" → "), labels };
}

export function cycle(steps: readonly LoopStep[], scenario?: string): Diagnostic {
  const { chain, labels } = loopOf(steps);
  const [{ name }] = steps;
  const help = scenario
    ? `lag one of them, or refer to an unchanged value, such as ${code(`${name}@baseline`)}`
    : `lag one of them, ${code(`${shortName(name)}[t-1]`)}, or if they are simultaneous, put them in \`solve { ... }\``;
  return error("D260", `these equations need each other in the same period${inScenario(scenario)}: ${chain}`, labels, {
    help,
  });
}

export function noStart(steps: readonly LoopStep[]): Diagnostic {
  const { chain, labels } = loopOf(steps);
  return error("D261", `this iteration has nothing to start from: ${chain}`, labels, {
    help: `in the block, add ${code(`start ${shortName(steps[0].name)} = ...`)}; where there are several solutions, it picks one`,
  });
}

export function unordered(steps: readonly LoopStep[], dimension: string, scenario?: string): Diagnostic {
  const { chain, labels } = loopOf(steps);
  return error(
    "D262",
    `this recursion does not look only back, or only forward, along ${code(dimension)}${inScenario(scenario)}: ${chain}`,
    labels,
    {
      help: `to solve for all of ${code(dimension)} at once, put the equations in \`solve { ... }\``,
    },
  );
}

export const missingEdge = (name: string, edge: string, span: Span, when: string): Diagnostic =>
  error("D263", `${code(name)} needs a value ${when} to start from`, span, {
    help: `add ${code(`${edge} ${shortName(name)} = ...`)} beside its equation`,
  });

export const initWithoutLag = (name: string, edge: string, span: Span): Diagnostic =>
  error("D264", `nothing reads the ${code(edge)} of ${code(name)}, and the model has no time`, span);

export function windowOutside(span: Span, horizon: { first: number; last: number; frequency: Frequency }): Diagnostic {
  const [first, last] = [horizon.first, horizon.last].map((ordinal) => formatPeriod(ordinal, horizon.frequency));
  return warning("D265", `this window lies outside the horizon, ${first}..${last}, so the change does nothing`, span);
}

export const changeUnused = (name: string, span: Span, scenario: string): Diagnostic =>
  warning("D266", `this change to ${code(name)} reaches no output or check${inScenario(scenario)}`, span, {
    help: "no result uses the variable, or a later change replaces it",
  });

export const rowsDiffer = (portfolio: string, span: Span): Diagnostic =>
  error("D267", `the two scenarios have different rows in ${code(portfolio)}, and nothing to match them by`, span, {
    help: `give ${code(portfolio)} a \`key\`, or compare totals`,
  });

export const reachesTooFar = (dimension: string, limit: number, span?: Span): Diagnostic =>
  error("D268", `this reaches more than ${grouped(limit)} steps beyond the ends of ${code(dimension)}`, span, {
    help: "a recursion along it may lack an `init`",
  });

export const announcedTooLate = (span: Span): Diagnostic =>
  error("D269", "a change cannot be announced after it has begun", span);

export const startInLoop = (name: string, span: Span): Diagnostic =>
  error("D270", `the start or the bracket of ${code(name)} depends on the solution itself`, span, {
    help: "use values that are known beforehand, or the previous period's",
  });

export const tooManyUnknowns = (count: number, limit: number, span: Span): Diagnostic =>
  error(
    "D271",
    `this block has ${grouped(count)} unknowns that hang together: the limit for Newton's method is ${grouped(limit)}`,
    span,
    {
      help: "`solve by iteration` has no such limit",
    },
  );

export const notLinear = (name: string, span: Span): Diagnostic =>
  error("D272", `the equation of ${code(name)} is not linear in its coefficients`, span, {
    help: "rename a product of coefficients as one, or estimate `by ml`",
  });

export const regressorsVary = (fit: string, dimension: string, span: Span): Diagnostic =>
  error("D273", `the right side in ${code(fit)} varies over ${code(dimension)}, and the observed values do not`, span);

export const supposesItself = (span: Span): Diagnostic =>
  error("D274", "this value under a shock depends on itself", span, {
    help: "to use it in a scenario's change, take it from the baseline: `size@baseline`",
  });
