// Messages about kinds of value, units and dimensions: D2xx.

import { error, isWithin, textOf, warning, type Diagnostic, type Label, type Span } from "./diagnostic.js";
import { code, counted, didYouMean, grouped, listed, quoted } from "./wording.js";

/** A value and the names of its dimensions. */
export interface Subject {
  readonly span: Span;
  readonly dimensions: readonly string[];
}

interface Side extends Label {
  readonly name: string;
  readonly kind: string;
}

function brief(span: Span): string {
  const text = textOf(span);
  return text.length <= 40 && !text.includes("\n") ? text : "...";
}

const subjectName = ({ span }: Subject): string => (brief(span) === "..." ? "this value" : code(brief(span)));

const shape = ({ span, dimensions }: Subject): Label => ({
  span,
  text: dimensions.length > 0 ? `this is over ${listed(dimensions)}` : "this has no dimensions",
});

/** Adds the call through which a function's or a model's body was reached. */
export function inCall(diagnostic: Diagnostic, call: Span): Diagnostic {
  const [{ span }] = diagnostic.labels;
  return isWithin(span, call)
    ? diagnostic
    : { ...diagnostic, labels: [...diagnostic.labels, { span: call, text: "in this call" }] };
}

export function needsNumber(user: string, operand: Label, kind: string): Diagnostic {
  const help = {
    label: "to calculate with labels, list them as numbers, `dim term = [1, 5, 10]`, or use `position(...)`",
    period: "count periods from a start, `t - 2025Q4`, or use `year(t)`",
  }[kind];
  return error("D201", `${user} needs a number`, [operand], { help });
}

export const needsPlain = (user: string, operand: Label, unit: string): Diagnostic =>
  error("D202", `${user} needs a number without a unit`, [operand], {
    help: `divide by an amount in the same unit: ${code(`x / 1 ${unit}`)}`,
  });

export const needsBoolean = (user: string, operand: Label): Diagnostic =>
  error("D203", `${user} needs a condition that is true or false`, [operand], {
    help: `compare it with something: ${code(`${brief(operand.span)} > 0`)}`,
  });

function mismatchHelp(verb: string, left: Side, right: Side): string | undefined {
  if (left.kind !== "number" || right.kind !== "number") return undefined;
  const [a, b] = [brief(left.span), brief(right.span)];
  const bare = [left, right].find((side) => side.name === "a plain number" && /^-?[\d._]+$/.test(textOf(side.span)));
  if (bare) return `give the number its unit: ${textOf(bare.span)} ${(bare === left ? right : left).name}`;
  const share = [left, right].some((side) => ["%", "pp", "bp"].includes(side.name));
  return share && (verb === "add" || verb === "subtract")
    ? `to take a share of an amount, multiply: ${a} * ${b}`
    : undefined;
}

export function mismatch(verb: string, left: Side, right: Side): Diagnostic {
  const message = ["init", "terminal", "start"].includes(verb)
    ? `the ${code(verb)} gives ${left.name}, but the equation gives ${right.name}`
    : `cannot ${verb} ${left.name} ${verb === "replace" ? "with" : "and"} ${right.name}`;
  const labels = [right, left].map(({ span, text }) => ({ span, text }));
  return error("D204", message, labels, { help: mismatchHelp(verb, left, right) });
}

export const unitToVaryingPower = (base: Label): Diagnostic =>
  error("D205", "a value with a unit can only be raised to a fixed power", [base]);

export const cannotShowIn = (unit: string, span: Span, value: Label): Diagnostic =>
  error("D207", `this output cannot be shown in ${unit}`, [{ span }, value]);

export const textHasNoOrder = (operand: Label): Diagnostic =>
  error("D208", "text has no order", [operand], { help: "list the values in a `dim`, whose labels are ordered" });

export const needsPeriod = (user: string, operand: Label, least: number): Diagnostic =>
  error("D209", `${user} needs ${least === 1 ? "a period" : least === 4 ? "a quarter or a month" : "a month"}`, [
    operand,
  ]);

export const needsLabel = (user: string, operand: Label): Diagnostic =>
  error("D210", `${user} needs a label of a dimension`, [operand]);

export const unknownLabel = (label: string, span: Span, dimension: string, labels: readonly string[]): Diagnostic =>
  error("D211", `${quoted(label)} is not a label of ${code(dimension)}`, span, {
    help: didYouMean(label, labels, quoted) ?? `its labels are ${listed(labels.map(quoted))}`,
  });

export const unknownNumber = (label: string, span: Span, dimension: string, labels: readonly string[]): Diagnostic =>
  error("D211", `${label} is not a label of ${code(dimension)}`, span, { help: `its labels are ${listed(labels)}` });

export const lacksDimension = (subject: Subject, dimension: string, index: Span): Diagnostic =>
  error("D212", `${subjectName(subject)} has no dimension ${code(dimension)}`, [{ span: index }, shape(subject)]);

export const subscriptFitsNothing = (subject: Subject, index: Label): Diagnostic =>
  error("D213", `this subscript fits no dimension of ${subjectName(subject)}`, [index, shape(subject)], {
    help: /^-\s*\d+$/.test(textOf(index.span)) ? `write a lag as ${code(`[t${textOf(index.span)}]`)}` : undefined,
  });

export const ambiguousSubscript = (span: Span, dimensions: string[]): Diagnostic =>
  error("D214", `this subscript could mean ${listed(dimensions.map(code), 6, "or")}`, span, {
    help: `name the dimension: ${code(`[${dimensions[0]} = ${brief(span)}]`)}`,
  });

export const subscriptedTwice = (dimension: string, span: Span): Diagnostic =>
  error("D215", `${code(dimension)} is subscripted twice`, span);

export const wrongLabelKind = (dimension: string, index: Label, expected: string): Diagnostic =>
  error("D216", `a subscript of ${code(dimension)} must be ${expected}`, [index]);

export const nothingToReduce = (reducer: string, subject: Subject, dimension: string): Diagnostic =>
  error(
    "D217",
    `${subjectName(subject)} has no dimension ${code(dimension)} to take the ${reducer} over`,
    [shape(subject)],
    {
      help: `to repeat it for each label, multiply by ${code(`count(${dimension})`)}, or declare it ${code(`over ${dimension}`)}`,
    },
  );

export const reducesNothing = (reducer: string, span: Span, subject: Subject): Diagnostic =>
  error("D218", `${code(reducer)} needs to know which dimensions to reduce`, [{ span }, shape(subject)], {
    help: `write ${code(`${reducer}(${brief(subject.span)} over ${subject.dimensions[0] ?? "d"})`)}`,
  });

export const badGroupKey = (key: Label, kind: string): Diagnostic =>
  error("D219", "`by` needs the labels of a dimension", [key], {
    help:
      kind === "text"
        ? "declare a `dim`, and give the column that type in place of `text`"
        : "for years, declare `dim year = 2026..2028` and write `by year`; for other groups, use a dimension's labels",
  });

export const groupClash = (dimension: string, span: Span): Diagnostic =>
  error("D220", `the result would have the dimension ${code(dimension)} twice`, span, {
    help: `inside a portfolio, pick each row's own value first: ${code(`x[${dimension}]`)}`,
  });

export const badLevel = (span: Span): Diagnostic =>
  error("D221", "the level of a quantile lies between 0 and 1", span, { help: "write 99% or 0.99" });

export const levelVaries = (dimension: string, span: Span): Diagnostic =>
  error("D222", `the level of a quantile over ${code(dimension)} cannot vary over it`, span);

export const cannotResample = (resampler: string, span: Span, subject: Subject, target: string): Diagnostic =>
  error("D224", `${code(resampler)} cannot bring this to ${code(target)}`, [{ span }, shape(subject)], {
    help: "`repeat`, `spread` and `interpolate` go from longer periods to shorter; `sum`, `mean` and `last` go back",
  });

export interface Calendar {
  readonly span: Span;
  readonly dimension: string;
  readonly frequency: number;
  readonly adjective: string;
}

export function twoCalendars(main: Calendar, other: Calendar): Diagnostic {
  const ways = other.frequency > main.frequency ? ["sum", "mean", "last"] : ["spread", "repeat", "interpolate"];
  const value = brief(other.span);
  const help =
    other.frequency === main.frequency
      ? `read one at the periods of the other: ${code(`${value}[${main.dimension}]`)}`
      : `convert it: ${listed(
          ways.map((way) => code(`${way}(${value} by ${main.dimension})`)),
          3,
          "or",
        )}`;
  const labels = [other, main].map(({ span, adjective, dimension }) => ({
    span,
    text: `this is ${adjective}, over ${dimension}`,
  }));
  return error("D225", `cannot combine values over ${code(other.dimension)} and over ${code(main.dimension)}`, labels, {
    help,
  });
}

export const listWithoutDimension = (span: Span): Diagnostic =>
  error("D226", "a list needs a dimension to run over", span, { help: "write `param x over grade = [1, 2, 3]`" });

export const listLength = (span: Span, length: number, dimension: string, size?: number): Diagnostic =>
  size === undefined
    ? error("D227", `a list cannot run over ${code(dimension)}, whose labels come from data`, span, {
        help: "list the labels in the `dim`, or put the values in a data file",
      })
    : error(
        "D227",
        `this list has ${counted(length, "value")}, but ${code(dimension)} has ${counted(size, "label")}`,
        span,
      );

export const notConstant = (span: Span, what: string): Diagnostic =>
  error("D228", `${what} must be known before the run`, span, {
    help: "use literals, parameters and arithmetic on them",
  });

export const badPathCount = (span: Span): Diagnostic =>
  error("D229", "the number of paths must be a whole number from 1 up", span);

export const badRange = (span: Span): Diagnostic =>
  error("D230", "a range runs between two whole numbers, or two periods of one frequency", span);

export const backwardRange = (span: Span): Diagnostic => error("D231", "this range ends before it starts", span);

export const tooManyLabels = (span: Span, limit: number): Diagnostic =>
  error("D232", `this is too long: the limit for a dimension is ${grouped(limit)} labels`, span);

export const badDimension = (span: Span): Diagnostic =>
  error("D233", "a dimension is a list of labels, a list of numbers, a range or another dimension", span);

export const repeatedLabel = (span: Span): Diagnostic => error("D234", "this label is listed twice", span);

export const shapeChanged = (scenario: string, span: Span): Diagnostic =>
  error("D235", `scenario ${code(scenario)} changes this, but all scenarios share their dimensions and draws`, span, {
    help: "run again with `--set` to try another value",
  });

export const windowFrequency = (span: Span, adjective: string): Diagnostic =>
  error("D236", `these periods are too short for a ${adjective} variable`, span);

export const needsFixedText = (span: Span, what: string): Diagnostic =>
  error("D237", `${what} must be text that is known before the run`, span, {
    help: "write it in quotes, or use a `param` that holds text",
  });

export function badOption(name: string, span: Span, type: string, choices?: readonly string[]): Diagnostic {
  const kinds: Record<string, string> = {
    text: "text",
    number: "a number",
    bool: "true or false",
    texts: "a list of texts",
  };
  return error("D238", `${code(name)} takes ${choices ? listed(choices.map(quoted), 12, "or") : kinds[type]}`, span);
}

export const badFilter = (span: Span, many: boolean): Diagnostic =>
  error("D239", `a filter compares with ${many ? "a list or a dimension of labels" : "one fixed value"}`, span);

export const rowsHaveNoKey = (portfolio: string, span: Span): Diagnostic =>
  error("D240", `the rows of ${code(portfolio)} have no names for this column to refer to`, span, {
    help: `give ${code(portfolio)} a \`key\``,
  });

export const dimensionNameTaken = (name: string, span: Span): Diagnostic =>
  error("D241", `an output cannot have a dimension called ${code(name)}: every row of results has that field`, span, {
    help: "rename the dimension",
  });

export const notSquare = (routine: string, span: Span, subject: Subject): Diagnostic =>
  error(
    "D242",
    `${code(routine)} needs a square matrix: a value over one dimension in two roles`,
    [{ span }, shape(subject)],
    {
      help: `declare a role, \`dim to = rating\`, and name rows and columns if need be: ${code(`${routine}(m over (rating, to))`)}`,
    },
  );

export const badRightSide = (subject: Subject, row: string, column: string): Diagnostic =>
  error(
    "D243",
    `the right side must be over ${code(row)}, the matrix's rows, and not over ${code(column)}`,
    [shape(subject)],
    {
      help: `rename it, ${code(`b[${column} = ${row}]`)}, or name the rows first: ${code(`over (${column}, ${row})`)}`,
    },
  );

export const needsDimension = (operand: Label): Diagnostic =>
  error("D244", "`choice` draws from a dimension", [operand]);

export const badNodeCount = (span: Span, limit: number): Diagnostic =>
  error("D245", `the number of nodes must be a whole number from 1 to ${limit}`, span);

export const nodesOutsideDim = (span: Span): Diagnostic =>
  error("D246", "nodes are the labels of a dimension", span, { help: `write ${code(`dim z = ${brief(span)}`)}` });

export const notAStatistic = (span: Span): Diagnostic =>
  error("D248", "`standard_error` needs a statistic over paths", span, { help: "such as `mean(loss over path)`" });

export const thinTail = (span: Span, beyond: number, paths: number, needed: number): Diagnostic =>
  warning(
    "D249",
    `only ${Number(beyond.toPrecision(3))} of the ${counted(paths, "path")} lie beyond this quantile`,
    span,
    {
      help: `it is unreliable with fewer than 10; simulate at least ${grouped(needed)} paths`,
    },
  );

export const cannotCondition = (span: Span): Diagnostic =>
  error("D250", "`given` conditions a `multivariate_normal` draw on some of its components", span, {
    help: "to overwrite a value and leave the others alone, drop `given`",
  });

export const badEstimateOption = (name: string, span: Span, expected: string): Diagnostic =>
  error("D251", `${code(name)} takes ${expected}`, span);

export const sampleNeedsTime = (span: Span, adjective?: string): Diagnostic =>
  error("D252", `a sample runs between two fixed ${adjective ? `${adjective} ` : ""}periods`, span);

export const logitNeedsLogit = (name: string, span: Span): Diagnostic =>
  error("D253", "the estimator `logit` needs an equation for the log-odds", span, {
    help: `write ${code(`logit(${name}) = ...`)}`,
  });

export const equationsDiffer = (span: Span, first: Span): Diagnostic =>
  error(
    "D254",
    "the equations of one block must be repeated over the same dimensions",
    [{ span }, { span: first, text: "the first is here" }],
    {
      help: "an equation is fitted separately for each label of a dimension that all its coefficients have",
    },
  );

export const sweepIsMixed = (dimension: string, span: Span): Diagnostic =>
  error(
    "D255",
    `this cannot be worked out apart for each ${code(dimension)}, since its equations bring them together`,
    span,
    {
      help: `sweep over a second role of it, as in ${code(`dim each = ${dimension}`)}`,
    },
  );
